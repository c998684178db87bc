"""Finding a piece of a line again in another frame."""

from typing import NamedTuple

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Floats
from indexer.decoding.frame import Frame

# Enough rows to tell one line of letters from another.
_ROWS = 14


class Found(NamedTuple):
    across: float
    down: float
    likeness: float


def shrunk(frame: Frame, box: Box, factor: int) -> Floats:
    """The luma of a box that may reach beyond the frame, whose border then repeats."""
    width, height = max(box.width // factor, 1), max(box.height // factor, 1)
    box = Box(box.x, box.y, width * factor, height * factor)
    inside = box.intersection(frame.bounds)
    if not inside.area:
        return np.zeros((height, width), np.float32)
    pixels = frame.luma[inside.slices]
    if inside != box:
        margins = inside.y - box.y, box.bottom - inside.bottom, inside.x - box.x, box.right - inside.right
        pixels = cv2.copyMakeBorder(pixels, *margins, cv2.BORDER_REPLICATE)
    return cv2.resize(pixels, (width, height), interpolation=cv2.INTER_AREA).astype(np.float32)


class Patch:
    """Holds upright edges only: letters are full of them, and the borders of a band have none."""

    def __init__(self, frame: Frame, box: Box) -> None:
        self.box = box
        self._factor = max(round(box.height / _ROWS), 1)
        self._edges = self._edges_in(frame, box)

    def find(self, frame: Frame, across: tuple[float, float], down: tuple[float, float]) -> Found:
        """The best match among shifts within these ranges."""
        factor = self._factor
        left, top = (round(least) - factor for least, _ in (across, down))
        wider, taller = (round(most - least) + 3 * factor for least, most in (across, down))
        area = Box(self.box.x + left, self.box.y + top, self.box.width + wider, self.box.height + taller)
        scores = cv2.matchTemplate(self._edges_in(frame, area), self._edges, cv2.TM_CCORR_NORMED)
        _, likeness, _, (x, y) = cv2.minMaxLoc(scores)
        return Found(left + factor * _peak(scores[y], x), top + factor * _peak(scores[:, x], y), likeness)

    def _edges_in(self, frame: Frame, box: Box) -> Floats:
        return cv2.Sobel(shrunk(frame, box, self._factor), cv2.CV_32F, 1, 0, ksize=1)


def _peak(scores: Floats, index: int) -> float:
    """The top of the parabola through a maximum and its neighbours."""
    if not 0 < index < len(scores) - 1:
        return index
    before, top, after = scores[index - 1 : index + 2].tolist()
    return float(index + (after - before) / max(2 * (2 * top - before - after), 1e-6))

"""The cheap test that picks keyframes: which strong edges are new and have held still?"""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Grey
from indexer.decoding.frame import Frame

_GLANCE_AREA = 640 * 360
# Grey levels. Coding noise on a still caption stays under the first; legible text exceeds the second.
_MOST_NOISE = 10
_LEAST_CONTRAST = 48
_FORGET_AT = 32
_ACROSS = np.ones((1, 3), np.uint8)


@dataclass(frozen=True, slots=True)
class Edges:
    """Pictures at the glance's size, 255 where true. Only upright edges count: plates have long flat ones."""

    picture: Grey
    strong: Grey
    settled: Grey
    new: Grey


class Glance:
    def __init__(self, first: Frame, area: Box) -> None:
        self.area = area
        self.step = max(round(math.sqrt(first.bounds.area / _GLANCE_AREA)), 1)
        self._size = max(area.width // self.step, 1), max(area.height // self.step, 1)
        self._sampled = Box(area.x, area.y, self._size[0] * self.step, self._size[1] * self.step).slices
        self._previous = self._sample(first)
        self._known = np.zeros_like(self._previous)
        self._known_as = self._previous.copy()

    def take_edges(self, frame: Frame, is_held: bool = False) -> Edges:
        """The edges that held still since the last call; an edge is new once, until it goes and returns."""
        picture = self._sample(frame)
        strong = _above(cv2.morphologyEx(picture, cv2.MORPH_GRADIENT, _ACROSS), _LEAST_CONTRAST)
        moved = _above(cv2.absdiff(picture, picture if is_held else self._previous), _MOST_NOISE)
        settled = cv2.subtract(strong, moved)
        known = cv2.subtract(self._known, _above(cv2.absdiff(picture, self._known_as), _FORGET_AT))
        new = cv2.subtract(settled, known)
        cv2.copyTo(picture, new, self._known_as)
        self._known, self._previous = cv2.max(known, new), picture
        return Edges(picture, strong, settled, new)

    def _sample(self, frame: Frame) -> Grey:
        # Sampling without smoothing keeps the full contrast of thin strokes, and is the cheapest way down.
        return cv2.resize(frame.luma[self._sampled], self._size, interpolation=cv2.INTER_NEAREST)


def _above(picture: Grey, level: int) -> Grey:
    return cv2.threshold(picture, level, 255, cv2.THRESH_BINARY)[1]

"""The cheap test that picks keyframes: which strong edges are new and have held still?"""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Grey
from indexer.decoding.frame import Frame
from indexer.scan.scheduling.thresholds import SCHEDULING

_ACROSS = np.ones((1, 3), np.uint8)


@dataclass(frozen=True, slots=True)
class EdgeSample:
    """Pictures at the sample's size, 255 where true. Only upright edges count: plates have long flat ones."""

    picture: Grey
    strong: Grey
    settled: Grey
    new: Grey


class EdgeSampler:
    def __init__(self, first: Frame, area: Box) -> None:
        self.area = area
        self.step = max(round(math.sqrt(first.bounds.area / SCHEDULING.sample_area)), 1)
        self._size = max(area.width // self.step, 1), max(area.height // self.step, 1)
        self._sampled = Box(area.x, area.y, self._size[0] * self.step, self._size[1] * self.step).slices
        self._previous = self._sample(first)
        self._known = np.zeros_like(self._previous)
        self._known_as = self._previous.copy()

    def take(self, frame: Frame, is_held: bool = False) -> EdgeSample:
        """The edges that held still since the last call; an edge is new once, until it goes and returns."""
        picture = self._sample(frame)
        strong = _above(_contrast_across(picture), SCHEDULING.least_contrast)
        # Decoding has emptied the cache since the last call, so each fresh array costs more than its sums.
        moved = _above(cv2.absdiff(picture, picture if is_held else self._previous), SCHEDULING.noise)
        settled = cv2.subtract(strong, moved, moved)
        changed = _above(cv2.absdiff(picture, self._known_as), SCHEDULING.forgotten_change)
        cv2.subtract(self._known, changed, self._known)
        new = cv2.subtract(settled, self._known, changed)
        cv2.copyTo(picture, new, self._known_as)
        cv2.max(self._known, new, self._known)
        self._previous = picture
        return EdgeSample(picture, strong, settled, new)

    def in_frame(self, box: Box) -> Box:
        return box.scaled(self.step).moved(self.area.x, self.area.y)

    def in_sample(self, box: Box) -> Box:
        return box.intersection(self.area).moved(-self.area.x, -self.area.y).scaled(1 / self.step)

    def _sample(self, frame: Frame) -> Grey:
        # Sampling without smoothing keeps the full contrast of thin strokes, and is the cheapest way down.
        area = frame.luma[self._sampled]
        if self.step == 2 and area.strides[1] == 1:
            # Keeping one byte of each pair is several times faster than OpenCV's general way.
            return area[::2].view("<u2").astype(np.uint8)
        return cv2.resize(area, self._size, interpolation=cv2.INTER_NEAREST)


def _contrast_across(picture: Grey) -> Grey:
    """The range of each pixel and its two neighbours in the row."""
    contrast = cv2.dilate(picture, _ACROSS)
    return cv2.subtract(contrast, cv2.erode(picture, _ACROSS), contrast)


def _above(picture: Grey, level: int) -> Grey:
    """In place."""
    return cv2.threshold(picture, level, 255, cv2.THRESH_BINARY, picture)[1]

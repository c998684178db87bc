"""Judging and cutting a box by where the sides of upright strokes lie in it."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from detection.detectors.boxes import Boxes, Ints
from detection.geometry import Box
from detection.pixels import Grey, Image, Mask

LEAST_HEIGHT = 5
# Rows with under this share of the edges of the fuller rows above and below lie between two lines...
_VALLEY = 0.3
# ...and rows or columns with under this share of the fullest's are empty.
_EMPTY = 0.08
# In line heights: wider than any space between words.
_GUTTER = 2.0
# A line goes on across a space of this many heights, to strokes with this share of its own strength.
_WORD_SPACE = 0.8
_FAINTEST_STROKE = 0.4
# A line's calm surroundings are sought this far above and below it, as a share of its height.
_LEADING = 0.25
# A box is redundant if it lies mostly in a better one, or holds nearly all of a better one.
_MOSTLY = 0.5
_NEARLY_ALL = 0.7
# A long box this clear is a line of its own, even inside a far taller box round a picture or a panel.
_SURE = 0.7


@dataclass(frozen=True, slots=True)
class Slopes:
    """How much the picture changes across each pixel, from left to right. Rules and banners add nothing."""

    picture: Grey

    @classmethod
    def of(cls, image: Image | Grey) -> "Slopes":
        channels = cv2.split(cv2.morphologyEx(image, cv2.MORPH_GRADIENT, np.ones((1, 3), np.uint8)))
        return cls(functools.reduce(np.maximum, channels))

    def lines_in(self, box: Box) -> list[Box]:
        """The box cut between its lines and at gutters, each part trimmed."""
        rows = self._sums(box, axis=1)
        flanks = np.minimum(np.maximum.accumulate(rows), np.maximum.accumulate(rows[::-1])[::-1])
        cuts = [top + int(rows[top:bottom].argmin()) for top, bottom in _runs(rows < _VALLEY * flanks)]
        lines = []
        for top, bottom in zip([0, *cuts], [*cuts, len(rows)], strict=True):
            used = top + np.flatnonzero(rows[top:bottom] > _EMPTY * rows[top:bottom].max())
            if len(used) >= LEAST_HEIGHT:
                lines += self._cut_at_gutters(
                    Box.between(box.x, box.y + used[0], box.right, box.y + used[-1] + 1)
                )
        return lines

    def whole_lines(self, pieces: Iterable[Box]) -> list[Box]:
        """Each piece lengthened over the strokes that continue it, and joined to those it then meets."""
        lines = Boxes.of(map(self._lengthened, pieces)).chained(_WORD_SPACE)
        return self.best_lines(lines.each(), least_clearance=0)

    def clearance(self, line: Box) -> float:
        """From 0 to 1: how much calmer than the line it gets just above and below. Low on grass or gravel."""
        around = line.grown(0, _leading(line)).clipped(*self.picture.shape[::-1])
        rows = self._sums(around, axis=1).tolist()
        top, bottom = line.y - around.y, line.bottom - around.y
        # A line that the picture's edge cuts close has no rows there to judge by.
        calmest = [min(side) for side in (rows[:top], rows[bottom:]) if len(side) > 1]
        within = sorted(rows[top:bottom])[line.height // 2]
        return max(1 - max(calmest, default=0) / within, 0.0) if within else 0.0

    def best_lines(self, boxes: Iterable[Box], least_clearance: float) -> list[Box]:
        """Of the boxes that stand clear, and of each set that overlap, the one with the most edges a row.

        So a line beats its fragments, its paragraph and a looser box round it.
        """
        clearances = {box: clear for box in boxes if (clear := self.clearance(box)) >= least_clearance}
        ranked = sorted(
            clearances,
            key=lambda box: -clearances[box] * cv2.sumElems(self.picture[box.slices])[0] / box.height,
        )
        rivals, is_beaten, best = Boxes.of(ranked), np.zeros(len(ranked), bool), []
        is_sure = np.array([clearances[box] >= _SURE and box.width > 2 * box.height for box in ranked], bool)
        for index, box in enumerate(ranked):
            if not is_beaten[index]:
                best.append(box)
                shared = rivals.shared_area(box)
                is_own_line = is_sure & (2 * rivals.height < box.height)
                is_beaten |= (shared > _MOSTLY * rivals.area) & ~is_own_line
                is_beaten |= shared > _NEARLY_ALL * box.area
        return best

    def _lengthened(self, line: Box) -> Box:
        band = Box(0, line.y, self.picture.shape[1], line.height)
        strength = self._sums(band, axis=0) / line.height
        typical = np.quantile(strength[line.x : line.right], 0.75)
        leading = _leading(line)
        beyond = [
            row for row in (line.y - leading, line.bottom + leading - 1) if 0 <= row < len(self.picture)
        ]
        strength -= self.picture[beyond].max(axis=0, initial=0)
        strength[line.x : line.right] = np.inf
        strokes = np.flatnonzero(strength > _FAINTEST_STROKE * typical)
        word = np.cumsum(np.diff(strokes, prepend=0) > _WORD_SPACE * line.height)
        joined = strokes[word == word[strokes.searchsorted(line.x)]]
        return Box(int(joined[0]), line.y, int(joined[-1] - joined[0]) + 1, line.height)

    def _cut_at_gutters(self, line: Box) -> list[Box]:
        columns = self._sums(line, axis=0)
        used = line.x + np.flatnonzero(columns > _EMPTY * columns.max())
        gutters = np.flatnonzero(np.diff(used) > _GUTTER * line.height)
        lefts, rights = used[[0, *(gutters + 1)]].tolist(), used[[*gutters, -1]].tolist()
        return [
            Box(left, line.y, right + 1 - left, line.height)
            for left, right in zip(lefts, rights, strict=True)
        ]

    def _sums(self, box: Box, axis: int) -> Ints:
        return cv2.reduce(self.picture[box.slices], axis, cv2.REDUCE_SUM, dtype=cv2.CV_32S).ravel()


def _leading(line: Box) -> int:
    return max(round(_LEADING * line.height), 2)


def _runs(marked: Mask) -> list[list[int]]:
    """The start and stop of each run of marked entries; the first and the last entry are never marked."""
    runs: list[list[int]] = (np.flatnonzero(marked[1:] != marked[:-1]) + 1).reshape(-1, 2).tolist()
    return runs

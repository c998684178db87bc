"""The fixed place at which a line is watched."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers import Binarizer
from detection.chips import cut_chip
from detection.geometry import Box, TextLine
from detection.pixels import Grey, Image
from indexer.decoding.frame import Frame
from indexer.tracking.ink import Ink
from indexer.tracking.window import Detection, FrameWindow

# Large lines are watched at every second or third pixel, down to about this thickness.
_WATCHED_THICKNESS = 32
_A_LITTLE_SECONDS = 0.11
_RESTLESS_LEVEL = 14
_LEAST_STILLNESS = 0.6
_DRIFT_REACH = 6


@dataclass(frozen=True, slots=True)
class Spot:
    line: TextLine
    box: Box
    step: int

    @classmethod
    def of(cls, candidate: Detection) -> "Spot":
        thickness = min(candidate.line.thickness, candidate.line.length)
        return cls(candidate.line, candidate.box, max(int(thickness / _WATCHED_THICKNESS), 1))

    def pixels(self, frame: Frame, box: Box | None = None) -> Grey:
        x, y, width, height = box or self.box
        return frame.luma[y : y + height : self.step, x : x + width : self.step].copy()

    def chip(self, frame: Frame, across: int = 0, down: int = 0) -> Image:
        box = self.box.moved(across, down).intersection(frame.bounds)
        return cut_chip(frame.colour(box), self.line.transformed(1, across - box.x, down - box.y))

    def ink(self, moment: FrameWindow, binarizer: Binarizer) -> Ink:
        picture = self.pixels(moment.frame)
        sides = [
            self.pixels(a_little_away(moment.frame, side)) for side in (moment.past, moment.future) if side
        ]
        changes = [cv2.absdiff(picture, side) for side in sides] or [np.zeros_like(picture)]
        strokes = np.ascontiguousarray(binarizer.binarize(picture))
        if not self.line.is_upright:
            corners = ((np.array(self.line.corners) - self.box[:2]) / self.step).astype(np.int32)
            strokes = strokes & cv2.fillConvexPoly(np.zeros_like(picture), corners, (1,)).view(bool)
        return Ink(picture, strokes, np.minimum.reduce(changes) > _RESTLESS_LEVEL)

    def is_still(self, ink: Ink, moment: FrameWindow) -> bool:
        """A caption may just have slid in, or be about to leave, but it does not move on both sides."""
        if not ink.is_usable or ink.stillness < _LEAST_STILLNESS:
            return False
        sides = [side[min(len(side), 8) - 1] for side in (moment.future, moment.past) if side]
        return not sides or not all(
            not ink.is_unchanged(self.pixels(frame)) and any(self.shift(ink.picture, frame))
            for frame in sides
        )

    def shift(self, reference: Grey, frame: Frame) -> tuple[int, int]:
        """How far the line has moved a little way, judged by its two ends so that a zoom counts too."""
        step, width = self.step, min(3 * reference.shape[0], reference.shape[1])
        shifts = []
        for left in sorted({0, reference.shape[1] - width}):
            x, y = self.box.x + left * step, self.box.y
            before = min(_DRIFT_REACH, x // step), min(_DRIFT_REACH, y // step)
            size = (
                (before[0] + width + _DRIFT_REACH) * step,
                (before[1] + len(reference) + _DRIFT_REACH) * step,
            )
            window = self.pixels(frame, Box(x - before[0] * step, y - before[1] * step, *size))
            match = cv2.matchTemplate(window, reference[:, left : left + width], cv2.TM_CCOEFF_NORMED)
            _, best, _, (across, down) = cv2.minMaxLoc(match)
            if best < 0.75:
                return 0, 0
            if best > match[before[1], before[0]] + 0.02:
                shifts.append(((across - before[0]) * step, (down - before[1]) * step))
        return shifts[0] if shifts else (0, 0)


def a_little_away(frame: Frame, neighbours: Sequence[Frame]) -> Frame:
    far_enough = (other for other in neighbours if abs(other.time - frame.time) >= _A_LITTLE_SECONDS)
    return next(far_enough, neighbours[-1] if neighbours else frame)

"""What a tracker is given for each frame."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from detection.chips import cut_chip
from detection.geometry import Box, TextLine
from detection.pixels import Image
from detection.recognizers import Reading, Recognizer
from indexer.decoding.frame import Frame


@dataclass(frozen=True, slots=True)
class FrameWindow:
    """One frame with its neighbours, nearest first."""

    frame: Frame
    past: Sequence[Frame]
    """Back to about the previous sweep: two seconds, or less for large pictures."""
    future: Sequence[Frame]
    """A fifth of a second or so."""
    is_cut: bool = False
    """The frame opens a new shot."""
    is_sweep: bool = False
    """The whole frame was searched, so the detections are all that the detector can see."""
    shot_start: float = -math.inf
    """The time of the latest cut."""


@dataclass(frozen=True, eq=False)
class Detection:
    """A detected line. It is cut out and read only on demand, and then once for all trackers."""

    frame: Frame
    line: TextLine
    recognizer: Recognizer

    @cached_property
    def box(self) -> Box:
        return self.line.box.intersection(self.frame.bounds)

    @cached_property
    def chip(self) -> Image:
        return chip_of(self.frame, self.line)

    @cached_property
    def reading(self) -> Reading:
        return self.recognizer.read(self.chip)


def chip_of(frame: Frame, line: TextLine) -> Image:
    box = line.box.intersection(frame.bounds)
    return cut_chip(frame.colour(box), line.transformed(1, -box.x, -box.y))


def frame_away(frame: Frame, others: Sequence[Frame], seconds: float) -> Frame:
    """The nearest of the others that is so far away; else the furthest, or the frame itself."""
    far_enough = (other for other in others if abs(other.time - frame.time) >= seconds)
    return next(far_enough, others[-1] if others else frame)

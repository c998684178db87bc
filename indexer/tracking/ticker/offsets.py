"""How far a moving text had travelled at which moment."""

import math
from bisect import bisect_left, insort
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason, above
from indexer.tracking.ticker.thresholds import SCROLLING


class Mark(NamedTuple):
    time: float
    duration: float
    number: int
    position: float
    is_measured: bool = True
    """False where there was nothing to see, and the position follows from the speed."""

    @property
    def end(self) -> float:
        return self.time + self.duration


class ScrollOffsets:
    """Marks in order of time. Positions start at zero and grow in the direction of travel."""

    def __init__(self, frame: Frame, speed: float) -> None:
        self.speed = speed
        """Pixels a second while it moves."""
        self.marks = [Mark(frame.time, frame.duration, frame.number, 0.0)]
        self.last_measured = self.last_moved = frame.time
        self.unseen_start = 0.0
        """How far the text may have come before the first mark."""

    def nearest(self, frame: Frame) -> Mark:
        """The mark from which to reach a frame that lies before or after it."""
        return self.marks[0] if frame.time < self.marks[0].time else self.marks[-1]

    def can_reach(self, frame: Frame) -> bool:
        return 0 < abs(frame.time - self.nearest(frame).time) <= SCROLLING.longest_step

    def expected_step(self, frame: Frame) -> float:
        return self.speed * (frame.time - self.nearest(frame).time)

    def possible_steps(self, frame: Frame) -> tuple[int, int]:
        """The least and the greatest: it may have paused, or be making up for a repeated frame."""
        expected = self.expected_step(frame)
        furthest = 1.6 * expected + math.copysign(self.speed * frame.duration, expected)
        return math.floor(min(furthest, 0)) - 2, math.ceil(max(furthest, 0)) + 2

    def add(self, frame: Frame, position: float, is_measured: bool = True) -> None:
        origin = self.nearest(frame)
        seconds = frame.time - origin.time
        if is_measured:
            self.last_measured = max(self.last_measured, frame.time)
            speed = (position - origin.position) / seconds
            if speed > SCROLLING.paused * self.speed:
                self.last_moved = max(self.last_moved, frame.time)
                self.speed += (speed - self.speed) * min(abs(seconds), 0.5)
        insort(self.marks, Mark(frame.time, frame.duration, frame.number, position, is_measured))

    @property
    def _frame_seconds(self) -> float:
        """Of the video's own frames, some of which may have been skipped."""
        first, last = self.marks[0], self.marks[-1]
        return (
            (last.time - first.time) / (last.number - first.number)
            if last.number > first.number
            else first.duration
        )

    @property
    def is_paused(self) -> bool:
        return self.last_moved < self.last_measured

    def run(self) -> tuple[float, float]:
        """For how many seconds and over how many pixels it was seen."""
        measured = [mark for mark in self.marks if mark.is_measured]
        return measured[-1].time - measured[0].time, measured[-1].position - measured[0].position

    def unsteadiness(self, precision: float) -> Reason | None:
        """A machine keeps its speed to within a frame. A camera operator or an eased slide does not."""
        measured = [mark for mark in self.marks if mark.is_measured]
        if len(measured) < 3:
            return None
        times = np.array([mark.time - measured[0].time for mark in measured])
        positions = np.array([mark.position for mark in measured])
        speed, offset = np.polyfit(times, positions, 1)
        # A copy at a few frames a second took each picture at a slightly different time.
        slack = precision + speed * max(0.7 * min(measured[0].duration, 1 / 24), measured[0].duration / 3)
        error = float(np.abs(speed * times + offset - positions).max())
        return above("pixels off a steady speed", error, slack if speed > 0 else -1)

    def reaching(self, position: float) -> Mark:
        """The first frame at or beyond a position; one of the ends if it lies outside."""
        first = self.marks[0]
        if 0 < first.position - position <= self.unseen_start:
            seconds = min((first.position - position) / self.speed, first.time)
            frames = min(int(seconds / self._frame_seconds), first.number)
            time = first.time - frames * self._frame_seconds
            return Mark(time, self._frame_seconds, first.number - frames, position)
        index = bisect_left(self.marks, position, key=lambda mark: mark.position)
        if index in (0, len(self.marks)):
            return self.marks[min(index, len(self.marks) - 1)]
        before, after = self.marks[index - 1], self.marks[index]
        frames = max(after.number - before.number, 1)
        passed = math.ceil(frames * (position - before.position) / (after.position - before.position))
        duration = (after.time - before.time) / frames
        position = before.position + (after.position - before.position) * passed / frames
        return Mark(before.time + passed * duration, duration, before.number + passed, position)

    def turns(self, first: Mark, last: Mark, tolerance: float) -> list[Mark]:
        """Two marks, and those between them at which the text stops or starts."""
        turns = [first]
        between = [mark for mark in self.marks if first.time < mark.time < last.time]
        for mark, following in pairwise([*between, last]):
            share = (mark.time - turns[-1].time) / (following.time - turns[-1].time)
            straight = turns[-1].position + share * (following.position - turns[-1].position)
            if abs(mark.position - straight) > tolerance:
                turns.append(mark)
        return [*turns, last]

    def forget(self, position: float) -> None:
        """Drop the marks that are not needed to date this position or a later one."""
        del self.marks[: max(bisect_left(self.marks, position, key=lambda mark: mark.position) - 1, 0)]

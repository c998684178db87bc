"""Following one line of rolling credits."""

import math

from detection.geometry import Box
from detection.recognizers import NOTHING, Reading, Recognizer
from indexer.decoding.frame import Frame
from indexer.tracking.appearance import Appearance
from indexer.tracking.ticker.course import Course
from indexer.tracking.ticker.follower import Follower
from indexer.tracking.ticker.items import LEAST_CONFIDENCE
from indexer.tracking.ticker.motion import Motion
from indexer.tracking.ticker.patch import Patch
from indexer.tracking.window import Detection
from storage.records import Kind, Waypoint

# A line that is two thirds out of the picture still matches about this well.
_LEAST_LIKENESS = 0.55
_PATCH_LENGTH = 8
_SURE = 0.9
_MOST_READINGS = 3


class Roll(Follower):
    """The position on the course is how far the line has risen, or sunk, from where it was found."""

    def __init__(self, candidate: Detection, motion: Motion, recognizer: Recognizer) -> None:
        super().__init__(Course(candidate.frame, abs(motion.down)), candidate.box.height)
        self._recognizer = recognizer
        self._direction = math.copysign(1, motion.down)
        self._bounds = candidate.frame.bounds
        self._reading, self._readings = NOTHING, 0
        self._adopt(candidate, 0)

    @property
    def velocity(self) -> float:
        return self._direction * self.course.speed

    @property
    def box(self) -> Box:
        return self._box_at(self.course.marks[-1].position).intersection(self._bounds)

    def covers(self, box: Box) -> bool:
        shared = self.box.intersection(box)
        return shared.height > 0.5 * min(box.height, self._origin.height) and shared.width > 0.5 * min(
            box.width, self._origin.width
        )

    def take(self, candidate: Detection) -> list[Detection]:
        """A line is read again if more of it shows now, or if the first reading was unsure."""
        box, position = candidate.box, self.course.marks[-1].position
        if box.y <= 0 or box.bottom >= self._bounds.bottom:
            return []
        if box.width > self._origin.width + box.height or box.height > 1.3 * self._origin.height:
            self._adopt(candidate, position)
        elif 0 < self._readings < _MOST_READINGS and self._reading.weakest < _SURE:
            self._readings += 1
            again = self._recognizer.read(candidate.chip)
            if again.confidence > self._reading.confidence and box.width > self._origin.width - box.height:
                self._reading, self._chip = again, candidate.chip
        return []

    def take_finished(self) -> list[Appearance]:
        return self.in_progress(is_live=False) if self.is_over else []

    def in_progress(self, is_live: bool) -> list[Appearance]:
        if not self._readings:
            self._reading, self._readings = self._recognizer.read(self._chip), 1
        if not _is_legible(self._reading):
            return []
        first, last = self.course.marks[0], self.course.marks[-1]
        best = self.course.reaching((first.position + last.position) / 2)
        return [
            Appearance(
                reading=self._reading,
                kind=Kind.TICKER,
                start=first.time,
                end=last.end,
                first_frame=first.number,
                last_frame=last.number,
                box=self._box_at(best.position).intersection(self._bounds),
                best_time=best.time,
                chip=self._chip,
                path=tuple(
                    Waypoint(mark.time, *self._box_at(mark.position))
                    for mark in self.course.turns(first, last, self.line_height / 4)
                ),
            )
        ]

    def _adopt(self, candidate: Detection, position: float) -> None:
        box = candidate.box
        self._origin = box.moved(0, -self._direction * position)
        self._patch = Patch(
            candidate.frame, box.grown(-max(box.width - _PATCH_LENGTH * box.height, 0) / 2, 0)
        )
        self._chip, self._reading, self._readings = candidate.chip, NOTHING, 0

    def _box_at(self, position: float) -> Box:
        return self._origin.moved(0, self._direction * position)

    def _look(self, frame: Frame) -> bool:
        start, expected = self.course.nearest(frame).position, self.course.expected_step(frame)
        offset = self._origin.y - self._patch.box.y
        ends = [offset + self._direction * (start + step) for step in self.course.possible_steps(frame)]
        found = self._patch.find(frame, (0, 0), (min(ends), max(ends)))
        position = self._direction * (found.down - offset)
        has_strayed = abs(found.across) > self.line_height / 15 + 0.5
        stood_before = expected < -4 and position - start > 0.4 * expected
        if found.likeness < _LEAST_LIKENESS or has_strayed or stood_before:
            return False
        self.course.add(frame, min(position, start) if expected < 0 else max(position, start))
        return True


def _is_legible(reading: Reading) -> bool:
    return reading.confidence >= LEAST_CONFIDENCE and sum(map(str.isalnum, reading.text)) >= 2

"""Following one line of rolling credits."""

import math

from detection.geometry import Box
from detection.recognizers import Recognizer
from indexer.decoding.frame import Frame
from indexer.scan.trace import Trace
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.motion import Template
from indexer.tracking.thresholds import MOTION, READINGS
from indexer.tracking.ticker.items import illegibility
from indexer.tracking.ticker.scrolling import Scroll
from indexer.tracking.ticker.thresholds import SCROLLING
from indexer.tracking.ticker.track import ScrollTrack
from indexer.tracking.voting import Vote, consensus
from indexer.tracking.window import Detection
from storage.records import Kind, Waypoint


class Roll(ScrollTrack):
    """The offset is how far the line has risen, or sunk, from where it was found."""

    def __init__(self, detection: Detection, scroll: Scroll, recognizer: Recognizer, trace: Trace) -> None:
        super().__init__(detection.frame, abs(scroll.velocity), detection.box.height, trace)
        self._recognizer = recognizer
        self._direction = math.copysign(1, scroll.velocity.imag)
        self._bounds = detection.frame.bounds
        self._votes: list[Vote] = []
        self._adopt(detection, 0)

    @property
    def velocity(self) -> float:
        return self._direction * self.offsets.speed

    @property
    def box(self) -> Box:
        return self._box_at(self.offsets.marks[-1].position).intersection(self._bounds)

    def covers(self, box: Box) -> bool:
        shared = self.box.intersection(box)
        return shared.height > 0.5 * min(box.height, self._origin.height) and shared.width > 0.5 * min(
            box.width, self._origin.width
        )

    def take(self, detection: Detection) -> list[Detection]:
        """A line is read again if more of it shows now, or if the first reading was unsure."""
        box, position = detection.box, self.offsets.marks[-1].position
        if box.y <= 0 or box.bottom >= self._bounds.bottom:
            return []
        if box.width > self._origin.width + box.height or box.height > 1.3 * self._origin.height:
            self._adopt(detection, position)
        elif 0 < len(self._votes) < READINGS.careful_readings and not texts.is_sure(consensus(self._votes)):
            self._votes.append(Vote(self._recognizer.read(detection.chip)))
        return []

    def appearances(self) -> list[Appearance]:
        if not self.is_confirmed:
            return []
        self._votes = self._votes or [Vote(self._recognizer.read(self._chip))]
        if reason := illegibility(reading := consensus(self._votes)):
            if self.is_over:
                self._trace.record(
                    "ticker", "drop", self._last_look, self.box, reason, track=self.id, text=reading.text
                )
            return []
        first, last = self.offsets.marks[0], self.offsets.marks[-1]
        best = self.offsets.reaching((first.position + last.position) / 2)
        return [
            Appearance(
                reading=reading,
                kind=Kind.TICKER,
                start=first.time,
                end=last.end,
                first_frame=first.number,
                last_frame=last.number,
                box=self._box_at(best.position).intersection(self._bounds),
                best_time=best.time,
                chip=self._chip,
                track=self.id,
                path=tuple(
                    Waypoint(mark.time, *self._box_at(mark.position))
                    for mark in self.offsets.turns(first, last, self.line_height / 4)
                ),
            )
        ]

    def _adopt(self, detection: Detection, position: float) -> None:
        box = detection.box
        self._origin = box.moved(0, -self._direction * position)
        part = box.grown(-max(box.width - SCROLLING.patch_length * box.height, 0) / 2, 0)
        self._template = Template(detection.frame, part, box.height)
        self._centre = self._template.centre - 1j * self._direction * position
        self._chip = detection.chip
        self._votes = []

    def _box_at(self, position: float) -> Box:
        return self._origin.moved(0, self._direction * position)

    def _measure(self, frame: Frame) -> bool:
        start, expected = self.offsets.nearest(frame).position, self.offsets.expected_step(frame)
        least, most = self.offsets.possible_steps(frame)
        middle = self._centre + 1j * self._direction * (start + (least + most) / 2)
        match = self._template.find(frame, middle, 0, (most - least) / 2)
        position, last = self._direction * (match.centre - self._centre).imag, self.offsets.marks[-1]
        # Going back, a line that falls behind its speed by more than a frame had not begun to move.
        lag = position - last.position - self.offsets.speed * (frame.time - last.time + frame.duration)
        stood_before = expected < 0 and lag > SCROLLING.most_aside * self.line_height
        if match.score < MOTION.least_match or stood_before:
            return False
        self.offsets.add(frame, min(position, start) if expected < 0 else max(position, start))
        return True

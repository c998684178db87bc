"""One number followed through the frames, with the evidence gathered on the way."""

from collections import deque
from dataclasses import dataclass

from detection.digits.pose import Pose
from detection.digits.reader import NumberReading, window_around
from detection.geometry import Box
from detection.pixels import Image
from detection.recognizers import Reading
from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason, Trace, above
from indexer.tracking.appearance import Appearance
from indexer.tracking.jersey.cloth import shirt_colour
from indexer.tracking.jersey.evidence import Evidence
from indexer.tracking.jersey.follower import NumberFollower, is_alike
from indexer.tracking.jersey.inspection import View
from indexer.tracking.jersey.readers import NumberReaders, view_of
from indexer.tracking.jersey.thresholds import JERSEY_SCORE, JERSEYS
from indexer.tracking.paths import Span
from indexer.tracking.window import FrameWindow
from storage.records import Kind

_CHIP_HEIGHT = 64


@dataclass(frozen=True, slots=True, eq=False)
class _BestView:
    quality: float
    reading: NumberReading
    time: float
    box: Box
    chip: Image


class JerseyTrack:
    def __init__(
        self, readers: NumberReaders, window: FrameWindow, reading: NumberReading, trace: Trace
    ) -> None:
        frame = window.frame
        self.id, self.number, self.box = trace.new_track_id(), reading.number, _box(frame, reading.pose)
        self.is_jersey = False
        """After the first inspections it stays so, however still the player then stands."""
        self._readers, self._trace, self._evidence = readers, trace, Evidence(readers)
        self._follower = NumberFollower(readers, frame, reading.pose)
        self._span = Span(frame, self.box, reading.pose.height / 10)
        self._best_views: dict[str, _BestView] = {}
        self._recent: deque[View] = deque(maxlen=JERSEYS.inspections)
        self._first_pose = reading.pose
        self._started = self._last_look = self._next_inspection = frame.time
        self._record(frame, reading)
        self._follow_back(window, frame.time - JERSEYS.baseline)

    @property
    def score(self) -> Reason:
        return self._evidence.score(self._best_views[self.number].reading)

    @property
    def votes(self) -> float:
        return self._evidence.votes.count(self.number)

    @property
    def is_settled(self) -> bool:
        """Whether it is a jersey whose readings agree, so that another reading of its place is no news."""
        return self.is_jersey and self._evidence.votes.agreement(self.number) >= JERSEYS.likely

    def expected(self, time: float) -> Pose:
        return self._follower.expected(time)

    def is_in_sight(self) -> bool:
        return self._follower.time >= self._last_look

    def could_be(self, reading: NumberReading, frame: Frame) -> bool:
        """Whether a number found by a search is this one, come out from behind something."""
        if not is_alike(reading.number, self.number) or not self._follower.has_same_tone(frame, reading.pose):
            return False
        last, hidden_for = self._follower.pose, frame.time - self._follower.time
        distance = min(reading.pose.distance(pose) for pose in (self.expected(frame.time), last))
        reach = JERSEYS.same_place + JERSEYS.speed * hidden_for / (1 if reading.number == self.number else 2)
        return distance < reach

    def follow(self, window: FrameWindow) -> Reason | None:
        frame = window.frame
        if window.is_cut:
            return Reason("cut", 1, 0)
        if frame.time - self._last_look >= self._stride:
            self._last_look = frame.time
            if reading := self._follower.follow(frame, self.number):
                self._record(frame, reading)
            self._weigh(window)
        # A view holds its frame, which must not outlive the window's.
        oldest = window.past[-1].time if window.past else frame.time
        for view in [each for each in self._recent if each.frame.time < oldest]:
            self._recent.remove(view)
        patience = JERSEYS.patience if self.is_jersey else JERSEYS.brief_patience
        return above("seconds out of sight", frame.time - self._span.end, patience)

    def resume(self, window: FrameWindow, reading: NumberReading) -> None:
        self._last_look = window.frame.time
        self._follower.move_to(window.frame, reading.pose)
        self._record(window.frame, reading)
        self._weigh(window)

    def appearances(self) -> list[Appearance]:
        if not self.is_jersey:
            return []
        best, span = self._best_views[self.number], self._span
        # About nine in ten tracks at the threshold are right, and each further point halves the doubt.
        surplus = max(self.score.value - JERSEY_SCORE.threshold, 0)
        reading = Reading(self.number, 1 - 0.1 / 2**surplus)
        times = span.start, span.end, span.first_frame, span.last_frame
        colour = shirt_colour([each.cloth for each in self._evidence.inspections])
        return [
            Appearance(
                reading, Kind.JERSEY, *times, best.box, best.time, best.chip, span.path, colour, track=self.id
            )
        ]

    @property
    def _stride(self) -> float:
        if self.is_jersey:
            return JERSEYS.stride
        is_new = self._evidence.votes.readings <= JERSEYS.probation
        return JERSEYS.new_stride if is_new else 2 * JERSEYS.stride

    def _record(self, frame: Frame, reading: NumberReading) -> None:
        box = _box(frame, reading.pose)
        if frame.time < self._span.start:
            self._first_pose = reading.pose
        else:
            self.box = box
        self._span.extend(frame, box)
        self._evidence.add(View(frame, reading), self._recent)
        self._recent.append(View(frame, reading))
        quality, best = reading.certainty**10 * reading.pose.height**0.5, self._best_views.get(reading.number)
        if best is None or quality > best.quality:
            window = window_around(reading.pose)
            chip = view_of(frame, window, round(_CHIP_HEIGHT * window.width / window.height), _CHIP_HEIGHT)
            self._best_views[reading.number] = _BestView(quality, reading, frame.time, box, chip)
        self.number = self._evidence.votes.winner(self._best_views)

    def _follow_back(self, window: FrameWindow, until: float) -> None:
        since = max(until, window.shot_start)
        frames = [frame for frame in (window.frame, *window.past) if since <= frame.time <= self._span.start]
        if not frames or frames[0].time != self._span.start:
            return
        follower, looked = NumberFollower(self._readers, frames[0], self._first_pose), frames[0].time
        for frame in frames:
            if follower.time - frame.end > JERSEYS.brief_patience / 2:
                return
            if looked - frame.time >= self._stride:
                looked = frame.time
                if reading := follower.follow(frame, self.number):
                    self._record(frame, reading)

    def _weigh(self, window: FrameWindow) -> None:
        now = window.frame.time
        if now >= self._next_inspection and self._evidence.inspect(self._recent, self.number, self.is_jersey):
            self._next_inspection = now + min(
                JERSEYS.baseline / 4 + (now - self._started) / 2, JERSEYS.longest_pause
            )
            self.number = self._evidence.votes.winner(self._best_views)
        if self.is_jersey and len(self._evidence.inspections) == JERSEYS.inspections:
            return
        score = self.score
        if self.is_jersey != (score.value >= score.threshold):
            self.is_jersey = not self.is_jersey
            event = "confirm" if self.is_jersey else "retract"
            self._trace.record("jersey", event, now, self.box, score, track=self.id, text=self.number)
            if self.is_jersey:
                self._follow_back(window, window.shot_start)


def _box(frame: Frame, pose: Pose) -> Box:
    return pose.padded(0.1, 0.1).box.intersection(frame.bounds)

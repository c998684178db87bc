"""One number followed through the frames, with the votes and the evidence gathered on the way."""

from dataclasses import dataclass

import numpy as np

from detection.digits.pose import Pose
from detection.digits.reader import Glimpse, window_around
from detection.geometry import Box
from detection.pixels import Image
from detection.recognizers import Reading
from indexer.decoding.frame import Frame
from indexer.tracking.appearance import Appearance
from indexer.tracking.jersey.cloth import typical_colour
from indexer.tracking.jersey.evidence import Evidence, inspect
from indexer.tracking.jersey.readers import Readers
from indexer.tracking.jersey.tally import Tally, is_part
from indexer.tracking.jersey.trail import Trail
from indexer.tracking.jersey.verdict import is_jersey, is_promising
from indexer.tracking.jersey.views import view_of
from indexer.tracking.paths import thinned
from indexer.tracking.window import FrameWindow
from storage.records import Kind, Waypoint

# Seconds between looks: short while a track is new, long for digits that seem to be something else.
_STEP, _PROVEN_STEP, _IDLE_STEP = 0.03, 0.075, 0.15
# Seconds out of sight that end a track: a jersey may pass behind another player.
_PATIENCE, _PATIENCE_UNPROVEN, _PATIENCE_BACKWARDS = 1.0, 0.32, 0.2
# Motion is measured over this many seconds.
_BASELINE = 0.24
_WORTH_INSPECTING = 0.6
_FIRST_INSPECTION_GAP, _LONGEST_INSPECTION_GAP = 0.07, 1.5
_MOST_EVIDENCE = 8
# Looks after which an unproven track is idle.
_PROBATION = 20
_MOST_PATH, _RECENT_STEPS = 500, 30
_MOST_CHIP_HEIGHT = 128


@dataclass(frozen=True, slots=True)
class _Step:
    time: float
    end: float
    frame_number: int
    pose: Pose


@dataclass(frozen=True, slots=True, eq=False)
class _Shot:
    quality: float
    glimpse: Glimpse
    time: float
    box: Box
    chip: Image


class JerseyTrack:
    def __init__(self, readers: Readers, moment: FrameWindow, glimpse: Glimpse, shot_start: float) -> None:
        self._readers, self._shot_start = readers, shot_start
        self._tally, self._trail = Tally(), Trail(readers, moment.frame, glimpse.pose)
        self._steps: list[_Step] = []
        self._shots: dict[str, _Shot] = {}
        self._evidence: list[Evidence] = []
        self._next_inspection, self._inspection_gap = moment.frame.time, _FIRST_INSPECTION_GAP
        self._last_look = moment.frame.time
        self._inspected_shot: _Shot | None = None
        self.is_jersey = False
        """Once proven it stays so, however still the player then stands."""
        self.number = glimpse.number
        self._record(moment.frame, glimpse)
        self._follow_back(moment, moment.frame.time - _BASELINE)
        self._weigh(moment, glimpse)

    @property
    def _step(self) -> float:
        return _PROVEN_STEP if self.is_jersey else _STEP

    def expected(self, time: float) -> Pose:
        return self._trail.expected(time)

    def is_in_sight(self, time: float) -> bool:
        return self._trail.time >= self._last_look and time - self._last_look < 2 * _IDLE_STEP

    def is_lost(self, time: float) -> bool:
        return time - self._steps[-1].end > (_PATIENCE if self.is_jersey else _PATIENCE_UNPROVEN)

    def follow(self, moment: FrameWindow) -> None:
        frame = moment.frame
        is_idle = not self.is_jersey and (len(self._evidence) >= 3 or len(self._steps) >= _PROBATION)
        if frame.time - self._last_look < (_IDLE_STEP if is_idle else self._step):
            return
        self._last_look = frame.time
        if glimpse := self._trail.follow(frame, self.number):
            self._record(frame, glimpse)
            self._weigh(moment, glimpse)

    def could_be(self, glimpse: Glimpse, time: float) -> bool:
        """Whether a number found by a search is this one, come out from behind something."""
        read, hidden_for = glimpse.number, time - self._trail.time
        distance = min(glimpse.pose.distance(pose) for pose in (self.expected(time), self._trail.pose))
        is_alike = read == self.number or is_part(read, self.number) or is_part(self.number, read)
        is_same_size = 0.6 < glimpse.pose.height / self._trail.pose.height < 1.6
        return is_alike and is_same_size and distance < 0.7 + (4 if read == self.number else 2) * hidden_for

    def resume(self, moment: FrameWindow, glimpse: Glimpse) -> None:
        self._last_look = moment.frame.time
        self._trail.move_to(moment.frame, glimpse.pose)
        self._record(moment.frame, glimpse)
        self._weigh(moment, glimpse)

    def appearance(self) -> Appearance:
        shot, first, last = self._shots[self.number], self._steps[0], self._steps[-1]
        confidence = shot.glimpse.certainty * self._tally.agreement
        return Appearance(
            Reading(self.number, confidence),
            Kind.JERSEY,
            first.time,
            last.end,
            first.frame_number,
            last.frame_number,
            shot.box,
            shot.time,
            shot.chip,
            tuple(self._path()),
            typical_colour([each.cloth.colour for each in self._evidence]),
        )

    def _path(self) -> list[Waypoint]:
        points = [Waypoint(step.time, *step.pose.padded(0.1, 0.1).box) for step in self._steps]
        return thinned(points, 0.1 * self._steps[-1].pose.height)

    def _record(self, frame: Frame, glimpse: Glimpse) -> None:
        step = _Step(frame.time, frame.end, frame.number, glimpse.pose)
        self._steps.insert(len(self._steps) if self._steps and step.time > self._steps[0].time else 0, step)
        if len(self._steps) % _MOST_PATH == 0:
            needed = {point.time for point in self._path()}
            self._steps = [each for each in self._steps if each.time in needed or each.time > frame.time - 1]
        self._tally.add(glimpse)
        quality, best = glimpse.certainty**10 * glimpse.pose.height**0.5, self._shots.get(glimpse.number)
        if best is None or quality > 1.03 * best.quality:
            window = window_around(glimpse.pose)
            chip = view_of(frame, window, min(max(round(window.height), 32), _MOST_CHIP_HEIGHT))
            box = glimpse.pose.padded(0.1, 0.1).box.intersection(frame.bounds)
            self._shots[glimpse.number] = _Shot(quality, glimpse, frame.time, box, chip)
        if (winner := self._tally.winner) in self._shots:
            self.number = winner

    def _follow_back(self, moment: FrameWindow, until: float) -> None:
        first, until = self._steps[0], max(until, self._shot_start)
        frames = [frame for frame in (moment.frame, *moment.past) if until <= frame.time <= first.time]
        if not frames or frames[0].time != first.time:
            return
        trail = Trail(self._readers, frames[0], first.pose)
        looked = first.time
        for frame in frames:
            if trail.time - frame.time > _PATIENCE_BACKWARDS:
                return
            if looked - frame.time >= self._step:
                looked = frame.time
                if glimpse := trail.follow(frame, self.number):
                    self._record(frame, glimpse)

    def _weigh(self, moment: FrameWindow, glimpse: Glimpse) -> None:
        now, best = moment.frame.time, self._shots[self.number]
        height = best.glimpse.pose.height
        if not is_promising(self._tally, height):
            return
        is_young = not self.is_jersey and len(self._evidence) < _MOST_EVIDENCE
        if is_young and best is not self._inspected_shot and self._inspect(moment, best.time, best.glimpse):
            self._inspected_shot = best
        is_clear = glimpse.number == self.number and glimpse.certainty >= _WORTH_INSPECTING
        if is_clear and now >= self._next_inspection:
            self._inspect(moment, now, glimpse)
        if not self.is_jersey and is_jersey(self._tally, self._evidence, height, self._travel()):
            self.is_jersey = True
            self._follow_back(moment, self._shot_start)

    def _inspect(self, moment: FrameWindow, time: float, glimpse: Glimpse) -> bool:
        """False where the frame is gone, or no other frame shows the number to measure its motion by."""
        poses = {step.time: step.pose for step in self._steps[-_RECENT_STEPS:]}
        frames = {frame.time: frame for frame in (moment.frame, *moment.past) if frame.time in poses}
        others = [other for other in frames if abs(other - time) > _BASELINE / 4]
        if time not in frames or not others:
            return False
        other = min(others, key=lambda each: abs(abs(each - time) - _BASELINE))
        found = inspect(self._readers.general, frames[time], glimpse, frames[other], poses[other])
        self._evidence = [*self._evidence, found][-_MOST_EVIDENCE:]
        self._next_inspection = time + self._inspection_gap
        self._inspection_gap = min(
            self._inspection_gap * (3 if self.is_jersey else 1.6), _LONGEST_INSPECTION_GAP
        )
        return True

    def _travel(self) -> float:
        """How far the number has ranged over the screen, in its heights."""
        places = np.array([(step.pose.x, step.pose.y) for step in self._steps])
        return float(np.hypot(*np.ptp(places, axis=0))) / self._trail.pose.height

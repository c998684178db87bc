"""What crawls and rolls have in common: when to look, when to believe, when to give up."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.tracking.appearance import Appearance
from indexer.tracking.ticker.course import Course
from indexer.tracking.window import Detection, FrameWindow

# Captions slide into place in less than this, and are then overlays.
_PROBATION_SECONDS = 1.2
_PROBATION_LINE_HEIGHTS = 2
# Outlasts a flash or a wipe across the picture.
_GRACE_SECONDS = 0.7
# Text that stands for longer is left to the tracker of overlays.
_LONGEST_PAUSE_SECONDS = 30
_SECONDS_BETWEEN_LOOKS = 0.23
_LINE_HEIGHTS_BETWEEN_LOOKS = 2.5
# So much of the first item can have entered at a sweep without being taken for a line.
_UNNOTICED_LINE_HEIGHTS = 3


class Follower(ABC):
    """Looks a few times a second. It is on probation, and reports nothing, until it has run steadily."""

    def __init__(self, course: Course, line_height: float) -> None:
        self.course = course
        self.line_height = line_height
        self.is_confirmed = False
        self.is_lost = False
        self.is_over = False
        self._last_look = course.marks[-1].time

    @property
    @abstractmethod
    def box(self) -> Box:
        """The part of the picture that it occupies now."""

    @abstractmethod
    def covers(self, box: Box) -> bool: ...

    @abstractmethod
    def take(self, candidate: Detection) -> list[Detection]:
        """Claim a candidate that it covers, and return any parts of it that may be other text."""

    @abstractmethod
    def take_finished(self) -> list[Appearance]: ...

    @abstractmethod
    def in_progress(self, is_live: bool) -> list[Appearance]: ...

    @abstractmethod
    def _look(self, frame: Frame) -> bool:
        """Extend the course to a frame before or after it, unless the text is not there."""

    @property
    def _interval(self) -> float:
        return min(_SECONDS_BETWEEN_LOOKS, _LINE_HEIGHTS_BETWEEN_LOOKS * self.line_height / self.course.speed)

    def look_back(self, moment: FrameWindow, previous_sweep: float | None) -> None:
        """Extend the course back to the frame in which the text appeared or began to move."""
        skipped: list[Frame] = []
        for frame in moment.past:
            if self.course.marks[0].time - frame.time < self._interval and frame is not moment.past[-1]:
                skipped.append(frame)
            elif self._reach(frame):
                skipped.clear()
            else:
                self._look_at_each(skipped)
                break
        else:
            if previous_sweep is not None and moment.past:
                unswept = max(moment.past[-1].time - previous_sweep, 0) * self.course.speed
                self.course.unseen_start = unswept + _UNNOTICED_LINE_HEIGHTS * self.line_height
        self._judge(moment.frame.time)

    def step(self, moment: FrameWindow, is_urgent: bool) -> None:
        frame = moment.frame
        if frame.time - self._last_look < (1e-6 if is_urgent else self._interval):
            return
        self._last_look = frame.time
        was_lost, self.is_lost = self.is_lost, not self._reach(frame)
        if self.is_lost and not was_lost:
            since = self.course.marks[-1].time
            self._look_at_each(earlier for earlier in reversed(moment.past) if earlier.time > since)
        self._judge(frame.time)

    def end(self, last_frame: Frame) -> None:
        """The video stops here, so a short run is all the proof that there will be."""
        if not self.is_lost and last_frame.time > self._last_look:
            self._reach(last_frame)
        self.is_confirmed |= self._has_run(0.5)
        self.is_over = True

    def _reach(self, frame: Frame) -> bool:
        return self.course.can_reach(frame) and self._look(frame)

    def _look_at_each(self, frames: Iterable[Frame]) -> None:
        for frame in frames:
            if not self._reach(frame):
                break

    def _has_run(self, share_of_probation: float) -> bool:
        seconds, pixels = self.course.run()
        needed = _PROBATION_LINE_HEIGHTS * self.line_height
        return min(seconds / _PROBATION_SECONDS, pixels / needed) >= share_of_probation

    def _judge(self, now: float) -> None:
        course = self.course
        if now - course.last_measured > _GRACE_SECONDS or now - course.last_moved > _LONGEST_PAUSE_SECONDS:
            self.is_over = True
        elif not self.is_confirmed:
            self.is_over = self.is_lost or not course.is_steady(precision=self.line_height / 20)
            self.is_confirmed = not self.is_over and self._has_run(1)

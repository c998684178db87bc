"""What crawls and rolls have in common: when to look, when to confirm, when to end."""

from abc import ABC, abstractmethod
from collections.abc import Iterable

from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason, Trace, above
from indexer.tracking.appearance import Appearance
from indexer.tracking.ticker.offsets import ScrollOffsets
from indexer.tracking.ticker.thresholds import SCROLLING
from indexer.tracking.window import Detection, FrameWindow


class ScrollTrack(ABC):
    """Looks a few times a second. It reports nothing until it has run steadily."""

    def __init__(self, frame: Frame, speed: float, line_height: float, trace: Trace) -> None:
        self.id, self._trace = trace.new_track_id(), trace
        self.offsets, self.line_height = ScrollOffsets(frame, speed), line_height
        self.is_confirmed = self.is_lost = self.is_over = self.is_live = False
        self._last_look, self._frame = frame.time, frame

    @property
    @abstractmethod
    def box(self) -> Box:
        """The part of the picture that it occupies now."""

    @abstractmethod
    def covers(self, box: Box) -> bool: ...

    @abstractmethod
    def take(self, detection: Detection) -> list[Detection]:
        """Claim a detection that it covers, and return any parts of it that may be other text."""

    @abstractmethod
    def appearances(self) -> list[Appearance]: ...

    @abstractmethod
    def _measure(self, frame: Frame) -> bool:
        """Extend the offsets to a frame before or after them, unless the text is not there."""

    def unreported_since(self) -> float:
        """When the oldest text came into view that may still be missing from `appearances`."""
        return self.offsets.marks[0].time

    def take_departed(self) -> list[Appearance]:
        """The items that have left the picture while the track goes on."""
        return []

    def backdate(self, window: FrameWindow, previous_sweep: float | None) -> Reason | None:
        """Go back to the frame in which the text appeared or began to move. A reason if it is no ticker."""
        skipped: list[Frame] = []
        for frame in window.past:
            if self.offsets.marks[0].time - frame.time < self._interval and frame is not window.past[-1]:
                skipped.append(frame)
            elif self._reach(frame):
                skipped.clear()
            else:
                self._reach_each(skipped)
                break
        else:
            if previous_sweep is not None and window.past:
                unswept = max(window.past[-1].time - previous_sweep, 0) * self.offsets.speed
                self.offsets.unseen_start = unswept + SCROLLING.unnoticed_length * self.line_height
        return self._judge(window.frame.time)

    def follow(self, window: FrameWindow) -> Reason | None:
        self._frame = window.frame
        return self.look(window) if window.frame.time - self._last_look >= self._interval else None

    def look(self, window: FrameWindow) -> Reason | None:
        frame = window.frame
        if frame.time <= self._last_look:
            return None
        self._last_look = frame.time
        was_lost, self.is_lost = self.is_lost, not self._reach(frame)
        if self.is_lost and not was_lost:
            since = self.offsets.marks[-1].time
            self._reach_each(earlier for earlier in reversed(window.past) if earlier.time > since)
        return self._judge(frame.time)

    def conclude(self) -> None:
        if not (self.is_lost or self.is_over):
            # The video stops here, so a short run is all the proof that there will be.
            self._reach(self._frame)
            self.is_confirmed |= self._probation_served() >= 0.5
        self.is_over = True

    @property
    def _interval(self) -> float:
        return min(SCROLLING.look_seconds, SCROLLING.look_length * self.line_height / self.offsets.speed)

    def _reach(self, frame: Frame) -> bool:
        return self.offsets.can_reach(frame) and self._measure(frame)

    def _reach_each(self, frames: Iterable[Frame]) -> None:
        for frame in frames:
            if not self._reach(frame):
                break

    def _probation_served(self) -> float:
        seconds, pixels = self.offsets.run()
        return min(
            seconds / SCROLLING.probation_seconds, pixels / self.line_height / SCROLLING.probation_length
        )

    def _judge(self, now: float) -> Reason | None:
        offsets, grace = self.offsets, SCROLLING.grace_seconds if self.is_confirmed or not self.is_lost else 0
        reason = (
            above("seconds out of sight", now - offsets.last_measured, grace)
            or above("seconds of pause", now - offsets.last_moved, SCROLLING.longest_pause)
            or (None if self.is_confirmed else offsets.unsteadiness(SCROLLING.most_aside * self.line_height))
        )
        self.is_over = reason is not None
        self.is_confirmed |= not self.is_over and self._probation_served() >= 1
        return reason

"""The loop that every tracker runs on each frame: follow, match, update, start and end."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import ClassVar, Generic, Protocol, TypeVar

from detection.geometry import Box
from indexer.scan.trace import NO_TRACE, Reason, Trace
from indexer.tracking.appearance import Appearance
from indexer.tracking.window import Detection, FrameWindow

END_OF_VIDEO = Reason("end of video", 0, 0)


class Track(Protocol):
    id: int

    @property
    def box(self) -> Box:
        """Where it was last seen."""

    def follow(self, window: FrameWindow) -> Reason | None:
        """Predict where the text is in this frame, and look for it there. A reason ends the track."""

    def appearances(self) -> list[Appearance]:
        """What it has to report as it stands; nothing while it is unconfirmed."""


AnyTrack = TypeVar("AnyTrack", bound=Track)
Observation = TypeVar("Observation")


class Tracker(ABC, Generic[AnyTrack, Observation]):
    """Trackers stand in a chain. Each sees every frame, and the detections that those before it left."""

    stage: ClassVar[str]
    """Its name in the trace."""

    def __init__(self, trace: Trace = NO_TRACE) -> None:
        self.trace = trace
        self.tracks: list[AnyTrack] = []
        self.finished: list[Appearance] = []
        self.now = 0.0

    def step(self, window: FrameWindow, detections: list[Detection]) -> list[Detection]:
        """Advance by one frame, and return the detections that are not this tracker's."""
        self.now = window.frame.time
        for track in tuple(self.tracks):
            if reason := track.follow(window):
                self.end(track, reason)
        for observation in self.observe(window, detections):
            if (matched := self.match(window, observation)) is not None:
                self.update(matched, window, observation)
            else:
                self.start(window, observation)
        return self.unclaimed(window, detections)

    @abstractmethod
    def observe(self, window: FrameWindow, detections: list[Detection]) -> Iterable[Observation]:
        """What may continue or start a track in this frame."""

    @abstractmethod
    def match(self, window: FrameWindow, observation: Observation) -> AnyTrack | None: ...

    @abstractmethod
    def update(self, track: AnyTrack, window: FrameWindow, observation: Observation) -> None: ...

    @abstractmethod
    def start(self, window: FrameWindow, observation: Observation) -> None:
        """Call `add` with a new track, or `drop` with the reason for making none."""

    @abstractmethod
    def unclaimed(self, window: FrameWindow, detections: list[Detection]) -> list[Detection]: ...

    @abstractmethod
    def boxes(self) -> list[Box]:
        """Places that are being followed, and so need no search."""

    def add(self, track: AnyTrack, **details: object) -> None:
        self.tracks.append(track)
        self.trace.record(self.stage, "start", self.now, track.box, None, track=track.id, **details)

    def drop(self, box: Box, reason: Reason, **details: object) -> None:
        self.trace.record(self.stage, "drop", self.now, box, reason, **details)

    def end(self, track: AnyTrack, reason: Reason) -> None:
        self.tracks.remove(track)
        self.finished += track.appearances()
        self.trace.record(self.stage, "end", self.now, track.box, reason, track=track.id)

    def take_finished(self) -> list[Appearance]:
        """What has ended since the last call."""
        finished, self.finished = self.finished, []
        return finished

    def in_progress(self) -> list[Appearance]:
        """What has begun and is not finished, as it stands. Asked for about once a second of video."""
        return [each for track in self.tracks for each in track.appearances()]

    def finish(self) -> None:
        for track in tuple(self.tracks):
            self.end(track, END_OF_VIDEO)

    def close(self) -> None:
        """Stop any threads."""

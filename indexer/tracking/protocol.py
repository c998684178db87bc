"""What a tracker is given and what it gives back."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

from detection.chips import cut_chip
from detection.geometry import Box, TextLine
from detection.pixels import Image
from detection.recognizers import Reading, Recognizer
from indexer.decoding.frame import Frame
from storage.records import Kind, Waypoint, box_along


@dataclass(frozen=True, slots=True)
class Moment:
    """One frame with its neighbours, nearest first."""

    frame: Frame
    past: Sequence[Frame]
    """Back to about the previous sweep: two seconds, or less for large pictures."""
    future: Sequence[Frame]
    """A fifth of a second or so."""
    is_cut: bool = False
    """The frame opens a new shot."""
    is_sweep: bool = False
    """The whole frame was searched, so the candidates are all that the detector can see."""


@dataclass(frozen=True, eq=False)
class Candidate:
    """A detected line. It is cut out and read only on demand, and then once for all trackers."""

    frame: Frame
    line: TextLine
    recognizer: Recognizer

    @cached_property
    def box(self) -> Box:
        return self.line.box.intersection(self.frame.bounds)

    @cached_property
    def chip(self) -> Image:
        return cut_chip(self.frame.colour(self.box), self.line.transformed(1, -self.box.x, -self.box.y))

    @cached_property
    def reading(self) -> Reading:
        return self.recognizer.read(self.chip)


@dataclass(frozen=True, slots=True, eq=False)
class Appearance:
    """A sighting whose chip is still pixels."""

    reading: Reading
    kind: Kind
    start: float
    end: float
    first_frame: int
    last_frame: int
    box: Box
    best_time: float
    chip: Image
    path: tuple[Waypoint, ...] = ()
    background_colour: str | None = None
    """As `#rrggbb`, where the tracker knows better than the chip shows."""
    is_interrupted: bool = False
    """It was lost from view rather than seen to go, so the same text soon after is the same sighting."""

    @property
    def seconds(self) -> float:
        return self.end - self.start

    def overlap(self, other: "Appearance") -> float:
        """In seconds; negative by the gap between them."""
        return min(self.end, other.end) - max(self.start, other.start)

    def box_at(self, time: float) -> Box:
        return Box(*box_along(self.path, time)) if self.path else self.box

    @property
    def waypoints(self) -> tuple[Waypoint, ...]:
        """Its path, or for a line that stays in its box, that box at both ends."""
        return self.path or (Waypoint(self.start, *self.box), Waypoint(self.end - 0.001, *self.box))


class Tracker(Protocol):
    """Trackers stand in a chain. Each sees every frame, and the candidates that those before it left."""

    def step(self, moment: Moment, candidates: list[Candidate]) -> list[Candidate]:
        """Follow the tracks into this frame, and return the candidates that are not this tracker's."""

    def take_finished(self) -> list[Appearance]:
        """What has ended since the last call."""

    def in_progress(self) -> list[Appearance]:
        """What has begun and is not yet finished, as it stands. Asked about once a second of video."""

    def finish(self) -> None:
        """End every track: the video is over."""

"""What a tracker gives back."""

from dataclasses import dataclass, field

from detection.geometry import Box
from detection.pixels import Image
from detection.recognizers import Reading
from storage.records import Kind, Waypoint, box_along


@dataclass(frozen=True, slots=True, eq=False)
class Appearance:
    """A sighting, or a piece of one, whose chip is still pixels."""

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
    track: int = 0
    """The number of its track in the trace."""
    features: dict[str, float] = field(default_factory=dict)
    """What its track observed, for scores that are taken after linking. A join keeps the larger of each."""

    @property
    def seconds(self) -> float:
        return self.end - self.start

    def overlap(self, other: "Appearance") -> float:
        """In seconds; negative by the gap between them."""
        return min(self.end, other.end) - max(self.start, other.start)

    def box_at(self, time: float) -> Box:
        return Box(*box_along(self.path, time)) if self.path else self.box

    @property
    def extent(self) -> Box:
        """All the ground that it covers in its life."""
        return Box.around([self.box, *(Box(*point[1:]) for point in self.path)]) if self.path else self.box

    @property
    def waypoints(self) -> tuple[Waypoint, ...]:
        """Its path, or for a line that stays in its box, that box at both ends."""
        return self.path or (Waypoint(self.start, *self.box), Waypoint(self.end - 0.001, *self.box))

"""What goes into the index and what comes out."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Kind(StrEnum):
    OVERLAY = "overlay"
    TICKER = "ticker"
    SCENE = "scene"
    JERSEY = "jersey"


class Waypoint(NamedTuple):
    """Where moving text is at one moment; between two waypoints it moves in a straight line."""

    time: float
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True, slots=True)
class Sighting:
    """One appearance of one line of text. Times are seconds as a player shows them."""

    text: str
    start: float
    end: float
    first_frame: int
    last_frame: int
    box: tuple[int, int, int, int]
    """x, y, width and height in the picture as displayed, at `best_time`; for a ticker, its band."""
    kind: Kind
    confidence: float
    best_time: float
    """The moment at which the text is seen best."""
    path: tuple[Waypoint, ...] = ()
    """Empty for text that stays in its box."""
    text_colour: str | None = None
    """As `#rrggbb`."""
    background_colour: str | None = None
    """As `#rrggbb`; for a jersey, the shirt."""
    chip: bytes = b""
    """JPEG."""
    binarized_chip: bytes = b""
    """PNG, black text on white."""

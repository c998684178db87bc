"""A sighting, as it goes into the index."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

Rectangle = tuple[int, int, int, int]
NO_BOX: Rectangle = (0, 0, 0, 0)


class Kind(StrEnum):
    OVERLAY = "overlay"
    TICKER = "ticker"
    SCENE = "scene"
    JERSEY = "jersey"
    CAPTION = "caption"
    """A cue of closed captions or subtitles. It is not in the picture, and has `NO_BOX`."""


GRAPHIC_KINDS = (Kind.OVERLAY, Kind.SCENE)
"""Several lines of one of these may form a lower third, a subtitle, a slide or a sign."""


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
    box: Rectangle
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
    track: str | None = None
    """Of a caption, like the fields below: `CC1`, `teletext 888`, `stream 2` or a file's name."""
    language: str | None = None
    """A BCP 47 tag, where the recording names one."""
    line_breaks: tuple[int, ...] = ()
    """The places in `text` of the spaces that part its lines."""

    def box_at(self, time: float) -> Rectangle:
        """Where the text is at that moment. Before its path begins and after it ends, it stands still."""
        return box_along(self.path, time) if self.path else self.box


def box_along(path: Sequence[Waypoint], time: float) -> Rectangle:
    following = bisect_right(path, time, key=lambda point: point.time)
    before, after = path[max(following - 1, 0)], path[min(following, len(path) - 1)]
    share = (time - before.time) / (after.time - before.time) if after.time > before.time else 0
    x, y, width, height = (round(a + (b - a) * share) for a, b in zip(before[1:], after[1:], strict=True))
    return x, y, width, height

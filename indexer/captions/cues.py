"""What every caption format is decoded to."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

# Closed captions and teletext show a caption until it is erased, and a broadcaster may never erase it.
LONGEST_UNERASED_SECONDS = 60.0

# Control codes, and the marks that only steer a renderer: direction, joining and byte order.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1f\x7f-\x9f\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
)


class Track(NamedTuple):
    name: str
    language: str | None = None
    """A BCP 47 tag."""


class Cue(NamedTuple):
    """Lines that are shown together. Times are seconds on the video's clock."""

    track: Track
    start: float
    end: float
    lines: tuple[str, ...]
    confidence: float = 1.0


class CueDecoder(ABC):
    """Decodes one stream, which may hold several tracks. The same packets always give the same cues."""

    @abstractmethod
    def decode(self, data: bytes, time: float, duration: float) -> list[Cue]:
        """The cues that this packet ends. The duration is 0 where the container gives none."""

    @abstractmethod
    def showing(self) -> list[Cue]:
        """The cues that have not been ended yet, each with the latest end that it can have."""

    @abstractmethod
    def close(self, time: float) -> list[Cue]:
        """End all cues, since the recording ends at that time."""

    def warnings(self) -> list[str]:
        """What the packets so far held that could not be turned into text."""
        return []


class DamagedPacketError(Exception):
    """The packet cannot be decoded. Later ones may be."""


def take_all(cues: list[Cue]) -> list[Cue]:
    """Empties a list that others go on adding to."""
    taken = cues.copy()
    cues.clear()
    return taken


def tidy_lines(lines: Iterable[str]) -> tuple[str, ...]:
    """With single spaces, and without empty lines."""
    tidied = (" ".join(_INVISIBLE.sub("", line).split()) for line in lines)
    return tuple(filter(None, tidied))

"""What decoding hands to `indexer.captions`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

CEA_608, TELETEXT = "eia_608", "dvb_teletext"
CDP = "cdp"
"""SMPTE 334 caption distribution packets, as in MXF and in MOV's `c708` tracks. They hold CEA-608 too."""


@dataclass(frozen=True, slots=True)
class CaptionStream:
    index: int | None
    """In the container; None for the captions within the pictures."""
    codec: str
    """FFmpeg's name."""
    languages: tuple[str, ...] = ()
    """As the container spells them. A DVB stream lists one for each of its pages."""
    extradata: bytes = b""
    pages: tuple[tuple[int, str], ...] = ()
    """The teletext subtitle pages that the broadcast announces, with their languages."""


IN_PICTURES = CaptionStream(None, CEA_608)


class CaptionPacket(NamedTuple):
    stream: CaptionStream
    time: float
    duration: float
    """0 where the container gives none."""
    data: bytes
    """For CEA-608 and CDP, the `cc_data` triplets alone."""


class CaptionFeed(NamedTuple):
    streams: tuple[CaptionStream, ...]
    packets: Callable[[float], Iterable[CaptionPacket]]
    """Given how far the pictures have come, the packets that were not taken yet. They may reach further."""


NO_CAPTIONS = CaptionFeed((), lambda _: ())

"""Bitmap subtitles. PGS is written here, and FFmpeg converts that to DVB and VobSub."""

import struct
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple

import av
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from detection.pixels import Grey

Colour = tuple[int, int, int, int]
"""Y, Cr, Cb and opacity."""

CLEAR, BLACK, WHITE = (16, 128, 128, 0), (16, 128, 128, 255), (235, 128, 128, 255)
_SCREEN = 720, 576


class Look(NamedTuple):
    letters: Colour = WHITE
    outline: Colour = BLACK
    background: Colour = CLEAR
    shadow: Colour | None = None
    spacing: int = 8


def draw(lines: Sequence[str], look: Look) -> Grey:
    """Indices into the look's first four fields."""
    image = Image.new("L", (680, 44 * len(lines) + 16), 2)
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(30)
    pen.fontmode = "1"
    for shift, index, width in (
        [(3, 3, 0)] * bool(look.shadow) + [(0, 1, 2)] * (not look.shadow) + [(0, 0, 0)]
    ):
        for number, line in enumerate(lines):
            at = 340 + shift, 8 + shift + number * (30 + look.spacing)
            pen.text(at, line, index, font, "ma", stroke_width=width)
    return np.array(image)


def pgs(lines: Sequence[str], look: Look | None = None) -> bytes:
    """One display set. Without lines it clears the screen."""
    look = look or Look()
    composition = struct.pack(">HHBHBBBB", *_SCREEN, 0x10, 0, 0x80, 0, 0, bool(lines))
    if not lines:
        return _segment(0x16, composition) + _segment(0x80, b"")
    indices = draw(lines, look)
    colours = look.letters, look.outline, look.background, look.shadow or CLEAR
    runs = b"".join(_coded_row(row) for row in indices.tolist())
    size = struct.pack(">HH", *indices.shape[::-1])
    return (
        _segment(0x16, composition + struct.pack(">HBBHH", 0, 0, 0, 20, 380))
        + _segment(0x14, b"\0\0" + b"".join(bytes([at, *colour]) for at, colour in enumerate(colours)))
        + _segment(0x15, b"\0\0\0\xc0" + (len(runs) + 4).to_bytes(3) + size + runs)
        + _segment(0x80, b"")
    )


def encoded(codec: str, screens: Iterable[Sequence[str]]) -> list[bytes]:
    """A packet for each screen of lines. One of `dvd_subtitle` lasts two seconds, and cannot be empty."""
    if codec == "hdmv_pgs_subtitle":
        return [pgs(lines) for lines in screens]
    decoder: Any = av.CodecContext.create("pgssub", "r")
    encoder, packets = _encoder(codec), []
    for lines in screens:
        subtitle = decoder.decode2(av.Packet(pgs(lines)))
        subtitle.end_display_time = 2000
        packets.append(bytes(encoder.encode_subtitle(subtitle)))
    return packets


def dvd_palette() -> bytes:
    """The extradata that goes with `dvdsub`."""
    encoder = _encoder("dvdsub")
    encoder.open()
    return bytes(encoder.extradata)


def _encoder(codec: str) -> Any:
    encoder = av.CodecContext.create(codec, "w")
    encoder.time_base = Fraction(1, 1000)
    return encoder


def _segment(kind: int, body: bytes) -> bytes:
    return struct.pack(">BH", kind, len(body)) + body


def _coded_row(row: list[int]) -> bytes:
    runs = (struct.pack(">BHB", 0, 0xC000 | len(list(run)), index) for index, run in groupby(row))
    return b"".join(runs) + b"\0\0"

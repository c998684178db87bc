"""The colours of a decoded subtitle.

PyAV gives a bitmap's palette indices but not its palette. FFmpeg's DVB encoder writes the palette of any
subtitle into a plain table, so one parser serves all three formats.
"""

from fractions import Fraction

import av
import numpy as np
from av.subtitles.subtitle import SubtitleSet

from detection.pixels import Grey

_SYNC, _COLOUR_TABLE = b"\x0f", 0x12
_SEGMENT_HEADER_BYTES, _TABLE_HEADER_BYTES = 6, 2
# Index, flags, Y, Cr, Cb and transparency.
_ENTRY_BYTES = 6


def palettes_of(subtitle: SubtitleSet) -> list[Grey]:
    """For each of its bitmaps, 256 rows of Y, Cr, Cb and opacity."""
    encoder = av.CodecContext.create("dvbsub", "w")
    encoder.time_base = Fraction(1, 1000)
    data = bytes(encoder.encode_subtitle(subtitle))
    palettes: list[Grey] = []
    place = 0
    while len(palettes) < len(subtitle) and data.startswith(_SYNC, place):
        start = place + _SEGMENT_HEADER_BYTES
        kind, place = data[place + 1], start + int.from_bytes(data[start - 2 : start])
        if kind == _COLOUR_TABLE:
            entries = np.frombuffer(data[start + _TABLE_HEADER_BYTES : place], np.uint8).reshape(
                -1, _ENTRY_BYTES
            )
            palette = np.zeros((256, 4), np.uint8)
            palette[entries[:, 0], :3] = entries[:, 2:5]
            palette[entries[:, 0], 3] = 255 - entries[:, 5]
            palettes.append(palette)
    return palettes

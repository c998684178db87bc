"""Cues from bitmap tracks. FFmpeg decodes the bitmaps, and a recognizer reads their lines."""

import gc
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice
from typing import cast

import av
import cv2
import numpy as np
from av.subtitles.codeccontext import SubtitleCodecContext
from av.subtitles.subtitle import BitmapSubtitle, SubtitleSet

from detection.recognizers import Reading, Recognizer
from indexer.captions.bitmaps.ink import ink_of, line_chips
from indexer.captions.bitmaps.palettes import palettes_of
from indexer.captions.cues import Cue, CueDecoder, DamagedPacketError, Track, tidy_lines
from indexer.captions.screen import Screen
from indexer.decoding.refusals import MAX_PIXELS

BITMAP_CODECS = frozenset({"dvb_subtitle", "dvd_subtitle", "hdmv_pgs_subtitle"})

# FFmpeg leaves this header on a DVB payload that has the same timestamp as the one before it.
_DVB_HEADER = b"\x20\x00"
# FFmpeg's display times for "until the next subtitle".
_OPEN_ENDS = 0, 0xFFFFFFFF
# More than a screen holds. A bitmap of noise must not cost more than that.
_MOST_LINES = 16
_LEAST_CONFIDENCE = 0.6


class BitmapDecoder(CueDecoder):
    def __init__(self, codec: str, extradata: bytes, track: Track, recognizer: Recognizer) -> None:
        self._codec = cast(SubtitleCodecContext, av.CodecContext.create(codec, "r"))
        self._codec.extradata = extradata or None
        self._codec.options = {"max_pixels": str(MAX_PIXELS)}
        self._header = _DVB_HEADER if codec == "dvb_subtitle" else b""
        if self._header and extradata:
            # Read only the page that the extradata names: one stream may carry several languages.
            self._codec.options |= {"dvb_substream": "0"}
        self._track, self._screen = track, Screen(track, adds_words=True)
        self._read_lines = self._unread_lines = 0

        # A line is sent again whenever anything else on the screen changes.
        @lru_cache(_MOST_LINES)
        def read(pixels: bytes, height: int) -> Reading:
            chip = np.frombuffer(pixels, np.uint8).reshape(height, -1)
            return recognizer.read(cv2.cvtColor(chip, cv2.COLOR_GRAY2BGR))

        self._read = read

    def decode(self, data: bytes, time: float, duration: float) -> list[Cue]:
        # PyAV's bitmaps are reference cycles. Left to Python, hundreds would pile up before it frees them.
        gc.collect(0)
        try:
            subtitle = self._codec.decode2(av.Packet(data.removeprefix(self._header)))
            if subtitle is None:
                if self._codec.name == "dvdsub":
                    # Its packets come whole. Left alone, it would add the next ones to this damaged one.
                    self._codec.flush_buffers()
                return []
            readings = list(islice(self._readings(subtitle), _MOST_LINES))
        except MemoryError:
            raise
        except (av.FFmpegError, ValueError) as error:
            raise DamagedPacketError from error
        sure = [reading for reading in readings if reading.confidence >= _LEAST_CONFIDENCE]
        self._read_lines += len(sure)
        self._unread_lines += len(readings) - len(sure)
        if subtitle.end_display_time not in _OPEN_ENDS:
            duration = subtitle.end_display_time / 1000
        return self._screen.show(
            tidy_lines(reading.text for reading in sure),
            time + subtitle.start_display_time / 1000,
            time + (duration or float("inf")),
            min((reading.confidence for reading in sure), default=1.0),
        )

    def showing(self) -> list[Cue]:
        return self._screen.showing()

    def close(self, time: float) -> list[Cue]:
        return self._screen.clear(time)

    def warnings(self) -> list[str]:
        if self._unread_lines <= self._read_lines:
            return []
        return [f"most lines of {self._track.name} could not be read; the recognizer may lack their script"]

    def _readings(self, subtitle: SubtitleSet) -> Iterator[Reading]:
        if not len(subtitle):
            return
        bitmaps = zip(cast(list[BitmapSubtitle], list(subtitle)), palettes_of(subtitle), strict=True)
        for bitmap, palette in sorted(bitmaps, key=lambda each: (each[0].y, each[0].x)):
            if bitmap.planes and bitmap.height:
                indices = np.frombuffer(cast(bytes, bitmap.planes[0]), np.uint8).reshape(bitmap.height, -1)
                for chip in line_chips(ink_of(indices, palette)):
                    yield self._read(chip.tobytes(), len(chip))

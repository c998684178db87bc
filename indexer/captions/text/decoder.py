"""Cues from text tracks: SubRip, ASS, WebVTT and mov_text."""

import math
from collections.abc import Sequence

from indexer.captions.cues import Cue, CueDecoder, DamagedPacketError, Track
from indexer.captions.screen import SAME_MOMENT_SECONDS, Screen
from indexer.captions.text.encodings import decode_text
from indexer.captions.text.markup import ass_lines, plain_lines, subrip_lines, webvtt_lines

_MARKUPS = {
    "ass": ass_lines,
    "mov_text": plain_lines,
    "subrip": subrip_lines,
    "text": subrip_lines,
    "webvtt": webvtt_lines,
}
TEXT_CODECS = frozenset(_MARKUPS)

# For a cue that states no length.
_USUAL_SECONDS = 3.0
_ASS_FIELDS_BEFORE_TEXT = 8


class TextDecoder(CueDecoder):
    """FFmpeg's decoders would drop a cue that is not in UTF-8, and keep the outlines of ASS drawings."""

    def __init__(self, codec: str, track: Track) -> None:
        self._codec, self._language = codec, track.language
        self._cues = TextCues(track)

    def decode(self, data: bytes, time: float, duration: float) -> list[Cue]:
        if self._codec == "mov_text":
            # The text follows its length, and its styles follow the text.
            length = int.from_bytes(data[:2])
            if length > len(data) - 2:
                raise DamagedPacketError
            data = data[2 : 2 + length]
        text = decode_text(data, self._language).text
        if self._codec == "ass":
            text = text.split(",", _ASS_FIELDS_BEFORE_TEXT)[-1]
        return self._cues.add(_MARKUPS[self._codec](text), time, time + duration)

    def showing(self) -> list[Cue]:
        return self._cues.screen.showing()

    def close(self, time: float) -> list[Cue]:
        return self._cues.close()


class TextCues:
    """Cues keep their own times and may overlap. Lines that the next cue repeats at once are stored once.

    Captions that were converted from roll-up repeat each line, and ASS repeats a sign for each of its layers.
    """

    def __init__(self, track: Track) -> None:
        self.screen = Screen(track, adds_words=False)

    def add(self, lines: Sequence[str], start: float, end: float) -> list[Cue]:
        """Takes cues in the order of their starts, and returns those that are complete."""
        if not lines:
            return []
        screen, end = self.screen, end if end > start else start + _USUAL_SECONDS
        may_continue = start >= screen.until - SAME_MOMENT_SECONDS or tuple(lines) == screen.lines
        if may_continue and screen.count_kept(lines, start):
            return screen.show(lines, start, max(end, screen.until))
        return self.close() + screen.show(lines, start, end)

    def close(self) -> list[Cue]:
        return self.screen.clear(math.inf)

"""Closed captions in both standards, with what they say alike stored once."""

from collections import deque
from collections.abc import Iterable
from functools import lru_cache

from indexer.captions.cea608.decoder import Cea608Decoder
from indexer.captions.cea708.decoder import Cea708Decoder
from indexer.captions.cues import Cue, CueDecoder
from storage.text.folding import Folded

# The two standards show the same words at most this far apart.
_LAG_SECONDS = 3.0
# As many as four channels end while one cue lasts.
_MOST_REMEMBERED = 200


class ClosedCaptionDecoder(CueDecoder):
    """Most broadcasts repeat CEA-608 in CEA-708, of which only the cues that say more are kept."""

    def __init__(self, prefix: str = "", language: str | None = None) -> None:
        self._608, self._708 = Cea608Decoder(prefix, language), Cea708Decoder(prefix)
        self._ended_608: deque[Cue] = deque(maxlen=_MOST_REMEMBERED)
        self._held_708: deque[Cue] = deque()
        """They have ended, and wait for CEA-608 to catch up."""
        self._has_708 = False
        self._time = 0.0

    def decode(self, data: bytes, time: float, duration: float) -> list[Cue]:
        self._time = time
        ended = self._608.decode(data, time, duration)
        return self._merged(ended, self._708.decode(data, time, duration), time - _LAG_SECONDS)

    def showing(self) -> list[Cue]:
        showing = self._608.showing()
        latest = self._time - _LAG_SECONDS if showing or self._ended_608 else self._time
        settled = (cue for cue in (*self._held_708, *self._708.showing()) if cue.start <= latest)
        return showing + self._unrepeated(settled)

    def close(self, time: float) -> list[Cue]:
        return self._merged(self._608.close(time), self._708.close(time), time)

    def warnings(self) -> list[str]:
        if self._has_708 and not self._ended_608:
            return [
                "its captions are CEA-708 without CEA-608, so their tracks are services and not CC1 to CC4"
            ]
        return []

    def _merged(self, ended_608: list[Cue], ended_708: list[Cue], until: float) -> list[Cue]:
        self._ended_608 += ended_608
        self._held_708 += ended_708
        self._has_708 |= bool(ended_708)
        due = []
        while self._held_708 and self._held_708[0].end <= until:
            due.append(self._held_708.popleft())
        return ended_608 + self._unrepeated(due)

    def _unrepeated(self, cues: Iterable[Cue]) -> list[Cue]:
        return [cue for cue in cues if not self._is_in_608(cue)]

    def _is_in_608(self, cue: Cue) -> bool:
        """However the two break their lines."""
        near = (
            other
            for other in (*self._ended_608, *self._608.showing())
            if other.start < cue.end + _LAG_SECONDS and other.end > cue.start - _LAG_SECONDS
        )
        by_channel = sorted(near, key=lambda other: (other.track.name, other.start))
        return bool(by_channel) and _key(cue.lines) in "".join(_key(other.lines) for other in by_channel)


@lru_cache(256)
def _key(lines: tuple[str, ...]) -> str:
    return Folded(" ".join(lines)).key

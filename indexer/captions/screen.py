"""Cues from formats that send the whole screen at each change."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from indexer.captions.cues import Cue, Track

# Subtitle editors leave a frame between two cues that are meant to follow each other without a gap.
SAME_MOMENT_SECONDS = 0.05


class _Line(NamedTuple):
    text: str
    start: float
    confidence: float


class Screen:
    """Live subtitles are sent again with each new word and each scroll. A line that stays is one cue."""

    def __init__(self, track: Track, *, adds_words: bool) -> None:
        """With `adds_words`, a last line that comes again with more words is the same line."""
        self._track, self._adds_words = track, adds_words
        self._lines: list[_Line] = []
        self.until = 0.0
        """When the screen goes blank unless something else is shown first."""

    @property
    def lines(self) -> tuple[str, ...]:
        return tuple(line.text for line in self._lines)

    def show(self, lines: Sequence[str], time: float, until: float, confidence: float = 1.0) -> list[Cue]:
        """Replace what is shown, and return the cues that this ends."""
        kept = self.count_kept(lines, time)
        leaving = len(self._lines) - kept
        ended = self._cues(self._lines[:leaving], min(time, self.until))
        starts = [line.start for line in self._lines[leaving:]] + [time] * (len(lines) - kept)
        self._lines = [_Line(text, start, confidence) for text, start in zip(lines, starts, strict=True)]
        self.until = until
        return ended

    def clear(self, time: float) -> list[Cue]:
        return self.show((), time, time)

    def showing(self) -> list[Cue]:
        return self._cues(self._lines, self.until)

    def count_kept(self, lines: Sequence[str], time: float) -> int:
        """How many of the last lines on screen would go on as the first of these."""
        if time > self.until + SAME_MOMENT_SECONDS:
            return 0
        for count in range(min(len(lines), len(self._lines)), 0, -1):
            *whole, last = self.lines[-count:]
            follower = lines[count - 1]
            has_grown = self._adds_words and follower.startswith(f"{last} ")
            if whole == list(lines[: count - 1]) and (follower == last or has_grown):
                return count
        return 0

    def _cues(self, lines: Sequence[_Line], end: float) -> list[Cue]:
        cues = []
        for start, group in groupby(lines, key=lambda line: line.start):
            texts, _, confidences = zip(*group, strict=True)
            # Careless timestamps can erase a line before it is shown. Its words are kept all the same.
            cues.append(
                Cue(
                    self._track,
                    start,
                    end if end > start else start + SAME_MOMENT_SECONDS,
                    texts,
                    min(confidences),
                )
            )
        return cues

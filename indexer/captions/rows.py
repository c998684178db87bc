"""A line of closed captions, which is typed cell by cell."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby

from indexer.captions.cues import LONGEST_UNERASED_SECONDS, Cue, Track, tidy_lines

# A television has 32 or 42 columns. Encoders that overrun them would lose words at that limit.
LAST_COLUMN = 63
_TYPING_SECONDS = 1.0


@dataclass(slots=True)
class Row:
    start: float
    changed: float
    cells: dict[int, str] = field(default_factory=dict)

    @property
    def text(self) -> str:
        return "".join(self.cells.get(column, " ") for column in range(max(self.cells, default=0) + 1))

    def would_lose_text(self, column: int, character: str) -> bool:
        return self.cells.get(column, " ") not in (" ", character)

    def is_being_typed(self, now: float) -> bool:
        """Such a line is not reported as showing, or each new letter would make another provisional row."""
        return self.changed > self.start and now - self.changed < _TYPING_SECONDS


def cues_of_rows(track: Track, rows: Iterable[Row], time: float) -> list[Cue]:
    """Of rows, from the top, that leave the screen at that time. Those that came together are one cue."""
    cues = []
    for start, group in groupby(rows, key=lambda row: row.start):
        together = list(group)
        end = min(time, max(row.changed for row in together) + LONGEST_UNERASED_SECONDS)
        if start < end and (lines := tidy_lines(row.text for row in together)):
            cues.append(Cue(track, start, end, lines))
    return cues

"""SMPTE timecode: the labels that editing systems give to frames."""

import re
from dataclasses import dataclass
from typing import Self

from storage.videos import Metadata

_SECONDS_A_DAY = 24 * 3600
_LABEL = re.compile(r"(\d+):(\d+):(\d+)[:;.](\d+)")


@dataclass(frozen=True, slots=True)
class Timebase:
    rate: float
    is_drop_frame: bool = False

    @classmethod
    def of(cls, metadata: Metadata) -> Self:
        """Drop-frame exists only at 29.97 frames a second and its multiples, whatever a file claims."""
        return cls(metadata.rate, metadata.is_drop_frame and round(metadata.rate) % 30 == 0)

    @property
    def nominal(self) -> int:
        """Labels a second: 30 at a rate of 29.97."""
        return max(round(self.rate), 1)

    @property
    def _dropped(self) -> int:
        """The labels that are skipped at the start of each minute but every tenth."""
        return self.nominal // 15 if self.is_drop_frame else 0

    def count(self, label: str | None) -> int:
        """The number of frames from midnight to that label; 0 where there is none."""
        found = _LABEL.fullmatch(label or "")
        if not found:
            return 0
        hours, minutes, seconds, frames = map(int, found.groups())
        minutes += 60 * hours
        return (60 * minutes + seconds) * self.nominal + frames - self._dropped * (minutes - minutes // 10)

    def label(self, count: int) -> str:
        short_minute = 60 * self.nominal - self._dropped
        tens, rest = divmod(count, 10 * short_minute + self._dropped)
        skips = 9 * tens + max(rest - self._dropped, 0) // short_minute
        seconds, frames = divmod(count + skips * self._dropped, self.nominal)
        seconds %= _SECONDS_A_DAY
        mark = ";" if self.is_drop_frame else ":"
        return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}{mark}{frames:02}"


def source_timecode(metadata: Metadata, time: float) -> str:
    """Of the frame that begins at that time. A video without a timecode counts from zero."""
    timebase = Timebase.of(metadata)
    return timebase.label(timebase.count(metadata.timecode) + round(time * metadata.rate))

"""SMPTE timecode: the labels that editing systems give to frames."""

import math
import re
from dataclasses import dataclass
from typing import Self

from storage.videos import Metadata

_SECONDS_A_DAY = 24 * 3600
_NTSC_SLOWDOWN = 1.001
# Files round 29.97003 to 29.97, and 23.97602 to 23.976.
_RATE_TOLERANCE = 5e-5
_LABEL = re.compile(r"(\d+):(\d+):(\d+)[:;.](\d+)")


@dataclass(frozen=True, slots=True)
class Timebase:
    rate: float
    is_drop_frame: bool = False

    @classmethod
    def of(cls, metadata: Metadata) -> Self:
        """Timecode runs at a whole rate or at an NTSC one. At any other, its seconds follow the clock."""
        nominal = cls(metadata.rate).nominal
        # Drop-frame exists only at 29.97 frames a second and its multiples, whatever a file claims.
        is_drop_frame = metadata.is_drop_frame and nominal % 30 == 0
        is_ntsc = (nominal % 24 == 0 or nominal % 30 == 0) and math.isclose(
            metadata.rate, nominal / _NTSC_SLOWDOWN, rel_tol=_RATE_TOLERANCE
        )
        is_slowed = is_ntsc or (is_drop_frame and metadata.rate != nominal)
        return cls(nominal / _NTSC_SLOWDOWN if is_slowed else nominal, is_drop_frame)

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
    """Of the frame that begins at that time. A video without a timecode counts as a player does."""
    timebase = Timebase.of(metadata)
    elapsed = max(time - metadata.first_time, 0) if metadata.timecode else time
    return timebase.label(timebase.count(metadata.timecode) + round(elapsed * timebase.rate))

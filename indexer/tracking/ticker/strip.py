"""The ticker as one long picture: the mean of all views, each laid where it had crawled to.

Averaging takes out compression noise, and smears away whatever shows through the band.
"""

import cv2
import numpy as np

from detection.pixels import Floats

# Columns added at a time, so that the strip is seldom copied.
_GROWTH = 1024


class Strip:
    """Addressed by column, without bound in either direction."""

    def __init__(self) -> None:
        self._origin = 0
        self._sums: Floats = np.zeros((0, 0), np.float32)
        self._counts: Floats = np.zeros(0, np.float32)

    @property
    def extent(self) -> tuple[int, int]:
        """The first column seen, and the one after the last."""
        seen = np.flatnonzero(self._counts)
        return (self._origin + int(seen[0]), self._origin + int(seen[-1]) + 1) if len(seen) else (0, 0)

    def add(self, view: Floats, column: int, weight: float = 1) -> None:
        if not view.size:
            return
        if not self._sums.size:
            self._origin, self._sums = column, np.zeros((len(view), 0, *view.shape[2:]), np.float32)
        columns = self._make_room(column, column + view.shape[1])
        cv2.accumulate(view if weight == 1 else view * np.float32(weight), self._sums[:, columns])
        self._counts[columns] += weight

    def mean(self, left: int, right: int) -> Floats:
        """Zero where nothing was seen."""
        columns = self._make_room(left, max(left, right))
        sums, shares = self._sums[:, columns], 1 / np.maximum(self._counts[columns], 1e-6)
        if sums.ndim == 3:
            shares = np.repeat(shares, sums.shape[2]).reshape(sums.shape[1:])
        mean: Floats = sums * shares
        return mean

    def forget(self, before: int) -> None:
        dropped = min(before - self._origin, len(self._counts) - 1)
        if dropped > 0:
            self._origin += dropped
            self._sums, self._counts = self._sums[:, dropped:], self._counts[dropped:]

    def _make_room(self, left: int, right: int) -> slice:
        lacking = self._origin - left, right - self._origin - len(self._counts)
        if max(lacking) > 0:
            before, after = (count + _GROWTH if count > 0 else 0 for count in lacking)
            self._sums = np.pad(self._sums, [(0, 0), (before, after), (0, 0)][: self._sums.ndim])
            self._counts = np.pad(self._counts, (before, after))
            self._origin -= before
        return slice(left - self._origin, right - self._origin)

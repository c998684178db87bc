"""When the whole frame is searched, for the moving and faint text that has no settled edges."""

import math
from collections.abc import Callable

import cv2

from detection.geometry import Box, TextLine
from indexer.scan.profiles import Profile
from indexer.scan.scheduling.glance import Edges, Glance

# In intervals.
_LEAST_GAP = 0.45
_SLOWDOWN_WHEN_BEHIND = 4
_UNCHANGED_LEVEL, _UNCHANGED_PIXELS = 12, 40


class SweepClock:
    def __init__(self, profile: Profile, glance: Glance, is_behind: Callable[[], bool]) -> None:
        self._profile, self._glance, self._is_behind = profile, glance, is_behind
        self._last_sweep = -math.inf
        self._unswept_since: float | None = -math.inf
        self._swept: Edges | None = None
        self.last_lines: Callable[[], list[TextLine]] = list
        """What the latest sweep found; it may still be running."""

    @property
    def has_swept(self) -> bool:
        return self._swept is not None

    def note_cut(self, time: float) -> None:
        if self._profile.sweeps_after_cuts or not self.has_swept:
            self._unswept_since = time

    def is_due(self, last_tick: float, now: float, edges: Edges) -> bool:
        slowdown = _SLOWDOWN_WHEN_BEHIND if self._is_behind() else 1
        interval, idle = self._profile.sweep_interval * slowdown, self._profile.idle_interval * slowdown
        if now - self._last_sweep < _LEAST_GAP * interval:
            return False
        # Waiting a whole tick after a cut lets the regions, which are looked at closer, come first.
        is_new_shot = self._unswept_since is not None and self._unswept_since <= last_tick
        is_due = (
            is_new_shot
            or passes_multiple(last_tick, now, idle)
            or (passes_multiple(last_tick, now, interval) and self._saw_moving_text())
        )
        if not is_due or self._is_unchanged(edges):
            return False
        self._last_sweep, self._swept, self._unswept_since = now, edges, None
        return True

    def _saw_moving_text(self) -> bool:
        """Tickers do not count, as they are followed without the detector."""
        area = self._glance.area
        return any(
            line.score > 0.8
            and 1.3 * line.thickness < line.length < 0.5 * area.width
            and not self._had_settled(line.box)
            for line in self.last_lines()
        )

    def _had_settled(self, box: Box) -> bool:
        area = self._glance.area
        place = box.intersection(area).moved(-area.x, -area.y).scaled(1 / self._glance.step).slices
        edges = self._swept
        return edges is not None and edges.settled[place].sum() > 0.5 * edges.strong[place].sum()

    def _is_unchanged(self, edges: Edges) -> bool:
        if self._swept is None:
            return False
        changed = cv2.absdiff(edges.picture, self._swept.picture) > _UNCHANGED_LEVEL
        return cv2.countNonZero(changed.view("u1")) < _UNCHANGED_PIXELS


def passes_multiple(earlier: float, later: float, interval: float) -> bool:
    """Whether a multiple of the interval lies after the earlier time and not after the later one."""
    rounding = 1e-4
    return earlier + rounding < (later + rounding) // interval * interval

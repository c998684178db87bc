"""When the whole frame is searched, for the moving, small and faint text that makes no patch."""

import math
from collections.abc import Callable

import cv2

from detection.geometry import Box, TextLine
from indexer.scan.profiles import Profile
from indexer.scan.scheduling.edges import EdgeSample, EdgeSampler
from indexer.scan.scheduling.thresholds import SCHEDULING


class SweepClock:
    def __init__(self, profile: Profile, sampler: EdgeSampler, is_behind: Callable[[], bool]) -> None:
        self._profile, self._sampler, self._is_behind = profile, sampler, is_behind
        self._last_sweep = self._last_fine = -math.inf
        self._unswept_since: float | None = -math.inf
        self._is_fine_due = True
        self._swept: EdgeSample | None = None
        self._swept_finely: EdgeSample | None = None
        self.last_lines: Callable[[], list[TextLine]] = list
        """What the latest sweep found; it may still be running."""

    @property
    def has_swept(self) -> bool:
        return self._swept is not None

    def note_cut(self, time: float) -> None:
        self._is_fine_due = True
        if self._profile.sweeps_after_cuts or not self.has_swept:
            self._unswept_since = time

    def advance(self, last_tick: float, now: float, edges: EdgeSample, is_forced: bool) -> int | None:
        """Go on to the next tick. If a sweep is due, gives the pixels that the frame is resized to."""
        profile = self._profile
        if profile.fine_interval and passes_multiple(last_tick, now, profile.fine_interval):
            self._is_fine_due = True
        if not (is_forced or self._is_due(last_tick, now)):
            return None
        # Signs and boards that move pass through the picture in a few seconds.
        self._is_fine_due |= (
            now - self._last_fine > (profile.fine_interval or 0) / 3 and self._saw_moving_text()
        )
        may_be_fine = profile.fine_interval and self._is_fine_due and not self._is_behind()
        is_fine = may_be_fine and now - self._last_fine >= SCHEDULING.least_fine_gap
        if _is_unchanged(edges, self._swept_finely if is_fine else self._swept):
            return None
        self._last_sweep, self._swept, self._unswept_since = now, edges, None
        if is_fine:
            self._last_fine, self._swept_finely, self._is_fine_due = now, edges, False
        return profile.fine_area if is_fine else profile.sweep_area

    def _is_due(self, last_tick: float, now: float) -> bool:
        slowdown = SCHEDULING.slowdown_when_behind if self._is_behind() else 1
        interval, idle = self._profile.sweep_interval * slowdown, self._profile.idle_interval * slowdown
        # Waiting a whole tick after a cut lets the regions, which get their own scale, come first.
        is_new_shot = self._unswept_since is not None and self._unswept_since <= last_tick
        return now - self._last_sweep >= SCHEDULING.least_sweep_gap * interval and (
            is_new_shot
            or passes_multiple(last_tick, now, idle)
            or (passes_multiple(last_tick, now, interval) and self._saw_moving_text())
        )

    def _saw_moving_text(self) -> bool:
        """Tickers do not count, as those are followed without the detector."""
        lines = self.last_lines()
        return any(
            line.score > 0.8
            and line.length > 1.3 * line.thickness
            and unbroken_length(line, lines) < self._sampler.area.width / 2
            and not self._had_settled(line.box)
            for line in lines
        )

    def _had_settled(self, box: Box) -> bool:
        place, edges = self._sampler.in_sample(box).slices, self._swept
        return edges is not None and edges.settled[place].sum() > edges.strong[place].sum() / 2


def unbroken_length(line: TextLine, lines: list[TextLine]) -> float:
    """Of the text in the line's row if it runs on, as a ticker's items do. Otherwise of the line alone."""
    level = line.box.centre[1]
    row = [each for each in lines if abs(each.box.centre[1] - level) <= line.thickness / 4]
    length, span = sum(each.length for each in row), Box.around(each.box for each in row).width
    is_unbroken = all(each.is_upright for each in row) and length >= SCHEDULING.ticker_share * span
    return length if is_unbroken else line.length


def _is_unchanged(edges: EdgeSample, earlier: EdgeSample | None) -> bool:
    if earlier is None:
        return False
    changed = cv2.absdiff(edges.picture, earlier.picture) > SCHEDULING.noise
    return cv2.countNonZero(changed.view("u1")) < SCHEDULING.changed_pixels


def passes_multiple(earlier: float, later: float, interval: float) -> bool:
    """Whether a multiple of the interval lies after the earlier time and not after the later one."""
    rounding = 1e-4
    return earlier + rounding < (later + rounding) // interval * interval

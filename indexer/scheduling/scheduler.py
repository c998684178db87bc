"""Picking the keyframes, and the regions of them, that the detector sees."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import cv2

from detection.geometry import Box
from detection.pixels import Grey
from indexer.decoding.frame import Frame
from indexer.errors import UsageError
from indexer.finding import Look
from indexer.profiles import PROFILES
from indexer.region import parse_region
from indexer.scheduling.cuts import CutFinder
from indexer.scheduling.glance import Glance
from indexer.scheduling.patches import Patch, find_patches
from indexer.settings import Settings

# Edges must hold still from one tick to the next, so any caption of 0.28 s spans two ticks.
_TICK = 0.12
_LEAST_SWEEP_GAP = 0.45
_SLOWDOWN_WHEN_BEHIND = 4
# A slide or a title card needs several seconds' allowance at once.
_SAVED_SECONDS = 4
_SURE_PROMISE = 0.85
_UNCHANGED_LEVEL, _UNCHANGED_PIXELS = 12, 40
# Plain sampling has no closer second look, so its sweeps are finer.
_PLAIN_SWEEP_FACTOR = 1.5


@dataclass(frozen=True, slots=True)
class Plan:
    sweep: Look | None = None
    regions: tuple[Look, ...] = ()
    is_cut: bool = False


class Scheduler:
    """Its clocks run on the video's time, so a resumed scan picks the same frames."""

    def __init__(self, first: Frame, settings: Settings, is_behind: Callable[[], bool]) -> None:
        self._settings, self._is_behind = settings, is_behind
        self._profile = profile = PROFILES[settings.profile]
        self._glance, self._cuts = Glance(first, _searched_area(first.bounds, settings.region)), CutFinder()
        self._sweep_scale = math.sqrt(profile.sweep_area / first.bounds.area)
        self._previous_time = -math.inf
        self._last_tick = self._last_cut = first.time
        self._last_sweep = -math.inf
        self._swept_picture: Grey | None = None
        self._is_shot_unswept = True
        self._allowance = _SAVED_SECONDS * profile.region_allowance

    def plan(self, frame: Frame) -> Plan:
        self._glance.see(frame)
        is_cut = self._cuts.is_cut(self._glance.picture)
        previous_time, self._previous_time = self._previous_time, frame.time
        if self._settings.sampling != "adaptive":
            is_due = frame.is_intra
            if self._settings.sampling == "fixed":
                is_due = _passes_multiple(previous_time, frame.time, 1 / self._settings.rate)
            sweep = Look(self._glance.area, _PLAIN_SWEEP_FACTOR * self._sweep_scale)
            return Plan(sweep if is_due else None, is_cut=is_cut)
        if is_cut:
            self._last_cut = frame.time
            self._is_shot_unswept |= self._profile.sweeps_after_cuts
        if not _passes_multiple(self._last_tick, frame.time, _TICK):
            return Plan(is_cut=is_cut)
        regions = self._regions(frame)
        sweep_now = self._sweep(frame)
        self._last_tick = frame.time
        return Plan(sweep_now, regions, is_cut)

    def _sweep(self, frame: Frame) -> Look | None:
        interval = self._profile.sweep_interval * (_SLOWDOWN_WHEN_BEHIND if self._is_behind() else 1)
        # Waiting a whole tick after a cut lets the regions, which are looked at closer, come first.
        is_new_shot = self._is_shot_unswept and self._last_cut <= self._last_tick
        is_due = is_new_shot or _passes_multiple(self._last_tick, frame.time, interval)
        if not is_due or frame.time - self._last_sweep < _LEAST_SWEEP_GAP * interval or self._is_unchanged():
            return None
        self._last_sweep, self._swept_picture, self._is_shot_unswept = frame.time, self._glance.picture, False
        return Look(self._glance.area, self._sweep_scale)

    def _is_unchanged(self) -> bool:
        if self._swept_picture is None:
            return False
        change = cv2.absdiff(self._glance.picture, self._swept_picture)
        return (
            cv2.countNonZero(cv2.threshold(change, _UNCHANGED_LEVEL, 1, cv2.THRESH_BINARY)[1])
            < _UNCHANGED_PIXELS
        )

    def _regions(self, frame: Frame) -> tuple[Look, ...]:
        most = _SAVED_SECONDS * self._profile.region_allowance
        earned = (frame.time - self._last_tick) * self._profile.region_allowance
        self._allowance = min(self._allowance + (0 if self._is_behind() else earned), most)
        looks = []
        for patch in find_patches(self._glance.take_edges()):
            look = self._look_at(patch, frame)
            # Clutter must not use up what a caption needs, so only sure patches may overdraw.
            if look.cost <= self._allowance + (most if patch.promise >= _SURE_PROMISE else 0):
                self._allowance -= look.cost
                looks.append(look)
        return tuple(looks)

    def _look_at(self, patch: Patch, frame: Frame) -> Look:
        step, area = self._glance.step, self._glance.area
        return Look.around(
            patch.box.scaled(step).moved(area.x, area.y), patch.line_height * step, frame.bounds
        )


def _searched_area(picture: Box, region: str | None) -> Box:
    """The region with room for lines that straddle its border."""
    if region is None:
        return picture
    area = parse_region(region).within(picture)
    if not area.area:
        raise UsageError(f"the region {region} lies outside the {picture.width}x{picture.height} picture")
    return area.grown(0, picture.height / 20).intersection(picture)


def _passes_multiple(earlier: float, later: float, interval: float) -> bool:
    """Whether a multiple of the interval lies after the earlier time and not after the later one."""
    rounding = 1e-4
    return earlier + rounding < (later + rounding) // interval * interval

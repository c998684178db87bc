"""Picking the keyframes, and the regions of them, that the detector sees."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.errors import UsageError
from indexer.scan.finding import Look, NewRegion
from indexer.scan.profiles import PROFILES
from indexer.scan.region import parse_region
from indexer.scan.scheduling.cuts import CutFinder
from indexer.scan.scheduling.glance import Glance
from indexer.scan.scheduling.patches import Patch, find_patches
from indexer.scan.scheduling.sweeps import SweepClock, passes_multiple
from indexer.settings import Settings

# Plain sampling has no closer second look, so its sweeps are finer.
_PLAIN_SWEEP_FACTOR = 1.5


@dataclass(frozen=True, slots=True)
class Plan:
    sweep: Look | None = None
    regions: tuple[NewRegion, ...] = ()
    is_cut: bool = False


class Scheduler:
    """Its clocks run on the video's time, so a resumed scan picks the same frames."""

    def __init__(self, first: Frame, settings: Settings, is_behind: Callable[[], bool]) -> None:
        self._settings, profile = settings, PROFILES[settings.profile]
        self._glance, self._cuts = Glance(first, _searched_area(first.bounds, settings.region)), CutFinder()
        self.sweeps = SweepClock(profile, self._glance, is_behind)
        scale = math.sqrt(profile.sweep_area / first.bounds.area)
        self._sweep = Look(
            self._glance.area, scale * (1 if settings.sampling == "adaptive" else _PLAIN_SWEEP_FACTOR)
        )
        self._tick = profile.tick
        self._previous_time, self._last_tick = -math.inf, first.time

    def plan(self, frame: Frame, is_last: bool) -> Plan:
        if is_cut := self._cuts.is_cut(frame.luma):
            self.sweeps.note_cut(frame.time)
        previous_time, self._previous_time = self._previous_time, frame.time
        if self._settings.sampling == "iframes":
            return Plan(self._sweep if frame.is_intra else None, is_cut=is_cut)
        if self._settings.sampling == "fixed":
            is_due = passes_multiple(previous_time, frame.time, 1 / self._settings.rate)
            return Plan(self._sweep if is_due else None, is_cut=is_cut)
        # A screen recording may hold one frame for seconds, and so must be judged by that frame alone.
        is_held = frame.duration > self._tick * 2
        is_only_chance = is_last and not self.sweeps.has_swept
        if not (passes_multiple(self._last_tick, frame.time, self._tick) or is_held or is_only_chance):
            return Plan(is_cut=is_cut)
        edges = self._glance.take_edges(frame, is_held)
        regions = tuple(self._region(patch, frame) for patch in find_patches(edges))
        last_tick, self._last_tick = self._last_tick, frame.time
        is_due = self.sweeps.is_due(last_tick, frame.end if is_held else frame.time, edges)
        return Plan(self._sweep if is_due or is_only_chance else None, regions, is_cut)

    def _region(self, patch: Patch, frame: Frame) -> NewRegion:
        step, area = self._glance.step, self._glance.area
        row, core = (box.scaled(step).moved(area.x, area.y) for box in (patch.box, patch.core))
        return NewRegion(Look.around(row, patch.line_height * step, frame.bounds), core, patch.promise)


def _searched_area(picture: Box, region: str | None) -> Box:
    """The region with room for lines that straddle its border."""
    if region is None:
        return picture
    area = parse_region(region).within(picture)
    if not area.area:
        raise UsageError(f"the region {region} lies outside the {picture.width}x{picture.height} picture")
    return area.grown(0, picture.height / 20).intersection(picture)

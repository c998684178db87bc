"""Picking the keyframes, and the regions of them, that the detector sees."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.errors import UsageError
from indexer.scan.finding import NewRegion, SearchArea
from indexer.scan.profiles import PROFILES
from indexer.scan.region import parse_region
from indexer.scan.scheduling.cuts import CutDetector
from indexer.scan.scheduling.edges import EdgeSampler
from indexer.scan.scheduling.patches import Patch, find_patches
from indexer.scan.scheduling.sweeps import SweepClock, passes_multiple
from indexer.settings import Settings


@dataclass(frozen=True, slots=True)
class Plan:
    sweep: SearchArea | None = None
    regions: tuple[NewRegion, ...] = ()
    is_cut: bool = False


class Scheduler:
    """Its clocks run on the video's time, so a resumed scan picks the same frames."""

    def __init__(self, first: Frame, settings: Settings, is_behind: Callable[[], bool]) -> None:
        self._settings, self._profile = settings, PROFILES[settings.profile]
        self._sampler, self._cuts = EdgeSampler(first, _searched_area(first, settings.region)), CutDetector()
        self.sweeps = SweepClock(self._profile, self._sampler, is_behind)
        self._previous_time, self._last_tick = -math.inf, first.time

    def plan(self, frame: Frame, is_last: bool) -> Plan:
        if is_cut := self._cuts.advance(frame.luma):
            self.sweeps.note_cut(frame.time)
        previous_time, self._previous_time = self._previous_time, frame.time
        if (sampling := self._settings.sampling) != "adaptive":
            is_timed = passes_multiple(previous_time, frame.time, 1 / self._settings.rate)
            is_due = frame.is_intra if sampling == "iframes" else is_timed
            # Plain sampling searches no regions, so its sweeps are finer.
            return Plan(self._sweep(frame, 2 * self._profile.sweep_area) if is_due else None, is_cut=is_cut)
        # A screen recording may hold one frame for seconds, and so must be judged by that frame alone.
        is_held = frame.duration > self._profile.tick * 2
        is_only_chance = is_last and not self.sweeps.has_swept
        if not (
            passes_multiple(self._last_tick, frame.time, self._profile.tick) or is_held or is_only_chance
        ):
            return Plan(is_cut=is_cut)
        edges = self._sampler.take(frame, is_held)
        regions = tuple(self._region(patch, frame) for patch in find_patches(edges))
        last_tick, self._last_tick = self._last_tick, frame.time
        area = self.sweeps.advance(last_tick, frame.end if is_held else frame.time, edges, is_only_chance)
        return Plan(self._sweep(frame, area) if area else None, regions, is_cut)

    def _sweep(self, frame: Frame, area: int) -> SearchArea:
        return SearchArea(self._sampler.area, math.sqrt(area / frame.bounds.area))

    def _region(self, patch: Patch, frame: Frame) -> NewRegion:
        row, core = self._sampler.in_frame(patch.box), self._sampler.in_frame(patch.core)
        area = SearchArea.around(row, max(patch.line_height, 1) * self._sampler.step, frame.bounds)
        return NewRegion(area, core, patch.settled_share, patch.flaw)


def _searched_area(frame: Frame, region: str | None) -> Box:
    """The region with room for lines that straddle its border."""
    picture = frame.bounds
    if region is None:
        return picture
    area = parse_region(region).within(picture)
    if not area.area:
        raise UsageError(f"the region {region} lies outside the {picture.width}x{picture.height} picture")
    return area.grown(0, picture.height / 20).intersection(picture)

"""Searching frames for numbers that no track follows yet."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import cv2

from detection.digits.reader import Glimpse
from detection.digits.spotter import outside_words, propose, spot
from detection.geometry import Box
from detection.pixels import Grey, to_grey
from indexer.decoding.frame import Frame
from indexer.scan.profiles import PROFILES
from indexer.scan.region import parse_region
from indexer.settings import Settings
from indexer.tracking.jersey.readers import Readers
from indexer.tracking.window import FrameWindow

# Pixels of the searched picture. Below this, digits cannot be told apart.
_LEAST_HEIGHT = 8
_MOST_SHARE_OF_PICTURE = 0.45
_MOST_ENLARGEMENT = 1.3
_MOST_PROPOSALS = 600
# Mean change in grey levels under which a patch is what it was at the last search.
_UNCHANGED = 1.5
_SLOWDOWN_WHEN_BEHIND = 4
_STANDARD_DEFINITION = 1024 * 576


class Search:
    """With a thread to spare, a frame is searched while it is still in the future. The result is the same."""

    def __init__(
        self, readers: Readers, settings: Settings, threads: int, is_behind: Callable[[], bool]
    ) -> None:
        self._readers, self._effort, self._is_behind = readers, PROFILES[settings.profile].jerseys, is_behind
        self._region = parse_region(settings.region) if settings.region else None
        self._pool = ThreadPoolExecutor(1, "jersey search") if threads > 1 else None
        self._results: dict[float, Callable[[], list[Glimpse]]] = {}
        self._last_time: float | None = None
        self._last_pictures: dict[int, Grey] = {}

    def numbers_in(self, moment: FrameWindow, taken_at: Callable[[float], list[Box]]) -> list[Glimpse]:
        """Nothing for most frames. `taken_at` gives the places that need no search at a time."""
        # Turns go by the video's own clock, so that a resumed scan searches the same frames.
        interval = self._effort.interval * (_SLOWDOWN_WHEN_BEHIND if self._is_behind() else 1)
        if moment.frame.bounds.area > _STANDARD_DEFINITION:
            interval *= self._effort.slowdown_in_hd
        for frame in (moment.frame, *moment.future):
            turn = int((frame.time + 1e-4) // interval)
            if self._last_time is None or turn > (self._last_time + 1e-4) // interval:
                areas, self._last_time = self._effort.areas, frame.time
                search = partial(self._search, frame, areas[turn % len(areas)], taken_at(frame.time))
                self._results[frame.time] = self._pool.submit(search).result if self._pool else search
        return self._results.pop(moment.frame.time, list)()

    def restart(self) -> None:
        self._results, self._last_time, self._last_pictures = {}, None, {}

    def _search(self, frame: Frame, area: int, taken: list[Box]) -> list[Glimpse]:
        region = self._region.within(frame.bounds) if self._region else frame.bounds
        if min(region.width, region.height) < _LEAST_HEIGHT:
            return []
        scale = min(math.sqrt(area / frame.bounds.area), _MOST_ENLARGEMENT)
        picture = frame.colour(region, scale)
        grey, before = to_grey(picture), self._last_pictures.get(area)
        self._last_pictures[area] = grey
        change = cv2.absdiff(grey, before) if before is not None and before.shape == grey.shape else None
        if change is not None and change.max() <= _UNCHANGED:
            return []
        taken = [box.moved(-region.x, -region.y).scaled(scale) for box in taken]
        tallest = _MOST_SHARE_OF_PICTURE * scale * min(frame.luma.shape)
        patches = [
            patch
            for patch in outside_words(propose(grey, _LEAST_HEIGHT, tallest)[:_MOST_PROPOSALS])
            if (change is None or cv2.mean(change[patch.slices])[0] > _UNCHANGED)
            and not any(patch.share_inside(box) > 0.7 for box in taken)
        ][: self._effort.most_patches]
        found = spot(
            self._readers.digits, self._readers.general, picture, patches, self._effort.consultations
        )
        sure = [each for each in found if each.certainty >= self._effort.least_certainty ** len(each.number)]
        return [replace(each, pose=each.pose.transformed(1 / scale, region.x, region.y)) for each in sure]

"""Searching frames for numbers that no track follows yet."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice

import cv2

from detection.digits.proposer import Proposal, proposer
from detection.digits.reader import NumberReading
from detection.digits.spotter import spot
from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.scan.region import parse_region
from indexer.scan.workers import Workers
from indexer.settings import Settings
from indexer.tracking.camera import MovingParts
from indexer.tracking.jersey.readers import NumberReaders
from indexer.tracking.jersey.thresholds import EFFORTS, JERSEYS, PLACE_SCORE
from indexer.tracking.scores import ramp
from indexer.tracking.window import FrameWindow

_SLOWDOWN_WHEN_BEHIND = 4


class NumberSearch:
    """With a thread to spare, a frame is searched while it is still in the future. The result is the same."""

    def __init__(
        self, readers: NumberReaders, settings: Settings, threads: int, is_behind: Callable[[], bool]
    ) -> None:
        self.effort = EFFORTS[settings.profile]
        self._readers, self._proposer, self._is_behind = readers, proposer(settings.device), is_behind
        self._region = parse_region(settings.region) if settings.region else None
        self._workers = Workers(min(threads - 1, 1), "jersey")
        self._results: dict[float, Callable[[], list[NumberReading]]] = {}
        self._last_frame: Frame | None = None

    def numbers_in(self, window: FrameWindow, taken_at: Callable[[float], list[Box]]) -> list[NumberReading]:
        """Nothing for most frames. `taken_at` gives the places that need no search at a time."""
        # Turns go by the video's own clock, so that a resumed scan searches the same frames.
        is_large = window.frame.bounds.area > self.effort.area
        interval = self.effort.large_interval if is_large else self.effort.interval
        interval *= _SLOWDOWN_WHEN_BEHIND if self._is_behind() else 1
        for frame in (window.frame, *window.future):
            turn = int((frame.time + 1e-4) // interval)
            if self._last_frame is None or turn > (self._last_frame.time + 1e-4) // interval:
                other = self._last_frame or (frame, *window.future)[-1]
                search = partial(self._search, frame, other, taken_at(frame.time))
                self._results[frame.time], self._last_frame = self._workers.submit(search), frame
        return self._results.pop(window.frame.time, list)()

    def close(self) -> None:
        self._workers.close()

    def _search(self, frame: Frame, other: Frame, taken: list[Box]) -> list[NumberReading]:
        """`other` is the frame of the last search, or for the first search a later one."""
        other = other if other.bounds == frame.bounds else frame
        is_repeat = other.time < frame.time
        if is_repeat and cv2.norm(frame.luma, other.luma, cv2.NORM_INF) <= JERSEYS.unchanged:
            return []
        moving = MovingParts(frame, other) if self.effort.moving_area else None
        ranked = []
        for proposal in self._proposals(frame, moving):
            place = proposal.pose
            box = Box.between(*place.at(-0.5, -0.5), *place.at(0.5, 0.5)).intersection(frame.bounds)
            if not box.area or (is_repeat and not _has_changed(frame, other, box)):
                continue
            features = {
                "proposal": math.log(proposal.probability / (1.001 - proposal.probability)),
                "contrast": ramp(cv2.meanStdDev(frame.luma[box.slices])[1][0, 0], 5, 30),
                "size": ramp(place.height / min(frame.luma.shape), 0.02, 0.1),
                "motion": ramp(moving.share_near(place.x, place.y), 0, JERSEYS.moving_share * 3)
                if moving
                else 0,
            }
            if (rank := PLACE_SCORE.of(features)).value >= rank.threshold:
                ranked.append((rank.value, box, place))
        ranked.sort(key=lambda each: -each[0])
        free = (place for _, box, place in ranked if not any(box.share_inside(each) > 0.5 for each in taken))
        return spot(partial(self._readers.read, frame), list(islice(free, self.effort.most_places)))

    def _proposals(self, frame: Frame, moving: MovingParts | None) -> Iterator[Proposal]:
        """From the whole region at every size from the effort's down, and one size up where things move."""
        region = self._region.within(frame.bounds) if self._region else frame.bounds
        halvings = max(math.ceil(math.log(frame.bounds.area / self.effort.area, 4)), 0)
        parts, allowance = [(region, range(halvings, region.height.bit_length()))], self.effort.moving_area
        for box in moving.boxes(JERSEYS.moving_share) if moving and halvings else ():
            if (cost := box.area / 4 ** (halvings - 1)) <= allowance:
                allowance -= cost
                parts.append((box.intersection(region), range(halvings - 1, halvings)))
        for box, sizes in parts:
            for each in self._proposer.propose(frame.luma[box.slices], sizes):
                yield Proposal(each.pose.transformed(1, box.x, box.y), each.probability)


def _has_changed(frame: Frame, before: Frame, box: Box) -> bool:
    return (
        cv2.norm(frame.luma[box.slices], before.luma[box.slices], cv2.NORM_L1) > JERSEYS.unchanged * box.area
    )

"""Searching frames for numbers that no track follows yet."""

import math
from collections.abc import Callable, Iterator
from functools import partial

import cv2

from detection.digits.pose import Pose
from detection.digits.proposer import Proposal, proposer
from detection.digits.reader import NumberReading
from detection.digits.spotter import spot
from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.scan.region import parse_region
from indexer.scan.trace import Reason, Trace, above, below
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
        self,
        readers: NumberReaders,
        settings: Settings,
        threads: int,
        is_behind: Callable[[], bool],
        trace: Trace,
    ) -> None:
        self._effort, self._trace = EFFORTS[settings.profile], trace
        self._readers, self._proposer, self._is_behind = readers, proposer(settings.device), is_behind
        self._region = parse_region(settings.region) if settings.region else None
        self._workers = Workers(min(threads - 1, 1), "jersey")
        self._results: dict[float, Callable[[], list[NumberReading]]] = {}
        self._last_frame: Frame | None = None

    def numbers_in(
        self, window: FrameWindow, taken_at: Callable[[float], list[Box]], is_idle: bool
    ) -> list[NumberReading]:
        """Nothing for most frames. `taken_at` gives the places that need no search at a time."""
        # Turns go by the video's own clock, so that a resumed scan searches the same frames.
        interval = self._effort.interval * (1.5 if window.frame.bounds.area > self._effort.area else 1)
        interval *= self._effort.idle_factor if is_idle else 1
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
        if other.time < frame.time and cv2.norm(frame.luma, other.luma, cv2.NORM_INF) <= JERSEYS.unchanged:
            return []
        numbers = []
        for reading in spot(partial(self._readers.read, frame), self._places(frame, other, taken)):
            least = self._effort.least_certainty ** (len(reading.number) / 2)
            if reason := below("certainty of the first reading", reading.certainty, least):
                text = reading.number if reading.presence >= JERSEYS.likely else None
                self._trace.record("jersey", "pass over", frame.time, reading.pose.box, reason, text=text)
            else:
                numbers.append(reading)
        return numbers

    def _places(self, frame: Frame, other: Frame, taken: list[Box]) -> list[Pose]:
        """Those that are worth reading, the likeliest first."""
        moving = MovingParts(frame, other) if self._effort.moving_area else None
        ranked = [
            (_place_score(frame, box, each, moving), box, each.pose)
            for each in self._proposals(frame, moving)
            if (box := each.pose.box.intersection(frame.bounds)).area
        ]
        places: list[Pose] = []
        for score, box, place in sorted(ranked, key=lambda each: -each[0].value):
            if reason := (
                (score if score.value < score.threshold else None)
                or above("places in one search", len(places) + 1, self._effort.most_places)
                or _no_news(frame, other, box, taken)
            ):
                self._trace.record("jersey", "pass over", frame.time, box, reason)
            else:
                places.append(place)
        return places

    def _proposals(self, frame: Frame, moving: MovingParts | None) -> Iterator[Proposal]:
        """From the whole region at every size from the effort's down, and one size up where things move."""
        region = self._region.within(frame.bounds) if self._region else frame.bounds
        halvings = max(math.ceil(math.log(frame.bounds.area / self._effort.area, 4)), 0)
        parts, allowance = [(region, range(halvings, region.height.bit_length()))], self._effort.moving_area
        for box in moving.boxes(JERSEYS.moving_share) if moving and halvings else ():
            if (cost := box.area / 4 ** (halvings - 1)) <= allowance:
                allowance -= cost
                parts.append((box.intersection(region), range(halvings - 1, halvings)))
        for box, sizes in parts:
            for each in self._proposer.propose(frame.luma[box.slices], sizes, self._effort.least_proposal):
                yield Proposal(each.pose.transformed(1, box.x, box.y), each.probability)


def _place_score(frame: Frame, box: Box, proposal: Proposal, moving: MovingParts | None) -> Reason:
    place = proposal.pose
    features = {
        "proposal": math.log(proposal.probability / (1.001 - proposal.probability)),
        "contrast": ramp(cv2.meanStdDev(frame.luma[box.slices])[1].item(), 5, 30),
        "size": ramp(place.height / min(frame.luma.shape), 0.02, 0.1),
        "motion": ramp(moving.share_near(place.x, place.y), 0, JERSEYS.moving_share * 3) if moving else 0,
    }
    return PLACE_SCORE.of(features)


def _no_news(frame: Frame, other: Frame, box: Box, taken: list[Box]) -> Reason | None:
    change = cv2.norm(frame.luma[box.slices], other.luma[box.slices], cv2.NORM_L1) / box.area
    stale = (
        below("change since the last search", change, JERSEYS.unchanged) if other.time < frame.time else None
    )
    return stale or above("share in text that is followed", max(map(box.share_inside, taken), default=0), 0.5)

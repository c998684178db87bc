"""Running the scheduler ahead of tracking, and giving each frame its neighbours in bounded memory."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import chain, pairwise

from detection.geometry import TextLine
from indexer.decoding.frame import Frame
from indexer.scan.finding import Finder
from indexer.scan.scheduling.scheduler import Plan, Scheduler
from indexer.scan.workers import Workers
from indexer.tracking.window import FrameWindow

# Text found by a sweep may have begun just after the previous one.
_PAST_SECONDS = 2.3
_FUTURE_SECONDS, _MOST_FUTURE_FRAMES = 0.19, 12
# These shorten the past for 1080p and larger pictures, and for 720p above 47 frames a second.
_PAST_BYTES, _LEAST_PAST_FRAMES = 150_000_000, 16


@dataclass(frozen=True, slots=True)
class Scheduled:
    frame: Frame
    plan: Plan
    swept_lines: Callable[[], list[TextLine]]
    """Waits for the sweep, if the plan has one and a worker is still on it."""


def scheduled(
    frames: Iterable[Frame], scheduler: Scheduler, finder: Finder, workers: Workers
) -> Iterator[Scheduled]:
    for frame, following in pairwise(chain(frames, [None])):
        assert frame is not None
        plan = scheduler.plan(frame, is_last=following is None)
        if plan.sweep:
            scheduler.sweeps.last_lines = workers.submit(partial(finder.lines, frame, plan.sweep))
        yield Scheduled(frame, plan, scheduler.sweeps.last_lines if plan.sweep else list)


def frames_ahead(frame: Frame) -> int:
    """How far decoding may lead tracking, so that a sweep is done by the time that its frame is reached."""
    return min(_most_past(frame) // 3, 48)


def windows(frames: Iterable[Scheduled]) -> Iterator[tuple[FrameWindow, Scheduled]]:
    past: deque[Frame] = deque()
    ahead: deque[Scheduled] = deque()
    shot_start = -math.inf

    def advance() -> tuple[FrameWindow, Scheduled]:
        nonlocal shot_start
        now = ahead.popleft()
        frame, plan = now.frame, now.plan
        while len(past) > _most_past(frame) or (len(past) > 1 and past[-1].end < frame.time - _PAST_SECONDS):
            past.pop()
        shot_start = frame.time if plan.is_cut else shot_start
        future = [later.frame for later in ahead]
        window = FrameWindow(frame, tuple(past), future, plan.is_cut, bool(plan.sweep), shot_start)
        past.appendleft(frame)
        return window, now

    for latest in frames:
        ahead.append(latest)
        while len(ahead) > _MOST_FUTURE_FRAMES or latest.frame.time - ahead[0].frame.time >= _FUTURE_SECONDS:
            yield advance()
    while ahead:
        yield advance()


def _most_past(frame: Frame) -> int:
    return max(_PAST_BYTES // (frame.luma.size + 2 * frame.blue.size), _LEAST_PAST_FRAMES)

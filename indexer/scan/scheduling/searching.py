"""Carrying out the scheduler's plans, with sweeps on threads of its own."""

from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import closing
from functools import cache, partial
from itertools import chain, pairwise

from indexer.decoding.frame import Frame
from indexer.scan.finding import Finder
from indexer.scan.moments import Searched, frames_in
from indexer.scan.prefetch import prefetched
from indexer.scan.scheduling.scheduler import Scheduler

# Decoding runs this far ahead of tracking, so that a sweep is done by the time that its frame is reached.
_AHEAD_BYTES, _LEAST_AHEAD, _MOST_AHEAD = 80_000_000, 6, 48
_MOST_DETECTOR_THREADS = 4


def searched_frames(
    frames: Iterable[Frame], make_scheduler: Callable[[Frame], Scheduler], finder: Finder, threads: int
) -> Generator[Searched, None, None]:
    """The result does not depend on the number of threads."""
    remaining = iter(frames)
    if (first := next(remaining, None)) is None:
        return
    search = partial(_search, chain([first], remaining), make_scheduler(first), finder)
    if threads == 1:
        yield from search(None)
        return
    depth = min(max(frames_in(_AHEAD_BYTES, first), _LEAST_AHEAD), _MOST_AHEAD)
    pool = ThreadPoolExecutor(min(threads, _MOST_DETECTOR_THREADS), "framedex-detect")
    try:
        with closing(prefetched(search(pool), depth)) as ahead:
            yield from ahead
    finally:
        pool.shutdown(cancel_futures=True)


def _search(
    frames: Iterable[Frame], scheduler: Scheduler, finder: Finder, pool: Executor | None
) -> Iterator[Searched]:
    for frame, following in pairwise(chain(frames, [None])):
        assert frame is not None
        plan, lines = scheduler.plan(frame, is_last=following is None), None
        if plan.sweep:
            find = partial(finder.lines, frame, plan.sweep.box, plan.sweep.scale)
            lines = scheduler.sweeps.last_lines = pool.submit(find).result if pool else cache(find)
        yield Searched(frame, plan.regions, lines, plan.is_cut)

"""Frames in, sightings out: schedule, detect, track, encode."""

from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import chain

import cv2

from indexer.decoding.frame import Frame
from indexer.scan.cores import usable_cores
from indexer.scan.encoding import Encoder
from indexer.scan.engines import Engines
from indexer.scan.finding import Finder
from indexer.scan.prefetch import prefetched
from indexer.scan.profiles import PROFILES
from indexer.scan.scheduling.budget import RegionBudget
from indexer.scan.scheduling.scheduler import Scheduler
from indexer.scan.scheduling.sweeps import passes_multiple
from indexer.scan.scripts import ScriptWatch
from indexer.scan.trace import NO_TRACE, Trace
from indexer.scan.windows import frames_ahead, scheduled, windows
from indexer.scan.workers import Workers
from indexer.settings import Settings
from indexer.tracking.chain import Chain
from storage.records import Kind, Sighting

# A scan needs a sweep or two before it sees what an uninterrupted one saw.
WARM_UP_SECONDS = 3
_MOST_REPLAY_SECONDS = 120
_MOST_DETECTOR_THREADS = 4


@dataclass(frozen=True, slots=True)
class Progress:
    frame_number: int
    time: float
    finished: tuple[Sighting, ...]
    """Those that became final since the previous report."""
    open: tuple[Sighting, ...]
    """All that have begun and are not final yet, as they stand."""
    replay_from: float
    """A scan from here finds the open sightings again: whole, or with a later start if they began earlier."""
    warnings: tuple[str, ...] = ()
    """All of this scan so far."""


def scan(
    frames: Iterable[Frame],
    settings: Settings,
    *,
    threads: int | None = None,
    is_behind: Callable[[], bool] | None = None,
    trace: Trace = NO_TRACE,
) -> Generator[Progress, None, None]:
    """Reports once for each second of video, and at the end.

    A live source gives `is_behind`; while that is true, the scan samples less. The result does not
    depend on the number of threads.
    """
    cv2.setNumThreads(1)  # Its calls here are too small to share out, and its idle workers spin.
    engines = Engines.of(settings).for_video()
    scripts = ScriptWatch(engines.quick_recognizer)
    finder = Finder.of(engines.detector, settings, trace)
    is_live, is_behind = is_behind is not None, is_behind or (lambda: False)
    threads, encoder, remaining = threads or usable_cores(), Encoder(engines.binarizer), iter(frames)
    if (frame := next(remaining, None)) is None:
        return
    # The workers are closed last: frames that await tracking still need the results of their sweeps.
    with ExitStack() as owned:
        workers = Workers(min(threads - 1, _MOST_DETECTOR_THREADS), "detect")
        owned.callback(workers.close)
        trackers = Chain(engines, finder, settings, threads, is_behind, is_live, trace)
        owned.callback(trackers.close)
        budget = RegionBudget(finder, PROFILES[settings.profile], trackers.boxes, is_behind, trace)
        ahead = scheduled(chain([frame], remaining), Scheduler(frame, settings, is_behind), finder, workers)
        if threads > 1:
            ahead = owned.enter_context(closing(prefetched(ahead, frames_ahead(frame))))
        for window, current in windows(ahead):
            frame = window.frame
            searched, swept = budget.search(frame, current.plan.regions), current.swept_lines()
            trackers.step(window, searched, swept)
            scripts.step(frame, [*searched, *swept])
            trace.show(frame)
            if passes_multiple(frame.time, frame.end, 1):
                finished, still_open = encoder.encode(*map(scripts.respelt, trackers.report(frame.end)))
                replay_from = _replay_from(frame.end, still_open, trackers.unreported_starts())
                yield Progress(frame.number, frame.end, finished, still_open, replay_from, scripts.warnings)
        last = encoder.encode(scripts.respelt(trackers.finish()))[0]
    yield Progress(frame.number, frame.end, last, (), frame.end, scripts.warnings)


def _replay_from(now: float, still_open: Iterable[Sighting], unreported_starts: Iterable[float]) -> float:
    begun = min(
        [now, *unreported_starts, *(each.start for each in still_open if each.kind is not Kind.OVERLAY)]
    )
    return float(max(int(max(begun, now - _MOST_REPLAY_SECONDS)) - WARM_UP_SECONDS, 0))

"""Frames in, sightings out: schedule, detect, track, encode."""

from collections.abc import Callable, Generator, Iterable
from contextlib import closing
from dataclasses import dataclass
from functools import partial

import cv2

from indexer.decoding.frame import Frame
from indexer.scan.cores import usable_cores
from indexer.scan.encoding import Encoder
from indexer.scan.engines import Engines
from indexer.scan.finding import Finder
from indexer.scan.moments import moments
from indexer.scan.profiles import PROFILES
from indexer.scan.scheduling.lookout import Lookout
from indexer.scan.scheduling.scheduler import Scheduler
from indexer.scan.scheduling.searching import searched_frames
from indexer.scan.scheduling.sweeps import passes_multiple
from indexer.settings import Settings
from indexer.tracking.chain import Chain
from storage.records import Kind, Sighting

# A scan needs a sweep or two before it sees what an uninterrupted one saw.
_WARM_UP_SECONDS = 3
_MOST_REPLAY_SECONDS = 120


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


def scan(
    frames: Iterable[Frame],
    settings: Settings,
    *,
    threads: int | None = None,
    is_behind: Callable[[], bool] | None = None,
) -> Generator[Progress, None, None]:
    """Reports once for each second of video, and at the end.

    A live source gives `is_behind`; while that is true, the scan samples less.
    """
    cv2.setNumThreads(1)  # Its calls here are too small to share out, and its idle workers spin.
    engines = Engines.of(settings)
    finder = Finder.of(engines.detector, settings)
    is_live, is_behind = is_behind is not None, is_behind or (lambda: False)
    make_scheduler = partial(Scheduler, settings=settings, is_behind=is_behind)
    threads = threads or usable_cores()
    chain, encoder = Chain(engines, finder, settings, threads, is_behind, is_live), Encoder(engines.binarizer)
    lookout = Lookout(finder, PROFILES[settings.profile], chain.is_tracked, is_behind)
    frame = None
    with closing(searched_frames(frames, make_scheduler, finder, threads)) as scheduled:
        for moment, searched in moments(scheduled):
            chain.step(moment, lookout.lines(searched))
            frame = moment.frame
            if passes_multiple(frame.time, frame.end, 1):
                finished, still_open = encoder.encode(*chain.report(frame.end))
                yield Progress(
                    frame.number, frame.end, finished, still_open, _replay_from(frame.end, still_open)
                )
    if frame is not None:
        yield Progress(frame.number, frame.end, encoder.encode(chain.finish())[0], (), frame.end)


def _replay_from(now: float, still_open: Iterable[Sighting]) -> float:
    begun = min((sighting.start for sighting in still_open if sighting.kind is not Kind.OVERLAY), default=now)
    return float(max(int(max(begun, now - _MOST_REPLAY_SECONDS)) - _WARM_UP_SECONDS, 0))

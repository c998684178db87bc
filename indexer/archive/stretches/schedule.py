"""Handing stretches to workers, and keeping what they report until it is joined."""

import math
import queue
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import pairwise, takewhile

from indexer.archive.jobs import Job, WorkerLostError
from indexer.archive.local import LocalPool
from indexer.archive.policy import Policy
from indexer.archive.replay import VERDICT_SECONDS
from indexer.archive.stretches import plan
from indexer.archive.stretches.scanning import Scanned, scan_stretch
from indexer.archive.stretches.stretch import Phase, Stretch
from indexer.errors import InputError
from indexer.outcomes import Outcome, Position, Status
from indexer.scan.pipeline import WARM_UP_SECONDS

# Behind a slow stretch the others wait in memory, so each worker leads it by at most this many.
_MOST_LEAD = 3
# Seconds: a scan's warm-up, and its verdict on what it saw then.
_LEAST_OVERLAP = WARM_UP_SECONDS + VERDICT_SECONDS


class Schedule:
    """The first worker is a thread, since this process has the models loaded. The others are processes."""

    def __init__(
        self, job: Job, staff: plan.Staff, start: float, duration: float, saved: Sequence[Stretch]
    ) -> None:
        """Covers all from `start` that the `saved` stretches do not."""
        self._job, self._workers = replace(job, threads=staff.threads), staff.workers
        self._duration = duration
        self.stretches: list[Stretch] = []
        """In order, and never empty. The caller takes each away when it has joined it."""
        for stretch in saved:
            if start < stretch.start:
                self.stretches += self._between(start, stretch.start, plan.LONGEST_STRETCH)
            self.stretches.append(stretch)
            start = stretch.resumes_at
        self.stretches += self._between(start, math.inf, plan.LONGEST_STRETCH)
        self._events: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()
        self._thread = ThreadPoolExecutor(1, "framedex-stretch")
        self._pool = LocalPool(staff.workers - 1, Policy().timeout, None)
        self._on_thread: Stretch | None = None
        self._in_pool: set[Stretch] = set()
        self._is_closed = threading.Event()

    def advance(self, patience: float) -> bool:
        """Keeps the workers busy and takes in their news. False if none came within so many seconds."""
        while (self._on_thread is None or self._has_idle_process) and (stretch := self._next()):
            self._begin(stretch)
        try:
            first = self._events.get(timeout=patience)
        except queue.Empty:
            return False
        for event in first, *(self._events.get() for _ in range(self._events.qsize())):
            event()
        return True

    def close(self) -> None:
        self._is_closed.set()
        self._pool.close()
        self._thread.shutdown()

    @property
    def _has_idle_process(self) -> bool:
        return len(self._in_pool) < self._workers - 1

    def _between(self, start: float, end: float, longest: float) -> list[Stretch]:
        starts = plan.starts_between(start, min(end, self._duration), self._workers, longest)
        return [Stretch(*pair) for pair in pairwise([*starts, end])]

    def _next(self) -> Stretch | None:
        """The first that waits. Failing that, the back half of the one that would end last."""
        needed = list(takewhile(lambda each: not each.is_final, self.stretches))
        waiting = (each for each in needed[: _MOST_LEAD * self._workers] if each.phase is Phase.QUEUED)
        if stretch := next(waiting, None):
            return stretch
        worthwhile = [each for each in needed if self._seconds_saved_by_halving(each) > 0]
        if not worthwhile:
            return None
        slowest = max(worthwhile, key=self._seconds_saved_by_halving)
        middle = float(round(slowest.reached + (self._left_of(slowest) - plan.SEAM) / 2))
        back, slowest.end = Stretch(middle, slowest.end), middle
        self.stretches.insert(self.stretches.index(slowest) + 1, back)
        return back

    def _left_of(self, stretch: Stretch) -> float:
        return min(stretch.end, self._duration) - stretch.reached

    def _seconds_saved_by_halving(self, stretch: Stretch) -> float:
        """Of wall time, if the other worker goes at the same pace and takes as long to get there."""
        left = self._left_of(stretch)
        if stretch.phase is not Phase.RUNNING or left < plan.LEAST_TO_HALVE:
            return 0.0
        return (left - plan.SEAM) / 2 * stretch.pace - (stretch.seconds_to_reach or 0.0)

    def _begin(self, stretch: Stretch) -> None:
        stretch.phase, job = Phase.RUNNING, replace(self._job, stretch_start=stretch.start)
        send = partial(self._on_position, stretch)

        def should_stop() -> bool:
            return stretch.is_enough or self._is_closed.is_set()

        def on_done(result: Callable[[], Outcome]) -> None:
            self._events.put(partial(self._settle, stretch, result))

        # What crashed a process must not crash this one. The lost worker's place in the pool is free.
        if self._on_thread is None and not (stretch.is_second_try and self._has_idle_process):
            self._on_thread = stretch
            future = self._thread.submit(scan_stretch, job, send, should_stop)
            future.add_done_callback(lambda done: on_done(done.result))
        else:
            self._in_pool.add(stretch)
            self._pool.submit(job, on_done, send, should_stop)

    def _on_position(self, stretch: Stretch, position: Position) -> None:
        """A stretch is over once a run that was interrupted there would resume after the next one's start.

        The least overlap lets this scan overrule what the next makes of the text that its start cuts through.
        """
        if isinstance(position, Scanned) and not stretch.is_enough:
            report, end = position.report, stretch.end
            stretch.is_enough = report.replay_from >= end and report.time >= end + _LEAST_OVERLAP
            self._events.put(partial(stretch.take, position))

    def _settle(self, stretch: Stretch, result: Callable[[], Outcome]) -> None:
        self._in_pool.discard(stretch)
        if stretch is self._on_thread:
            self._on_thread = None
        if stretch.is_enough:
            stretch.phase = Phase.HANDED_OVER
            if stretch.was_slow_to_reach:
                self._seek_less()
            return
        try:
            outcome = result()
        except WorkerLostError as error:
            self._try_again(stretch, error)
        except Exception:
            stretch.phase = Phase.FAILED
        else:
            if outcome.status is Status.INDEXED:
                stretch.phase, stretch.faults = Phase.REACHED_END, outcome.warnings
            else:
                stretch.phase = Phase.FAILED

    def _try_again(self, stretch: Stretch, error: WorkerLostError) -> None:
        """What the lost worker reported is kept, and another goes on from there."""
        if stretch.is_second_try:
            stretch.phase, stretch.error = Phase.FAILED, InputError(f"{self._job.file.path}: {error}")
        else:
            stretch.phase = Phase.HANDED_OVER
            rest = Stretch(min(stretch.resumes_at, stretch.end), stretch.end, is_second_try=True)
            self.stretches.insert(self.stretches.index(stretch) + 1, rest)

    def _seek_less(self) -> None:
        """Each worker seeks only once more. Without keyframes, every seek decodes from the start."""
        rest = list(takewhile(lambda each: each.phase is Phase.QUEUED, reversed(self.stretches)))
        if len(rest) > self._workers:
            self.stretches[-len(rest) :] = self._between(rest[-1].start, math.inf, math.inf)

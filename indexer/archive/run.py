"""One run over an archive: plan it, then hand the files to workers until all are done or time is up."""

import math
import queue
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path

from detection.errors import DetectionError
from indexer.archive.claims import MOST_ATTEMPTS, new_run, record_failure
from indexer.archive.jobs import Job, Pool, WorkerLostError
from indexer.archive.local import LocalPool
from indexer.archive.paths import is_gone
from indexer.archive.plan import Plan
from indexer.archive.policy import Policy
from indexer.errors import FAILURES, FramedexError, MachineError, UsageError, describe
from indexer.outcomes import Outcome, Report, Status, Watcher
from indexer.scan.cores import usable_cores
from indexer.settings import Options
from storage.store import Store

_TICK_SECONDS = 0.25


def ingest(
    store: Store | None,
    roots: Sequence[str],
    options: Options,
    policy: Policy,
    watcher: Watcher,
    should_stop: Callable[[], bool],
) -> Report:
    """Only a dry run can do without a store."""
    began = time.monotonic()
    deadline = began + (policy.stop_after or math.inf)
    if store and policy.scheduler:
        _check_shared(store, policy.scheduler)
    plan = Plan.of(roots, store.videos() if store else [], options, policy, should_stop)
    if store and not policy.dry_run:
        plan.apply(store)
    for notice in plan.notices:
        watcher.on_notice(notice)
    for outcome in plan.outcomes:
        watcher.on_outcome(outcome)
    outcomes, errors = [], plan.errors
    if store and plan.due and not policy.dry_run:
        run = new_run()
        job = partial(Job, db=store.location.address, run=run, force=policy.force, refresh=policy.refresh)
        watcher.on_plan({file.path: file.size for file in plan.due})
        jobs = [
            job(file=file, settings=work.settings, sidecars=work.sidecars) for file, work in plan.due.items()
        ]
        dispatcher = _Dispatcher(store, jobs, watcher)
        try:
            with closing(_pool(policy, run, watcher)) as pool:
                dispatcher.run(pool, lambda: should_stop() or time.monotonic() > deadline)
        except UsageError:
            raise
        except FAILURES as error:
            errors.append(describe(error))
        outcomes, errors = dispatcher.outcomes, errors + dispatcher.errors
    reached = {outcome.video for outcome in outcomes}
    for file, work in plan.due.items():
        if file.path not in reached:
            outcomes.append(Outcome(file.path, Status.PENDING, work.reason))
            watcher.on_outcome(outcomes[-1])
    outdated = plan.outdated - {
        each.video for each in outcomes if each.status is Status.INDEXED and not each.reason
    }
    return Report(
        (*plan.outcomes, *outcomes), tuple(dict.fromkeys(errors)), time.monotonic() - began, len(outdated)
    )


def _check_shared(store: Store, scheduler: str) -> None:
    """SQLite is safe only among the processes of one machine."""
    host = scheduler.rpartition("//")[2].rpartition(":")[0]
    if isinstance(store.location.target, Path) and host not in ("localhost", "127.0.0.1", "[::1]"):
        raise UsageError("the workers of a cluster cannot share a SQLite file: give --db a PostgreSQL URL")


def _pool(policy: Policy, run: str, watcher: Watcher) -> Pool:
    if policy.scheduler is None:
        return LocalPool(policy.jobs or usable_cores(), policy.timeout, watcher.on_position)
    from indexer.archive.cluster import ClusterPool

    return ClusterPool(policy.scheduler, policy.jobs, policy.timeout, run)


class _Dispatcher:
    def __init__(self, store: Store, jobs: Sequence[Job], watcher: Watcher) -> None:
        self.outcomes: list[Outcome] = []
        self.errors: list[str] = []
        self._store = store
        self._watcher = watcher
        self._queued = deque(jobs)
        self._running = 0
        self._is_hopeless = False
        self._done: queue.SimpleQueue[tuple[Job, Callable[[], Outcome]]] = queue.SimpleQueue()
        self._lost: dict[str, Outcome] = {}

    def run(self, pool: Pool, should_stop: Callable[[], bool]) -> None:
        try:
            while (self._queued or self._running) and not self._is_hopeless and not should_stop():
                free = pool.slots() - self._running
                for _ in range(min(free, len(self._queued))):
                    threads = pool.threads(len(self._queued) + self._running)
                    job = replace(self._queued.popleft(), threads=threads)
                    pool.submit(job, partial(self._on_done, job))
                    self._running += 1
                self._collect()
        finally:
            pool.stop()
        # With no slots left there is no worker that could answer.
        while self._running and pool.slots():
            self._collect()
        for outcome in self._lost.values():
            self._report(outcome)

    def _on_done(self, job: Job, result: Callable[[], Outcome]) -> None:
        self._done.put((job, result))

    def _collect(self) -> None:
        try:
            job, result = self._done.get(timeout=_TICK_SECONDS)
        except queue.Empty:
            return
        self._running -= 1
        try:
            outcome = self._settle(job, result)
        except DetectionError as error:
            # Folders with other settings may not need this engine.
            self.errors.append(describe(error))
            self._queued = deque(each for each in self._queued if each.settings != job.settings)
            return
        except FAILURES as error:
            self.errors.append(describe(error))
            self._is_hopeless = True
            return
        if outcome:
            self._lost.pop(job.file.path, None)
            self._report(outcome)

    def _settle(self, job: Job, result: Callable[[], Outcome]) -> Outcome | None:
        """None if the file is queued again. A crash may be the machine's fault, so it gets a second try."""
        try:
            outcome = result()
        except MachineError as error:
            cause = str(error).removeprefix(f"{job.file.path}: ")
            record_failure(self._store, job, cause, is_machines_fault=True)
            return Outcome(job.file.path, Status.FAILED, cause)
        except WorkerLostError as error:
            outcome = Outcome(job.file.path, Status.FAILED, str(error))
            if record_failure(self._store, job, str(error)) >= MOST_ATTEMPTS or job.file.path in self._lost:
                return outcome
            self._lost[job.file.path] = outcome
            self._queued.append(replace(job, force=False))
            return None
        if outcome.status is Status.MISSING and not is_gone(job.file.path):
            raise FramedexError(
                f"{job.file.path}: a worker cannot see it; mount the archive there at this path"
            )
        if outcome.status is Status.FAILED:
            record_failure(self._store, job, outcome.reason or "")
        return outcome

    def _report(self, outcome: Outcome) -> None:
        self.outcomes.append(outcome)
        self._watcher.on_outcome(outcome)

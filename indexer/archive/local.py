"""Workers on this machine."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial

from indexer.archive.jobs import Job
from indexer.archive.supervisor import dismiss, supervised
from indexer.outcomes import Outcome, Position


class LocalPool:
    def __init__(self, cores: int, timeout: float, on_position: Callable[[Position], None] | None) -> None:
        self._cores = cores
        self._timeout = timeout
        self._on_position = on_position
        self._stop = threading.Event()
        self._jobs: queue.SimpleQueue[tuple[Callable[[], Outcome], Future[Outcome]] | None] = (
            queue.SimpleQueue()
        )
        self._supervisors: list[threading.Thread] = []

    def slots(self) -> int:
        return self._cores

    def threads(self, unfinished: int) -> int:
        return max(self._cores // unfinished, 1)

    def submit(
        self,
        job: Job,
        on_done: Callable[[Callable[[], Outcome]], None],
        on_position: Callable[[Position], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        """A job may have its own `on_position` and `should_stop`, in the place of the pool's."""
        run = partial(
            supervised, job, self._timeout, should_stop or self._stop.is_set, on_position or self._on_position
        )
        future: Future[Outcome] = Future()
        future.add_done_callback(lambda done: on_done(done.result))
        self._jobs.put((run, future))
        if len(self._supervisors) < self._cores:
            self._supervisors.append(threading.Thread(target=self._supervise, daemon=True))
            self._supervisors[-1].start()

    def stop(self) -> None:
        self._stop.set()

    def close(self) -> None:
        for _ in self._supervisors:
            self._jobs.put(None)
        for supervisor in self._supervisors:
            supervisor.join()

    def _supervise(self) -> None:
        for run, future in iter(self._jobs.get, None):
            try:
                future.set_result(run())
            except Exception as error:
                future.set_exception(error)
        dismiss()

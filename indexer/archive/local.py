"""Workers on this machine."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future

from indexer.archive.jobs import Job
from indexer.archive.supervisor import dismiss, supervised
from indexer.outcomes import Outcome, Position


class LocalPool:
    def __init__(self, cores: int, timeout: float, on_position: Callable[[Position], None] | None) -> None:
        self._cores = cores
        self._timeout = timeout
        self._on_position = on_position
        self._stop = threading.Event()
        self._jobs: queue.SimpleQueue[tuple[Job, Future[Outcome]] | None] = queue.SimpleQueue()
        self._supervisors: list[threading.Thread] = []

    def slots(self) -> int:
        return self._cores

    def threads(self, unfinished: int) -> int:
        return max(self._cores // unfinished, 1)

    def submit(self, job: Job, on_done: Callable[[Callable[[], Outcome]], None]) -> None:
        future: Future[Outcome] = Future()
        future.add_done_callback(lambda done: on_done(done.result))
        self._jobs.put((job, future))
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
        for job, future in iter(self._jobs.get, None):
            try:
                future.set_result(supervised(job, self._timeout, self._stop.is_set, self._on_position))
            except Exception as error:
                future.set_exception(error)
        dismiss()

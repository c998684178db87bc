"""Workers of a Dask cluster. Each of their threads supervises one of our worker processes."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from indexer.archive.jobs import Job, WorkerLostError
from indexer.archive.supervisor import supervised
from indexer.errors import FramedexError, UsageError
from indexer.outcomes import Outcome

try:
    import distributed
except ImportError:
    raise UsageError("a scheduler needs Dask: pip install 'framedex[dask]'") from None

_SECONDS_TO_CONNECT = 10


class ClusterPool:
    def __init__(self, address: str, most_jobs: int | None, timeout: float, run: str) -> None:
        self._address = address
        self._most_jobs = most_jobs
        self._timeout = timeout
        # Dask logs a traceback for what we report in one line.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        try:
            self._client: Any = distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
        except ValueError as error:
            raise UsageError(f"{address!r} is no scheduler's address, such as tcp://host:8786") from error
        except OSError as error:
            raise FramedexError(f"cannot reach the scheduler at {address}: is it running?") from error
        self._stop = distributed.Event(f"framedex-stop-{run}", self._client)
        # Dask cancels a task as soon as nobody holds its future.
        self._futures: set[Any] = set()
        self._last_staffed = time.monotonic()

    def slots(self) -> int:
        try:
            threads: int = sum(self._client.nthreads().values())
        except Exception as error:  # A closed client raises several kinds.
            raise self._lost() from error
        if threads:
            self._last_staffed = time.monotonic()
        elif time.monotonic() - self._last_staffed > self._timeout:
            raise FramedexError(f"the scheduler at {self._address} had no worker for {self._timeout:g} s")
        return min(threads, self._most_jobs or threads)

    def threads(self, unfinished: int) -> int:
        return 1

    def submit(self, job: Job, on_done: Callable[[Callable[[], Outcome]], None]) -> None:
        try:
            future = self._client.submit(index_video, job, self._timeout, self._stop.name, pure=False)
        except Exception as error:
            raise self._lost() from error
        self._futures.add(future)
        future.add_done_callback(lambda _: on_done(partial(self._outcome, future)))

    def stop(self) -> None:
        try:
            self._stop.set()
        except Exception as error:
            raise self._lost() from error

    def close(self) -> None:
        self._client.close()

    def _outcome(self, future: Any) -> Outcome:
        self._futures.discard(future)
        try:
            result: Outcome | Exception = future.result()
        except distributed.KilledWorker as error:
            raise WorkerLostError("the Dask workers that took it died") from error
        except CancelledError as error:
            raise self._lost() from error
        if isinstance(result, Exception):
            raise result
        return result

    def _lost(self) -> FramedexError:
        return FramedexError(f"lost the scheduler at {self._address}")


def index_video(job: Job, timeout: float, stop_event: str) -> Outcome | Exception:
    """The task. It returns failures, since Dask would log a raised one with the task's arguments."""
    stop = distributed.Event(stop_event, distributed.get_client())
    try:
        return supervised(job, timeout, stop.is_set)
    except Exception as error:
        return error

"""A worker process. It reads jobs from stdin, and writes positions and outcomes to stdout, all as pickles."""

import ctypes
import os
import pickle
import queue
import signal
import sys
import threading
from typing import TYPE_CHECKING, BinaryIO

from detection.errors import DetectionError
from indexer.archive.files import File
from indexer.archive.jobs import Job
from indexer.archive.paths import is_gone
from indexer.archive.stretches.scanning import scan_stretch
from indexer.archive.warming import try_engines
from indexer.errors import FAILURES, MachineError, describe, lack_of_memory_named
from indexer.outcomes import Outcome, Position, Status
from indexer.scan.engines import Engines
from storage.database.waiting import stoppable
from storage.errors import StoppedError, UnavailableError

if TYPE_CHECKING:
    from storage.store import Store

_PR_SET_PDEATHSIG = 1


class _Worker:
    def __init__(self, replies: BinaryIO) -> None:
        self._replies = replies
        self._jobs: queue.SimpleQueue[Job] = queue.SimpleQueue()
        self._stop = threading.Event()
        self._stores: dict[str, Store] = {}

    def serve(self) -> None:
        signal.signal(signal.SIGTERM, lambda *_: self._stop.set())
        threading.Thread(target=self._listen, daemon=True).start()
        while True:
            job = self._jobs.get()
            try:
                with stoppable(self._stop.is_set), lack_of_memory_named(job.file.path):
                    self._reply(self._index(job) if job.stretch_start is None else self._scan(job))
            except StoppedError:
                self._reply(Outcome(job.file.path, Status.PAUSED))
            except FAILURES as error:
                self._reply(error)

    def _listen(self) -> None:
        """Anything but a job asks to stop the current one. The end of input means that the parent is gone."""
        try:
            while True:
                if isinstance(message := pickle.load(sys.stdin.buffer), Job):
                    self._stop.clear()
                    self._jobs.put(message)
                else:
                    self._stop.set()
        finally:
            os._exit(0)

    def _scan(self, job: Job) -> Outcome:
        """After a failure the parent scans on by itself, and so meets the cause."""
        self._reply(Position(job.file.path, 0.0, None))
        try:
            return scan_stretch(job, self._reply, self._stop.is_set)
        except Exception as error:
            return Outcome(job.file.path, Status.FAILED, describe(error))

    def _index(self, job: Job) -> Outcome:
        """Raises what would fail the next file too, and the machine's faults, which call for a new worker."""
        # A worker that only scans starts half a second sooner without the database's libraries.
        from indexer.archive.indexing import index_file
        from storage.store import Store

        if job.db not in self._stores:
            self._stores[job.db] = Store(job.db)
        self._reply(Position(job.file.path, 0.0, None))
        waiting = Outcome(job.file.path, Status.WAITING, "changed during the run")

        def should_stop() -> bool:
            return self._stop.is_set() or job.file.has_changed()

        try:
            if File.at(job.file.path) != job.file:
                return waiting
            with lack_of_memory_named(job.file.path):
                outcome = index_file(self._stores[job.db], job, self._reply, should_stop)
        except (UnavailableError, StoppedError):
            raise
        except Exception as error:
            if isinstance(error, DetectionError):
                try_engines(Engines.of(job.settings))
            if is_gone(job.file.path):
                return Outcome(job.file.path, Status.MISSING, "vanished during the run")
            if isinstance(error, MachineError):
                raise
            if job.file.size and job.file.has_changed():
                return waiting
            return Outcome(job.file.path, Status.FAILED, describe(error).removeprefix(f"{job.file.path}: "))
        return waiting if outcome.status is Status.PAUSED and job.file.has_changed() else outcome

    def _reply(self, message: object) -> None:
        try:
            pickle.dump(message, self._replies)
            self._replies.flush()
        except BrokenPipeError:
            os._exit(0)


def main() -> None:
    if sys.platform == "linux":
        # Works even while a hung library keeps our own threads from running.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    # Whatever a library prints must not land among the pickles.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    _Worker(replies).serve()

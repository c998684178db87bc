"""Run a job in a child process, so that a crash or a hang costs one file and not the run."""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, cast

from indexer.archive.jobs import Job, WorkerLostError
from indexer.archive.launcher import NO_MEMORY_EXIT_CODE
from indexer.errors import NO_MEMORY, FramedexError
from indexer.outcomes import Outcome, Position, Status

_TICK_SECONDS = 0.25
# A worker looks for a stop once for each second of video. Service managers allow 10 s or more.
_SECONDS_TO_STOP = 8.0
# Loading the libraries is no file's fault, however short the timeout.
_SECONDS_TO_START = 120.0

_threads = threading.local()


def supervised(
    job: Job,
    timeout: float,
    should_stop: Callable[[], bool],
    on_position: Callable[[Position], None] | None = None,
) -> Outcome:
    """Each calling thread keeps its own worker, with the models loaded, from one job to the next."""
    child: Child | None = getattr(_threads, "child", None)
    if child is None or not child.is_alive():
        child = _threads.child = Child()
    return child.run(job, timeout, should_stop, on_position)


def dismiss() -> None:
    """End this thread's worker."""
    if child := vars(_threads).pop("child", None):
        child.end()


class Child:
    def __init__(self) -> None:
        if hasattr(signal, "pthread_sigmask"):
            # The child inherits this. Ctrl-C reaches the whole group, and the parent alone should act on it.
            signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "indexer.archive.launcher"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
        )
        self._requests = cast(IO[bytes], self._process.stdin)
        self._replies: queue.SimpleQueue[object] = queue.SimpleQueue()
        self._has_started = False
        threading.Thread(target=self._listen, daemon=True).start()

    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(
        self,
        job: Job,
        timeout: float,
        should_stop: Callable[[], bool],
        on_position: Callable[[Position], None] | None,
    ) -> Outcome:
        self._send(job)
        # Counted in ticks, not read from a clock, so that time spent suspended is no hang.
        patience = timeout if self._has_started else max(timeout, _SECONDS_TO_START)
        is_stopping = False
        while patience > 0:
            if not is_stopping and should_stop():
                self._send("stop")
                patience, is_stopping = _SECONDS_TO_STOP, True
            try:
                reply = self._replies.get(timeout=_TICK_SECONDS)
            except queue.Empty:
                patience -= _TICK_SECONDS
                continue
            if isinstance(reply, Outcome):
                return reply
            if isinstance(reply, Exception):
                self.end()  # A claim that it could not give back lapses with it.
                raise reply
            if reply is None:
                break
            self._has_started = True
            patience = patience if is_stopping else timeout
            if on_position and isinstance(reply, Position):
                on_position(reply)
        code = self.end()
        if is_stopping or should_stop():
            return Outcome(job.file.path, Status.PAUSED)
        if not self._has_started and code is not None and code > 0:
            cause = NO_MEMORY if code == NO_MEMORY_EXIT_CODE else f"exit code {code}"
            raise FramedexError(f"a worker process could not start ({cause})")
        raise WorkerLostError(_crash(code) if patience > 0 else f"hung: no progress for {timeout:g} s")

    def end(self) -> int | None:
        self._process.kill()
        with suppress(OSError):
            self._requests.close()
        # A process that waits on a dead file server cannot even be killed.
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_SECONDS_TO_STOP)
        return self._process.returncode

    def _send(self, message: object) -> None:
        with suppress(BrokenPipeError):  # The listener reports the death.
            pickle.dump(message, self._requests)
            self._requests.flush()

    def _listen(self) -> None:
        with cast(IO[bytes], self._process.stdout) as replies:
            try:
                with suppress(EOFError, pickle.UnpicklingError):
                    while True:
                        self._replies.put(pickle.load(replies))
            finally:
                self._replies.put(None)


def _crash(code: int | None) -> str:
    if code is None or code >= 0:
        return f"crashed its worker, with exit code {code}"
    hint = ", perhaps for lack of memory" if -code == signal.SIGKILL else ""
    return f"crashed its worker: {signal.strsignal(-code)}{hint}"

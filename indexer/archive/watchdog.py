"""Asking a file system that may never answer, as a network mount does when its server is gone."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

Result = TypeVar("Result")

_TICK_SECONDS = 0.25
_threads = threading.local()


class HungError(Exception):
    def __init__(self, path: str) -> None:
        self.path = path


@dataclass(eq=False)
class _Request:
    path: str


@dataclass
class _Watch:
    request: _Request | None = None
    is_abandoned: bool = False


@contextmanager
def reaching(path: str) -> Iterator[None]:
    """Marks a block that waits for the file system at this path. Outside `watched` it does nothing."""
    watch: _Watch = getattr(_threads, "watch", None) or _Watch()
    if watch.is_abandoned:
        raise HungError(path)
    outer, watch.request = watch.request, _Request(path)
    try:
        yield
    finally:
        watch.request = outer and _Request(outer.path)


def watched(work: Callable[[], Result], timeout: float, should_stop: Callable[[], bool]) -> Result | None:
    """None after a stop. Raises `HungError` if one `reaching` block outlasts the timeout.

    The work must change nothing. A thread that waits in the kernel cannot be ended, so it is left behind, and
    ends at its next request.
    """
    watch, future = _Watch(), Future[Result]()

    def run() -> None:
        _threads.watch = watch
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, name="framedex-plan", daemon=True).start()
    request, waited = None, 0.0
    try:
        while not wait([future], _TICK_SECONDS).done:
            if should_stop():
                return None
            # Counted in ticks, not read from a clock, so that time spent suspended is no hang.
            earlier, request = request, watch.request
            waited = waited + _TICK_SECONDS if request is earlier else 0.0
            if request and waited >= timeout:
                raise HungError(request.path)
        return future.result()
    finally:
        watch.is_abandoned = True

"""Threads that work ahead of the tracking loop."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

Result = TypeVar("Result")


class Workers:
    """With no threads, a job runs when its result is first asked for. The owner closes it after the last."""

    def __init__(self, threads: int, name: str) -> None:
        self._pool = ThreadPoolExecutor(threads, f"framedex-{name}") if threads else None

    def submit(self, job: Callable[[], Result]) -> Callable[[], Result]:
        return self._pool.submit(job).result if self._pool else cache(job)

    def close(self) -> None:
        if self._pool:
            self._pool.shutdown(cancel_futures=True)

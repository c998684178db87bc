"""The work that a run hands out, and the places that do it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Protocol

from indexer.archive.files import File
from indexer.archive.sidecars import Sidecars
from indexer.outcomes import Outcome
from indexer.settings import Settings


@dataclass(frozen=True, slots=True, kw_only=True)
class Job:
    file: File
    settings: Settings
    db: str = field(repr=False)
    """May hold a password."""
    run: str
    sidecars: Sidecars = None
    force: bool = False
    refresh: bool = False
    threads: int | None = None
    workers: int | None = None
    """The most stretches of the file to scan at once. By default, what its cores and the memory allow."""
    stretch_start: float | None = None
    """Only scan from here until told to stop, and store nothing."""


class WorkerLostError(Exception):
    """A worker crashed or hung, and so could not record what went wrong."""


class Pool(Protocol):
    def slots(self) -> int:
        """How many jobs can run at once, just now."""

    def threads(self, unfinished: int) -> int:
        """The cores that a job may use while so many files are unfinished."""

    def submit(self, job: Job, on_done: Callable[[Callable[[], Outcome]], None]) -> None:
        """`on_done` is called, on any thread, with a function that returns the outcome or raises."""

    def stop(self) -> None:
        """Ask running jobs to save a checkpoint and end."""

    def close(self) -> None: ...

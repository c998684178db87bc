"""The choices that decide how folders are ingested."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from indexer.errors import UsageError

# Each worker takes hundreds of megabytes, so a larger number is a slip of the finger.
_MOST_JOBS = 1024


@dataclass(frozen=True, slots=True, kw_only=True)
class Policy:
    """Times are in seconds. Raises `UsageError` for a choice that makes no sense."""

    include: Sequence[str] = ()
    """Globs that take the place of the usual extensions."""
    exclude: Sequence[str] = ()
    jobs: int | None = None
    """Files at once, with a core each. By default, all cores or all threads of the cluster."""
    scheduler: str | None = None
    """The address of a Dask scheduler."""
    settle: float = 2.0
    """How long a file must have been left alone."""
    timeout: float = 600.0
    """How long a worker, or the look at the folders, may go without progress."""
    stop_after: float | None = None
    prune: bool = False
    confirm_prune: bool = False
    """Prune even a large share of a folder."""
    refresh: bool = False
    """Read again what an older engine read."""
    retry: bool = False
    """Try the files that were given up."""
    force: bool = False
    dry_run: bool = False

    def __post_init__(self) -> None:
        for name in ("include", "exclude"):
            if isinstance(globs := getattr(self, name), str):
                object.__setattr__(self, name, (globs,))
        check_process_count("jobs", self.jobs)
        if not 0 <= self.settle < math.inf:
            raise UsageError(f"the time to settle cannot be {self.settle:g} s")
        if self.confirm_prune and not self.prune:
            raise UsageError("there is no prune to confirm: add --prune")
        if not self.timeout > 0:
            raise UsageError(f"the timeout must be above 0, not {self.timeout:g} s")
        if self.stop_after is not None and not self.stop_after > 0:
            raise UsageError(f"the time to stop after must be above 0, not {self.stop_after:g} s")


def check_process_count(name: str, count: int | None) -> None:
    if count is not None and not 1 <= count <= _MOST_JOBS:
        raise UsageError(f"the number of {name} must be from 1 to {_MOST_JOBS}, not {count}")

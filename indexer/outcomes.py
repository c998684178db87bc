"""What indexing reports: how far it has come, what became of each file, and the sum of a run."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum


class Status(StrEnum):
    INDEXED = "indexed"
    UNCHANGED = "unchanged"
    MOVED = "moved"
    WAITING = "waiting"
    """Still being written."""
    BUSY = "busy"
    """Another run is indexing it."""
    PAUSED = "paused"
    """Stopped at a checkpoint."""
    PENDING = "pending"
    """Due, but not begun: the run was dry, or ended first."""
    FAILED = "failed"
    GIVEN_UP = "given_up"
    """Failed too often in earlier runs to be tried again."""
    MISSING = "missing"
    PRUNED = "pruned"


@dataclass(frozen=True, slots=True)
class Position:
    """How many seconds of one video have been scanned, in one pass or in all its stretches together."""

    video: str
    time: float
    duration: float | None


@dataclass(frozen=True, slots=True)
class Outcome:
    video: str
    status: Status
    reason: str | None = None
    sightings: int = 0
    """All that the video now has."""
    video_seconds: float = 0.0
    """How much video this run indexed."""
    wall_seconds: float = 0.0
    resumed_from: float | None = None
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Report:
    outcomes: tuple[Outcome, ...]
    errors: tuple[str, ...]
    """Failures that belong to no one file: a folder that cannot be listed, a database that went away."""
    wall_seconds: float
    outdated: int = 0
    """How many of the files still have rows that an older engine read."""

    @property
    def counts(self) -> dict[Status, int]:
        counted = Counter(outcome.status for outcome in self.outcomes)
        return {status: counted[status] for status in Status}

    @property
    def succeeded(self) -> bool:
        return not self.errors and not self.counts[Status.FAILED]


class Watcher:
    """Follows a run. Override what you need; `on_position` may be called from several threads."""

    def on_plan(self, sizes: Mapping[str, int]) -> None:
        """The files that `ingest` is about to index, with their sizes in bytes."""

    def on_position(self, position: Position) -> None:
        """About once for each second of video, except on a cluster."""

    def on_notice(self, text: str) -> None:
        """When a live source or its database connects or drops, or a prune spares videos."""

    def on_outcome(self, outcome: Outcome) -> None:
        """Once for each file."""

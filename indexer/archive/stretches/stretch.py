"""A stretch as the joining process knows it, and as a checkpoint keeps it."""

from base64 import b64decode, b64encode
from collections import deque
from dataclasses import asdict, dataclass, field, replace
from enum import Enum, auto
from typing import Any

from indexer.archive.stretches.scanning import Scanned
from indexer.scan.pipeline import Progress
from storage.records import Kind, Sighting, Waypoint
from storage.videos import Json

_PICTURES = "chip", "binarized_chip"


class Phase(Enum):
    QUEUED = auto()
    RUNNING = auto()
    HANDED_OVER = auto()
    """The next stretch goes on from its last report."""
    REACHED_END = auto()
    FAILED = auto()


@dataclass(eq=False)
class Stretch:
    start: float
    end: float
    """Where the next begins. The scan goes on a little beyond it."""
    phase: Phase = Phase.QUEUED
    reports: deque[Progress] = field(default_factory=deque)
    """Those that are not joined yet."""
    latest: Progress | None = None
    faults: tuple[str, ...] = ()
    is_enough: bool = False
    """Set on its worker's thread, as soon as the next stretch can take over."""
    seconds_to_reach: float | None = None
    """Wall time until the first report, like `seconds_scanning` since then."""
    seconds_scanning: float = 0.0
    is_second_try: bool = False
    error: Exception | None = None
    """What the run ends with when it gets here."""

    @property
    def reached(self) -> float:
        return self.latest.time if self.latest else self.start

    @property
    def resumes_at(self) -> float:
        return max(self.latest.replay_from, self.start) if self.latest else self.start

    @property
    def is_final(self) -> bool:
        """Whether the stretches after it are of no use."""
        return self.phase in (Phase.REACHED_END, Phase.FAILED)

    @property
    def pace(self) -> float:
        """Wall seconds for a second of video."""
        return self.seconds_scanning / max(self.reached - self.start, 1)

    @property
    def was_slow_to_reach(self) -> bool:
        return (self.seconds_to_reach or 0.0) > self.seconds_scanning

    def take(self, scanned: Scanned) -> None:
        self.reports.append(scanned.report)
        self.latest, self.faults = scanned.report, scanned.faults
        if self.seconds_to_reach is None:
            self.seconds_to_reach = scanned.wall_seconds
        self.seconds_scanning = scanned.wall_seconds - self.seconds_to_reach

    def as_json(self) -> Json:
        """Its unjoined reports, of which it must have some, as one."""
        finished = [each for report in self.reports for each in report.finished]
        report = asdict(replace(self.reports[-1], finished=(), open=())) | {
            "finished": list(map(_as_json, finished)),
            "open": list(map(_as_json, self.reports[-1].open)),
        }
        return {"start": self.start, "faults": self.faults, "report": report}

    @classmethod
    def from_json(cls, saved: Json) -> "Stretch":
        fields = saved["report"]
        sightings = {name: tuple(map(_from_json, fields[name])) for name in ("finished", "open")}
        report = Progress(**fields | sightings | {"warnings": tuple(fields["warnings"])})
        return cls(
            saved["start"], report.time, Phase.HANDED_OVER, deque([report]), report, tuple(saved["faults"])
        )


def _as_json(sighting: Sighting) -> Json:
    return asdict(sighting) | {name: b64encode(getattr(sighting, name)).decode() for name in _PICTURES}


def _from_json(saved: Json) -> Sighting:
    typed: dict[str, Any] = {name: b64decode(saved[name]) for name in _PICTURES}
    typed |= {name: tuple(saved[name]) for name in ("box", "line_breaks")}
    typed |= {"kind": Kind(saved["kind"]), "path": tuple(Waypoint(*point) for point in saved["path"])}
    return Sighting(**{**saved, **typed})

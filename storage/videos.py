"""What the index knows of a video."""

import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import Any, NamedTuple

Json = Mapping[str, Any]


class State(StrEnum):
    WAITING = "waiting"
    """Not begun, or interrupted."""
    INDEXING = "indexing"
    DONE = "done"
    FAILED = "failed"


class DateSource(StrEnum):
    RECORDING = "recording"
    """Its tags, or a broadcast's time signal."""
    NAME = "name"
    FILE_TIME = "file_time"
    """When the file was last written, less the video's length."""
    CLOCK = "clock"
    """This machine's, for a live source."""


class Download(NamedTuple):
    """Names a video that is a file on a web server."""

    address: str
    """Without secrets, so several files may share it."""
    digest: bytes
    """Of the whole address."""


class FileStamp(NamedTuple):
    """Tells whether a file has changed, and knows it again after a move."""

    size: int
    mtime_ns: int
    fingerprint: str | None = None


class SubtitleFile(NamedTuple):
    """A file beside a video, as it was when its cues were stored. One that could not be read has no size."""

    size: int | None
    mtime_ns: int | None
    warnings: tuple[str, ...]


def subtitle_files_in(stored: Json | None) -> dict[str, SubtitleFile]:
    return {
        name: SubtitleFile(size, mtime_ns, tuple(warnings))
        for name, (size, mtime_ns, warnings) in (stored or {}).items()
    }


class Holder(NamedTuple):
    """Who has claimed a video."""

    owner: str
    """As the worker named itself: its host, process id and process start."""
    silent_for: float
    """Seconds since its last sign of life, by the database's clock."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Metadata:
    width: int
    """As displayed, like `height`."""
    height: int
    rate: float
    duration: float | None = None
    codec: str = ""
    container: str = ""
    is_interlaced: bool = False
    recorded_at: datetime | None = None
    """The wall clock at time 0."""
    timecode: str | None = None
    """Of the first frame: `HH:MM:SS:FF`, or `HH:MM:SS;FF` for drop-frame."""
    program: int | None = None
    first_time: float = 0.0
    """When the first frame is shown. Sound may begin earlier."""

    @property
    def is_drop_frame(self) -> bool:
        return ";" in (self.timecode or "")


@dataclass(frozen=True, slots=True, kw_only=True)
class Video:
    id: int
    path: str
    """Bytes that are not UTF-8 stand as in `os.fsdecode`. For a stream, its address without secrets."""
    is_live: bool
    state: State
    error: str | None
    attempts: int
    """Failures in a row on this content with these settings."""
    is_missing: bool
    holder: Holder | None
    file: FileStamp | None
    """As of the latest attempt, like `settings`."""
    settings: Json | None
    metadata: Metadata | None
    """Of the sightings that can be searched, like the fields below."""
    warnings: tuple[str, ...]
    sightings: int
    position: float
    """How many seconds have been indexed."""
    indexed_at: datetime | None
    engine: int | None = None
    """The version of the engine that read it."""
    date: datetime | None = None
    """When the recording began, as the filters by date take it."""
    date_source: DateSource | None = None
    file_system: str | None = None
    """The one on which its file was last seen."""
    is_spared: bool = False
    """It vanished with much of its folder, and is pruned only if the user confirms it."""
    subtitle_files: Mapping[str, SubtitleFile] = field(default_factory=dict)
    """By their names, which are also those of their tracks."""

    @property
    def is_local(self) -> bool:
        """Whether it is a file, rather than a live source or a download."""
        return not self.is_live and not self.path.startswith(("http://", "https://"))

    @property
    def name(self) -> str:
        return self.path if self.is_live else self.path.rpartition(os.sep)[2]

    def to_json(self) -> dict[str, Any]:
        metadata = asdict(self.metadata) if self.metadata else dict.fromkeys(Metadata.__dataclass_fields__)
        return {
            "id": self.id,
            "video": self.path,
            "state": self.state.value,
            "error": self.error,
            "attempts": self.attempts,
            "warnings": list(self.warnings),
            "is_missing": self.is_missing,
            "is_live": self.is_live,
            "sightings": self.sightings,
            "position": round(self.position, 3),
            "size": self.file.size if self.file else None,
            **metadata,
            "recorded_at": iso(metadata["recorded_at"]),
            "date": iso(self.date),
            "date_source": self.date_source and self.date_source.value,
            "indexed_at": iso(self.indexed_at),
            "engine": self.engine,
            "settings": self.settings,
        }


def iso(moment: datetime | None) -> str | None:
    return moment.isoformat(timespec="milliseconds") if moment else None

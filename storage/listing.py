"""Reading videos from their tables."""

import fnmatch
import hashlib
import os
import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import ColumnElement, Connection, RowMapping, false, select

from storage.database.database import now
from storage.schema import generations, videos
from storage.videos import FileStamp, Holder, Metadata, State, Video

VideoKey = int | str | os.PathLike[str]
"""A video's id, or a file's path as it was stored."""

_METADATA = tuple(Metadata.__dataclass_fields__)
_SHOWN = ("position", "warnings", "sighting_count", "finished_at", *_METADATA)
_VIDEOS = select(
    videos, generations.c.id.label("generation"), *(generations.c[name] for name in _SHOWN)
).outerjoin(generations, (generations.c.video_id == videos.c.id) & generations.c.is_shown)


def is_id(number: int) -> bool:
    """Ids come from URLs, and a driver raises on one that overflows."""
    return 0 <= number < 2**63


def path_columns(path: str | os.PathLike[str]) -> dict[str, bytes]:
    encoded = os.fsencode(path)
    return {"path": encoded, "path_hash": hashlib.sha256(encoded).digest()}


def is_video(key: VideoKey) -> ColumnElement[bool]:
    if isinstance(key, int):
        return videos.c.id == key if is_id(key) else false()
    return videos.c.path_hash == path_columns(key)["path_hash"]


def path_matcher(patterns: Iterable[str]) -> Callable[[bytes], bool]:
    """A glob matches the whole path, any tail of it, or a folder on it, whatever the letter case.

    It also stands for itself, since brackets are common in the names of videos.
    """
    forms: set[str] = set()
    for pattern in patterns:
        bare = unicodedata.normalize("NFC", pattern).removeprefix("./").rstrip("/")
        for glob in (bare, bare.replace("[", "[[]")):
            forms.update(
                fnmatch.translate(f"{head}{glob}{tail}") for head in ("", "*/") for tail in ("", "/*")
            )
    matches = re.compile("|".join(forms), re.IGNORECASE).match
    return lambda path: bool(matches(unicodedata.normalize("NFC", os.fsdecode(path))))


def read_videos(connection: Connection, *which: ColumnElement[bool]) -> list[Video]:
    clock = now(connection)
    return [_video(row, clock) for row in connection.execute(_VIDEOS.where(*which)).mappings()]


def videos_showing(connection: Connection, generation_ids: Iterable[int]) -> dict[int, Video]:
    """By generation. A generation that is not shown has no entry."""
    clock = now(connection)
    rows = connection.execute(_VIDEOS.where(generations.c.id.in_(list(generation_ids)))).mappings()
    return {row["generation"]: _video(row, clock) for row in rows}


def _video(row: RowMapping, clock: float) -> Video:
    return Video(
        id=row["id"],
        path=os.fsdecode(row["path"]),
        is_live=row["path_hash"] is None,
        state=State(row["state"]),
        error=row["error"],
        attempts=row["attempts"],
        is_missing=row["is_missing"],
        holder=Holder(row["claim_owner"], clock - row["heartbeat"]) if row["claim_token"] else None,
        file=None if row["size"] is None else FileStamp(row["size"], row["mtime_ns"], row["fingerprint"]),
        settings=row["settings"],
        metadata=None if row["generation"] is None else _metadata(row),
        warnings=tuple(row["warnings"] or ()),
        sightings=row["sighting_count"] or 0,
        position=row["position"] or 0.0,
        indexed_at=_moment(row["finished_at"]),
    )


def _metadata(row: RowMapping) -> Metadata:
    fields: dict[str, Any] = {name: row[name] for name in _METADATA}
    return Metadata(**fields | {"recorded_at": _moment(row["recorded_at"])})


def _moment(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)

"""Reading videos from their tables."""

import fnmatch
import hashlib
import os
import re
import unicodedata
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, RowMapping, Select, false, select

from storage.database.database import is_among, now, older_format
from storage.schema import as_of, generations, videos
from storage.videos import DateSource, Download, FileStamp, Holder, Metadata, State, Video, subtitle_files_in

VideoKey = int | str | os.PathLike[str] | Download
"""A video's id, or its path or address as it was stored."""

_METADATA = tuple(Metadata.__dataclass_fields__)
_SHOWN = (
    "position",
    "warnings",
    "sighting_count",
    "finished_at",
    "engine",
    "date",
    "date_source",
    "subtitle_files",
    *_METADATA,
)


@cache
def _select_videos(revision: str | None) -> Select[Any]:
    columns = as_of(revision, (*videos.c, *(generations.c[name] for name in _SHOWN)))
    is_shown = (generations.c.video_id == videos.c.id) & generations.c.is_shown
    return select(*columns, generations.c.id.label("generation")).select_from(
        videos.outerjoin(generations, is_shown)
    )


def is_id(number: int) -> bool:
    """Ids come from URLs, and a driver raises on one that overflows."""
    return 0 <= number < 2**63


def path_columns(path: str | os.PathLike[str] | Download) -> dict[str, bytes]:
    if isinstance(path, Download):
        return {"path": os.fsencode(path.address), "path_hash": path.digest}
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
    return [video for _, video in _read(connection, *which)]


def videos_showing(connection: Connection, generation_ids: Iterable[int]) -> dict[int, Video]:
    """By generation. A generation that is not shown has no entry."""
    return dict(_read(connection, is_among(connection, generations.c.id, generation_ids)))


def _read(connection: Connection, *which: ColumnElement[bool]) -> list[tuple[int, Video]]:
    """Each with its generation."""
    rows = connection.execute(_select_videos(older_format(connection)).where(*which)).mappings().all()
    clock = now(connection) if any(row["claim_token"] for row in rows) else 0
    return [(row["generation"], _video(row, clock)) for row in rows]


def _video(row: RowMapping, clock: float) -> Video:
    subtitle_files = subtitle_files_in(row["subtitle_files"])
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
        warnings=(
            *(row["warnings"] or ()),
            *(each for file in subtitle_files.values() for each in file.warnings),
        ),
        sightings=row["sighting_count"] or 0,
        position=row["position"] or 0.0,
        indexed_at=_moment(row["finished_at"]),
        engine=None if row["generation"] is None else row["engine"],
        date=_moment(row["date"]) if row["date_source"] else None,
        date_source=DateSource(row["date_source"]) if row["date_source"] else None,
        file_system=row["file_system"],
        is_spared=row["is_missing"] and row["is_spared"],
        subtitle_files=subtitle_files,
    )


def _metadata(row: RowMapping) -> Metadata:
    fields: dict[str, Any] = {name: row[name] for name in _METADATA}
    return Metadata(**fields | {"recorded_at": _moment(row["recorded_at"])})


def _moment(seconds: float | None) -> datetime | None:
    return None if seconds is None else datetime.fromtimestamp(seconds, UTC)

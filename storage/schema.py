"""The tables. A change here needs a revision in `migrations/`; a test compares the two."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    ColumnElement,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    false,
    literal,
    text,
)
from sqlalchemy.types import UserDefinedType

REVISION = "framedex_0005"

# A sighting's id is its generation's id followed by this many bits of a serial number. So a video is one
# range of the text index, and 33 million generations fit under the 2**53 that JavaScript counts exactly.
SERIAL_BITS = 28
ALL_IDS = range(2**62)
# PostgreSQL's text indexes also file each row under its id without these bits, so that a search can keep to
# a section of 256 successive generations.
SECTION_BITS, SECTIONS_SINCE = 36, "framedex_0005"


def id_range(generation: int) -> range:
    return range(generation << SERIAL_BITS, (generation + 1) << SERIAL_BITS)


class _Tokens(UserDefinedType[str]):
    """PostgreSQL's `tsvector`, declared here because importing its dialect would slow every start."""

    cache_ok = True

    def get_col_spec(self, **_: object) -> str:
        return "TSVECTOR"


# Only a key declared INTEGER is SQLite's row id.
_Id = BigInteger().with_variant(Integer, "sqlite")
_Json = JSON(none_as_null=True)
_TokenList = Text().with_variant(_Tokens(), "postgresql")

tables = MetaData()


def _since(revision: str, before: object) -> dict[str, object]:
    """Marks a column that older formats lack, with its value in an index that cannot be upgraded."""
    return {"since": revision, "before": before}


def as_of(revision: str | None, columns: Iterable[Column[Any]]) -> list[ColumnElement[Any]]:
    """In an index that stays at an older revision, constants take the place of the younger columns."""
    return [
        literal(column.info["before"], column.type).label(column.name)
        if revision and column.info.get("since", "") > revision
        else column
        for column in columns
    ]


# Moments are seconds since 1970 throughout.
videos = Table(
    "videos",
    tables,
    Column("id", _Id, primary_key=True),
    Column("path", LargeBinary, nullable=False),
    # A path can be too long for PostgreSQL to index. Null for a stream, which has a row for each run.
    Column("path_hash", LargeBinary),
    Column("state", Text, nullable=False),
    Column("error", _Json),
    Column("attempts", Integer, nullable=False),
    Column("is_missing", Boolean, nullable=False),
    Column("size", BigInteger),
    Column("mtime_ns", BigInteger),
    Column("fingerprint", Text),
    Column("settings", _Json),
    Column("claim_token", Text),
    Column("claim_owner", Text),
    Column("heartbeat", Double),
    Column("file_system", Text, info=_since("framedex_0002", None)),
    Column("is_spared", Boolean, nullable=False, server_default=false(), info=_since("framedex_0002", False)),
    Index("videos_by_path", "path_hash", unique=True),
    Index("videos_by_size", "size"),
    sqlite_autoincrement=True,
)

# One pass over a video. Searches see the generation that is shown while the next one is being written.
generations = Table(
    "generations",
    tables,
    Column("id", _Id, primary_key=True),
    Column("video_id", _Id, ForeignKey("videos.id"), nullable=False),
    Column("is_shown", Boolean, nullable=False),
    # The best guess at when the recording began. `date_source` says what it rests on.
    Column("date", Double, nullable=False),
    Column("position", Double, nullable=False),
    Column("width", Integer, nullable=False),
    Column("height", Integer, nullable=False),
    Column("rate", Double, nullable=False),
    Column("duration", Double),
    Column("codec", Text, nullable=False),
    Column("container", Text, nullable=False),
    Column("is_interlaced", Boolean, nullable=False),
    Column("recorded_at", Double),
    Column("timecode", Text),
    Column("program", Integer),
    Column("fingerprint", Text),
    Column("settings", _Json),
    Column("warnings", _Json),
    Column("checkpoint", _Json),
    Column("sighting_count", Integer, nullable=False),
    Column("next_serial", Integer, nullable=False),
    Column("finished_at", Double),
    Column("engine", Integer, nullable=False, server_default="1", info=_since("framedex_0002", 1)),
    Column("first_time", Double, nullable=False, server_default="0", info=_since("framedex_0002", 0.0)),
    Column("date_source", Text, info=_since("framedex_0002", None)),
    # By name, the size, time and warnings of each subtitle file that was read from beside the video.
    Column("subtitle_files", _Json, info=_since("framedex_0003", None)),
    Index("generations_by_video", "video_id"),
    Index("generations_by_date", "date"),
    sqlite_autoincrement=True,
)

# The partial indexes have these conditions on PostgreSQL too. Only the migrations say so, since a
# `postgresql_` option here would import that dialect at every start.
IS_JERSEY = text("kind = 'jersey'")
IS_PROVISIONAL = text("is_provisional")
LASTING_SECONDS = 20
IS_LASTING = text(f"end_time - start_time > {LASTING_SECONDS}")

sightings = Table(
    "sightings",
    tables,
    Column("id", _Id, primary_key=True, autoincrement=False),
    Column("generation_id", _Id, ForeignKey("generations.id"), nullable=False),
    Column("text", Text, nullable=False),
    Column("kind", Text, nullable=False),
    Column("start_time", Double, nullable=False),
    Column("end_time", Double, nullable=False),
    Column("best_time", Double, nullable=False),
    Column("first_frame", BigInteger, nullable=False),
    Column("last_frame", BigInteger, nullable=False),
    Column("x", Integer, nullable=False),
    Column("y", Integer, nullable=False),
    Column("width", Integer, nullable=False),
    Column("height", Integer, nullable=False),
    Column("confidence", Double, nullable=False),
    Column("text_colour", Text),
    Column("background_colour", Text),
    Column("colour_name", Text),
    Column("path", _Json),
    # The ids of the lines on which this text goes on: those below it, or the next cue of its track.
    Column("lines_below", _Json),
    Column("is_provisional", Boolean, nullable=False),
    Column("track", Text, info=_since("framedex_0003", None)),
    Column("language", Text, info=_since("framedex_0003", None)),
    Column("line_breaks", _Json, info=_since("framedex_0003", None)),
    Index("sightings_by_time", "generation_id", "start_time"),
    # What is on screen at a moment either began just before it, or is in this index.
    Index(
        "lasting_sightings",
        "generation_id",
        "end_time",
        "start_time",
        sqlite_where=IS_LASTING,
    ),
    Index("provisional_sightings", "generation_id", sqlite_where=IS_PROVISIONAL),
    Index(
        "jersey_sightings",
        "generation_id",
        "text",
        "colour_name",
        sqlite_where=IS_JERSEY,
    ),
)

chips = Table(
    "chips",
    tables,
    Column("id", _Id, ForeignKey("sightings.id"), primary_key=True, autoincrement=False),
    Column("chip", LargeBinary, nullable=False),
    Column("binarized_chip", LargeBinary, nullable=False),
)

# What the text index covers: FTS5's `token_index` on SQLite, a GIN index of that name on PostgreSQL.
sighting_tokens = Table(
    "sighting_tokens",
    tables,
    Column("id", _Id, ForeignKey("sightings.id"), primary_key=True, autoincrement=False),
    Column("tokens", _TokenList, nullable=False),
)

# The words of lines that are on screen together, under a text index of their own named `screen_index`.
screens = Table(
    "screens",
    tables,
    Column("id", _Id, primary_key=True, autoincrement=False),
    # Their serial numbers, with spaces between.
    Column("lines", Text, nullable=False),
    Column("tokens", _TokenList, nullable=False),
    info={"since": "framedex_0005"},
)

# Every word that was seen, for fuzzy search and suggestions.
words = Table(
    "words",
    tables,
    Column("word", Text, primary_key=True),
    Column("head", Text, nullable=False),
    Column("middle", Text, nullable=False),
    Column("tail", Text, nullable=False),
    Index("words_by_head", "head"),
    Index("words_by_middle", "middle"),
    Index("words_by_tail", "tail"),
    sqlite_with_rowid=False,
)

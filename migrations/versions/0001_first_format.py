"""The first format."""

from typing import Any

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import TSVECTOR
from sqlalchemy.types import TypeEngine

revision = "framedex_0001"
down_revision = None

_Id = sa.BigInteger().with_variant(sa.Integer, "sqlite")
_Type = TypeEngine[Any] | type[TypeEngine[Any]]


def _required(**types: _Type) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in types.items()]


def _optional(**types: _Type) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind) for name, kind in types.items()]


def _sighting_id() -> sa.Column[int]:
    return sa.Column("id", _Id, sa.ForeignKey("sightings.id"), primary_key=True, autoincrement=False)


def upgrade() -> None:
    _create_videos()
    _create_sightings()
    _create_text_index()


def _create_videos() -> None:
    op.create_table(
        "videos",
        sa.Column("id", _Id, primary_key=True),
        *_required(path=sa.LargeBinary, state=sa.Text, attempts=sa.Integer, is_missing=sa.Boolean),
        *_optional(path_hash=sa.LargeBinary, size=sa.BigInteger, mtime_ns=sa.BigInteger, fingerprint=sa.Text),
        *_optional(settings=sa.JSON, error=sa.JSON),
        *_optional(claim_token=sa.Text, claim_owner=sa.Text, heartbeat=sa.Double),
        sqlite_autoincrement=True,
    )
    op.create_index("videos_by_path", "videos", ["path_hash"], unique=True)
    op.create_index("videos_by_size", "videos", ["size"])
    op.create_table(
        "generations",
        sa.Column("id", _Id, primary_key=True),
        sa.Column("video_id", _Id, sa.ForeignKey("videos.id"), nullable=False),
        *_required(is_shown=sa.Boolean, date=sa.Double, position=sa.Double),
        *_required(width=sa.Integer, height=sa.Integer, rate=sa.Double, is_interlaced=sa.Boolean),
        *_required(codec=sa.Text, container=sa.Text, sighting_count=sa.Integer, next_serial=sa.Integer),
        *_optional(duration=sa.Double, recorded_at=sa.Double, timecode=sa.Text, program=sa.Integer),
        *_optional(finished_at=sa.Double, fingerprint=sa.Text),
        *_optional(settings=sa.JSON, warnings=sa.JSON, checkpoint=sa.JSON),
        sqlite_autoincrement=True,
    )
    op.create_index("generations_by_video", "generations", ["video_id"])


def _create_sightings() -> None:
    op.create_table(
        "sightings",
        sa.Column("id", _Id, primary_key=True, autoincrement=False),
        sa.Column("generation_id", _Id, sa.ForeignKey("generations.id"), nullable=False),
        *_required(text=sa.Text, kind=sa.Text, confidence=sa.Double, is_provisional=sa.Boolean),
        *_required(start_time=sa.Double, end_time=sa.Double, best_time=sa.Double),
        *_required(first_frame=sa.BigInteger, last_frame=sa.BigInteger),
        *_required(x=sa.Integer, y=sa.Integer, width=sa.Integer, height=sa.Integer),
        *_optional(text_colour=sa.Text, background_colour=sa.Text, colour_name=sa.Text),
        *_optional(lines_below=sa.JSON, path=sa.JSON),
    )
    op.create_index("sightings_by_time", "sightings", ["generation_id", "start_time"])
    for name, columns, rows in (
        ("provisional_sightings", ["generation_id"], sa.text("is_provisional")),
        ("jersey_sightings", ["generation_id", "text", "colour_name"], sa.text("kind = 'jersey'")),
    ):
        op.create_index(name, "sightings", columns, sqlite_where=rows, postgresql_where=rows)
    op.create_table("chips", _sighting_id(), *_required(chip=sa.LargeBinary, binarized_chip=sa.LargeBinary))


def _create_text_index() -> None:
    tokens = sa.Text().with_variant(TSVECTOR(), "postgresql")
    op.create_table("sighting_tokens", _sighting_id(), *_required(tokens=tokens))
    if op.get_bind().dialect.name == "sqlite":
        op.execute(
            "CREATE VIRTUAL TABLE token_index USING fts5(tokens, content=sighting_tokens, content_rowid=id,"
            " detail=none, columnsize=0, tokenize=\"ascii tokenchars '_'\")"
        )
    else:
        op.execute("CREATE INDEX token_index ON sighting_tokens USING gin (tokens)")
    op.create_table(
        "words",
        sa.Column("word", sa.Text, primary_key=True),
        *_required(head=sa.Text, middle=sa.Text, tail=sa.Text),
        sqlite_with_rowid=False,
    )
    for piece in ("head", "middle", "tail"):
        op.create_index(f"words_by_{piece}", "words", [piece])

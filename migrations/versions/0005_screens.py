"""Indexes for a large archive: of screens, sections and dates. Also the track tokens that 0004 left out."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import TSVECTOR

from storage.database.database import is_among, is_sqlite
from storage.schema import sighting_tokens
from storage.text.index import add_tokens, drop_tokens
from storage.text.tokens import track_tokens
from storage.writing.screens import write_screens

revision = "framedex_0005"
down_revision = "framedex_0004"

_Id = sa.BigInteger().with_variant(sa.Integer, "sqlite")
# The section comes first, so that a scan ends where its last section does.
_BY_SECTION = "USING gin ((ARRAY[id >> 36]), tokens)"
_CAPTIONS = sa.text(
    "SELECT id, track, language, tokens FROM sightings JOIN sighting_tokens USING (id)"
    " WHERE generation_id = :generation AND track IS NOT NULL"
)


def upgrade() -> None:
    connection = op.get_bind()
    op.create_index("generations_by_date", "generations", ["date"])
    op.create_table(
        "screens",
        sa.Column("id", _Id, primary_key=True, autoincrement=False),
        sa.Column("lines", sa.Text, nullable=False),
        sa.Column("tokens", sa.Text().with_variant(TSVECTOR(), "postgresql"), nullable=False),
    )
    if is_sqlite(connection):
        op.execute(
            "CREATE VIRTUAL TABLE screen_index USING fts5(tokens, content=screens, content_rowid=id,"
            " detail=none, columnsize=0, tokenize=\"ascii tokenchars '_'\")"
        )
    for generation in connection.scalars(sa.text("SELECT id FROM generations ORDER BY id")).all():
        write_screens(connection, generation)
        _restore_tracks(connection, generation)
    if not is_sqlite(connection):
        op.execute(f"CREATE INDEX screen_index ON screens {_BY_SECTION}")
        # In this order, since dropping an index shuts readers out until the upgrade ends.
        op.execute(f"CREATE INDEX new_token_index ON sighting_tokens {_BY_SECTION}")
        op.execute("DROP INDEX token_index")
        op.execute("ALTER INDEX new_token_index RENAME TO token_index")


def _restore_tracks(connection: sa.Connection, generation: int) -> None:
    """Where 0004 wrote a caption's tokens anew, `--track` no longer found it."""
    mended = {}
    for each, track, language, stored in connection.execute(_CAPTIONS, {"generation": generation}):
        tokens = set(stored.replace("'", "").split())
        if missing := track_tokens(track, language) - tokens:
            mended[each] = " ".join(sorted(tokens | missing))
    if mended:
        drop_tokens(connection, is_among(connection, sighting_tokens.c.id, mended))
        add_tokens(connection, mended)

"""An index of the words that are on screen together."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import TSVECTOR

from storage.database.database import is_sqlite
from storage.writing.screens import write_screens

revision = "framedex_0005"
down_revision = "framedex_0004"

_Id = sa.BigInteger().with_variant(sa.Integer, "sqlite")


def upgrade() -> None:
    connection = op.get_bind()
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
    if not is_sqlite(connection):
        op.execute("CREATE INDEX screen_index ON screens USING gin (tokens)")

"""Tokens for the folding of Arabic and Persian letters, of the Arabic article, and of й, ї and ў."""

from itertools import islice

import sqlalchemy as sa
from alembic import op

from storage.database.database import is_sqlite
from storage.schema import sighting_tokens
from storage.text.folding import Folded
from storage.text.index import add_tokens, drop_tokens
from storage.text.tokens import tokens_of
from storage.text.vocabulary import add_words

revision = "framedex_0004"
down_revision = "framedex_0003"

_REFOLDED = "[йЙїЇўЎ\u0621-\u06ff\ufb50-\ufdff\ufe70-\ufefc]"
_ROWS_AT_ONCE = 2000
_sightings = sa.table(
    "sightings",
    *map(sa.column, ("id", "generation_id", "text", "kind", "colour_name")),
    sa.column("lines_below", sa.JSON),
)


def upgrade() -> None:
    connection, text = op.get_bind(), _sightings.c.text
    is_refolded = text.op("GLOB")(f"*{_REFOLDED}*") if is_sqlite(connection) else text.op("~")(_REFOLDED)
    generations = sa.select(_sightings.c.generation_id).where(is_refolded).distinct()
    for generation in connection.scalars(generations).all():
        _retokenize(connection, generation)


def _retokenize(connection: sa.Connection, generation: int) -> None:
    """All its rows, since a line's tokens also hold the first letters of the lines below it."""
    rows = connection.execute(sa.select(_sightings).where(_sightings.c.generation_id == generation)).all()
    texts, remaining = {row.id: row.text for row in rows}, iter(rows)
    while some := list(islice(remaining, _ROWS_AT_ONCE)):
        lines, tokens = {row.id: Folded(row.text) for row in some}, {}
        for row in some:
            keys_below = [Folded(texts[each]).key for each in row.lines_below or () if each in texts]
            tokens[row.id] = tokens_of(lines[row.id], row.kind, row.colour_name, keys_below)
        drop_tokens(connection, sighting_tokens.c.id.in_(list(tokens)))
        add_tokens(connection, tokens)
        add_words(connection, (word for line in lines.values() for word in line.words))

"""The text index: FTS5 on SQLite, GIN on PostgreSQL."""

from collections.abc import Mapping

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Select,
    Text,
    bindparam,
    column,
    delete,
    insert,
    literal,
    select,
    table,
    text,
)

from storage.database.database import is_sqlite
from storage.schema import sighting_tokens, sightings
from storage.text.tokens import ALWAYS, Condition

_fts = table("token_index", column("rowid", BigInteger), column("tokens"), column("token_index"))
_TSQUERY_OPERATORS = {"AND": " & ", "OR": " | ", "NOT": " & !"}


def add_tokens(connection: Connection, tokens_by_id: Mapping[int, str]) -> None:
    if not tokens_by_id:
        return
    # FTS5 starts a new segment whenever an id is lower than the last, and a trigger would after each row.
    rows = [{"id": each, "tokens": tokens_by_id[each]} for each in sorted(tokens_by_id)]
    connection.execute(insert(sighting_tokens), rows)
    if is_sqlite(connection):
        connection.execute(text("INSERT INTO token_index (rowid, tokens) VALUES (:id, :tokens)"), rows)


def drop_tokens(connection: Connection, which: ColumnElement[bool]) -> None:
    """`which` is a condition on `sighting_tokens`."""
    if is_sqlite(connection):
        doomed = select(literal("delete"), sighting_tokens).where(which).order_by(sighting_tokens.c.id)
        connection.execute(insert(_fts).from_select(["token_index", "rowid", "tokens"], doomed))
    connection.execute(delete(sighting_tokens).where(which))


def ids_meeting(connection: Connection, condition: Condition) -> Select[int]:
    """Selects one column: the ids of the sightings whose tokens meet the condition."""
    if condition == ALWAYS:
        return select(sightings.c.id)
    if is_sqlite(connection):
        return select(_fts.c.rowid).where(_fts.c.token_index.match(_as_fts5(condition)))
    tsquery = text("sighting_tokens.tokens @@ CAST(:tsquery AS tsquery)")
    value = bindparam("tsquery", _as_tsquery(condition), Text, unique=True)
    return select(sighting_tokens.c.id).where(tsquery.bindparams(value))


# A token holds only letters, digits and underscores, so quotes around it are enough.
def _as_fts5(condition: Condition) -> str:
    if isinstance(condition, str):
        return f'"{condition}"'
    return "(" + f" {condition.operator} ".join(map(_as_fts5, condition.members)) + ")"


def _as_tsquery(condition: Condition) -> str:
    if isinstance(condition, str):
        return f"'{condition}'"
    return "(" + _TSQUERY_OPERATORS[condition.operator].join(map(_as_tsquery, condition.members)) + ")"

"""The text indexes: FTS5 on SQLite, GIN on PostgreSQL."""

from collections.abc import Iterable, Mapping
from operator import itemgetter
from typing import Any

from sqlalchemy import (
    BigInteger,
    ColumnElement,
    Connection,
    Table,
    Text,
    bindparam,
    cast,
    column,
    delete,
    insert,
    literal,
    select,
    table,
    text,
)
from sqlalchemy.types import UserDefinedType

from storage.database.database import is_sqlite
from storage.schema import screens, sighting_tokens
from storage.text.tokens import ANY_ENDING, Condition

_TSQUERY_OPERATORS = {"AND": " & ", "OR": " | ", "NOT": " & !"}


class TextIndex:
    """Of a table with the columns `id` and `tokens`."""

    def __init__(self, rows: Table, name: str) -> None:
        self.rows = rows
        self.fts = table(name, column("rowid", BigInteger), column("tokens"), column(name))

    def add(self, connection: Connection, rows: Iterable[Mapping[str, Any]]) -> None:
        # FTS5 starts a new segment whenever an id is lower than the last, and a trigger would after each row.
        if not (ordered := sorted(rows, key=itemgetter("id"))):
            return
        connection.execute(insert(self.rows), ordered)
        if is_sqlite(connection):
            connection.execute(text(f"INSERT INTO {self.fts} (rowid, tokens) VALUES (:id, :tokens)"), ordered)

    def drop(self, connection: Connection, which: ColumnElement[bool]) -> None:
        if is_sqlite(connection):
            doomed = select(literal("delete"), self.rows.c.id, self.rows.c.tokens).where(which)
            columns = [self.fts.name, "rowid", "tokens"]
            connection.execute(insert(self.fts).from_select(columns, doomed.order_by(self.rows.c.id)))
        connection.execute(delete(self.rows).where(which))

    def fts_match(self, condition: Condition) -> ColumnElement[bool]:
        """For SQLite, on `fts`."""
        return self.fts.c[self.fts.name].match(_as_fts5(condition))


LINES = TextIndex(sighting_tokens, "token_index")
SCREENS = TextIndex(screens, "screen_index")


def add_tokens(connection: Connection, tokens_by_id: Mapping[int, str]) -> None:
    LINES.add(connection, ({"id": each, "tokens": tokens} for each, tokens in tokens_by_id.items()))


def drop_tokens(connection: Connection, which: ColumnElement[bool]) -> None:
    """`which` is a condition on `sighting_tokens`."""
    LINES.drop(connection, which)


class _Tsquery(UserDefinedType[str]):
    cache_ok = True

    def get_col_spec(self, **_: object) -> str:
        return "TSQUERY"


def tsquery_match(tokens: ColumnElement[str], condition: Condition) -> ColumnElement[bool]:
    """For PostgreSQL."""
    return tokens.bool_op("@@")(cast(bindparam(None, as_tsquery(condition), Text), _Tsquery()))


# A token holds only letters, digits and underscores, so quotes around it are enough.
def _as_fts5(condition: Condition) -> str:
    if isinstance(condition, str):
        return f'"{condition[:-1]}"*' if condition.endswith(ANY_ENDING) else f'"{condition}"'
    return "(" + f" {condition.operator} ".join(map(_as_fts5, condition.members)) + ")"


def as_tsquery(condition: Condition) -> str:
    if isinstance(condition, str):
        return f"'{condition[:-1]}':*" if condition.endswith(ANY_ENDING) else f"'{condition}'"
    return "(" + _TSQUERY_OPERATORS[condition.operator].join(map(as_tsquery, condition.members)) + ")"

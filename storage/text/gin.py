"""The statements that search one of PostgreSQL's text indexes, or its rows.

They are plain SQL, since a search sends a dozen, and building each would take longer than running it.
"""

from typing import NamedTuple

from sqlalchemy import Connection

from storage.database.database import parse_ids
from storage.schema import SECTION_BITS
from storage.text.index import TextIndex, as_tsquery
from storage.text.tokens import Condition, Group

_MEETS = "tokens @@ %s::tsquery"
_IDS_THAT_MEET = f"string_agg(id::text, ',') FILTER (WHERE {_MEETS})"
# Spelt as in the indexes.
_IS_IN_SECTION = f"ARRAY[id >> {SECTION_BITS}] @> ARRAY[%s::bigint]"
_IS_WITHIN = "id >= %s::bigint AND id < %s::bigint"


class Checked(NamedTuple):
    rows: int
    lowest_id: int
    found: list[int]
    """The ids of those that meet the condition, in no order."""


class Gin:
    """For one condition."""

    def __init__(self, connection: Connection, index: TextIndex, condition: Condition) -> None:
        self._connection = connection
        self._table = index.rows.name
        self._tsquery = as_tsquery(condition)

    def fetch(self, asked: Condition, section: int | None, most: int) -> Checked:
        """The rows that the index gives for a looser condition, in one section or in all."""
        # GIN goes through all the tokens of a key for each row that it weighs, so several keys are quicker.
        keys = asked.members if isinstance(asked, Group) and asked.operator == "AND" else [asked]
        tests: list[tuple[str, object]] = [(_MEETS, as_tsquery(key)) for key in keys]
        if section is not None:
            tests.append((_IS_IN_SECTION, section))
        conditions, values = zip(*tests, strict=True)
        return self._check(f"{' AND '.join(conditions)} LIMIT %s", *values, most)

    def read_latest(self, within: range, most: int) -> Checked:
        return self._check(f"{_IS_WITHIN} ORDER BY id DESC LIMIT %s", within.start, within.stop, most)

    def last_id(self, within: range) -> int | None:
        """Of any row."""
        statement = f"SELECT max(id) FROM {self._table} WHERE {_IS_WITHIN}"
        last: int | None = self._connection.exec_driver_sql(statement, (within.start, within.stop)).scalar()
        return last

    def _check(self, which: str, *values: object) -> Checked:
        chosen = f"SELECT id, tokens FROM {self._table} WHERE {which}"
        statement = f"SELECT count(*), coalesce(min(id), 0), {_IDS_THAT_MEET} FROM ({chosen}) AS chosen"
        rows, lowest_id, ids = self._connection.exec_driver_sql(statement, (self._tsquery, *values)).one()
        return Checked(rows, lowest_id, parse_ids(ids))

"""The ids of the rows whose tokens meet a condition, the highest first and only as far as they are read."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from sqlalchemy import ColumnElement, Connection, Function, Row, Select, Text, func, select

from storage.database.database import is_sqlite
from storage.text.frequencies import Frequencies
from storage.text.index import TextIndex, tsquery_match
from storage.text.tokens import ALWAYS, Condition, checker

_FIRST_PAGE, _LARGEST_PAGE = 64, 32_768
_FIRST_WINDOW, _LARGEST_WINDOW = 2_000, 250_000
# Reading rows in their order is the unit of cost. Fetching one that GIN has found costs as much as so many,
# and so many entries of GIN's lists as much as one.
_ROWS_PER_FETCH, _ENTRIES_PER_READ = 8, 8
# GIN is given up if it finds this many times the rows that were expected, within these bounds.
_MARGIN, _LEAST_FETCHES, _MOST_FETCHES = 4, 40_000, 1_000_000


class Lookup(Protocol):
    def descending(self, within: range) -> Iterator[int]: ...

    def all_within(self, within: range) -> list[int]:
        """In no order."""


def lookup(connection: Connection, index: TextIndex, condition: Condition) -> Lookup:
    """For any condition but `NEVER`."""
    if condition == ALWAYS:
        return _Ordered(connection, select(index.rows.c.id))
    if not is_sqlite(connection):
        return _Unordered(connection, index, condition)
    asked = condition if isinstance(condition, str) else Frequencies.of(connection).plan(condition).asked
    found = select(index.fts.c.rowid).where(index.fts_match(asked))
    if asked == condition:
        return _Ordered(connection, found)
    return _Checked(connection, found.add_columns(index.fts.c.tokens), condition)


def prefer_indexes(connection: Connection) -> None:
    """Until the transaction ends.

    PostgreSQL takes every unknown token for a common one. It would then read whole tables, and spend longer
    on compiling a statement or on starting workers than on the search.
    """
    if not is_sqlite(connection):
        connection.exec_driver_sql(
            "SET LOCAL enable_seqscan = off; SET LOCAL jit = off;"
            " SET LOCAL max_parallel_workers_per_gather = 0"
        )


class _Ordered:
    """FTS5 and a primary key can begin at any id, and stop early."""

    def __init__(self, connection: Connection, found: Select[*tuple[Any, ...]]) -> None:
        self._connection = connection
        self._found = found
        self._id = found.selected_columns[0]

    def descending(self, within: range) -> Iterator[int]:
        size = _FIRST_PAGE
        while True:
            page = self._found.where(_is_within(self._id, within)).order_by(self._id.desc()).limit(size)
            rows = self._connection.execute(page).all()
            yield from self._kept(rows)
            if len(rows) < size:
                return
            within, size = range(within.start, rows[-1][0]), min(size * 4, _LARGEST_PAGE)

    def all_within(self, within: range) -> list[int]:
        [ids] = self._found.where(_is_within(self._id, within)).subquery().c
        return _parsed(self._connection.scalar(select(_listed(ids))))

    def _kept(self, rows: Sequence[Row[*tuple[Any, ...]]]) -> list[int]:
        return [row[0] for row in rows]


class _Checked(_Ordered):
    """FTS5 is asked for the rarest tokens, and gives each row's own tokens beside its id."""

    def __init__(self, connection: Connection, found: Select[*tuple[Any, ...]], condition: Condition) -> None:
        super().__init__(connection, found)
        self._meets = checker(condition)

    def all_within(self, within: range) -> list[int]:
        return self._kept(self._connection.execute(self._found.where(_is_within(self._id, within))).all())

    def _kept(self, rows: Sequence[Row[*tuple[Any, ...]]]) -> list[int]:
        return [each for each, tokens in rows if self._meets(tokens)]


class _Unordered:
    """GIN gives all its rows or none, in no order. So common text is sought in the latest rows themselves.

    GIN is asked as soon as that promises to cost less than reading on, and its ids are kept.
    """

    def __init__(self, connection: Connection, index: TextIndex, condition: Condition) -> None:
        self._connection = connection
        self._rows = index.rows
        self._condition = condition
        frequencies = Frequencies.of(connection)
        self._plan, self._total = frequencies.plan(condition), frequencies.rows
        self._read = self._found = 0
        """How many rows were read, and how many of them met the condition."""
        self._too_few_fetches = 0
        self._ids: list[int] | None = None

    def descending(self, within: range) -> Iterator[int]:
        while within:
            if self._ids is None and (fetches := self._fetches_worth_trying()):
                self._fetch(fetches)
            if (ids := self._ids) is not None:
                yield from reversed(ids[bisect_left(ids, within.start) : bisect_left(ids, within.stop)])
                return
            found, within = self._read_latest(within)
            yield from found

    def all_within(self, within: range) -> list[int]:
        return list(self.descending(within))

    def _fetches_worth_trying(self) -> int:
        """How many rows GIN may fetch before it is given up, or 0 if reading on is likely to cost less."""
        share = (self._found + self._plan.share * _FIRST_WINDOW) / (self._read + _FIRST_WINDOW)
        # A search wants a page at least, and one that has read on is likely to read much further.
        rows_to_read = max(_FIRST_PAGE / share, 2 * self._read)
        fetches = max(max(share, self._plan.share) * self._total, self._too_few_fetches)
        cost = fetches * _ROWS_PER_FETCH + self._plan.entries * self._total / _ENTRIES_PER_READ
        allowed = min(max(int(fetches * _MARGIN), _LEAST_FETCHES), _MOST_FETCHES)
        return allowed if cost < rows_to_read and fetches < allowed else 0

    def _fetch(self, most: int) -> None:
        found = select(self._rows).where(tsquery_match(self._rows.c.tokens, self._plan.asked))
        rows = found.limit(most).subquery()
        meeting = _listed(rows.c.id).filter(tsquery_match(rows.c.tokens, self._condition))
        count, ids = self._connection.execute(select(func.count(), meeting)).one()
        if count < most:
            self._ids = sorted(_parsed(ids))
        else:
            self._too_few_fetches = most

    def _read_latest(self, within: range) -> tuple[list[int], range]:
        """Returns the ids that it found, and the range that is left."""
        size = min(_FIRST_WINDOW + min(self._read * 2, _FIRST_WINDOW * 4) + self._read // 3, _LARGEST_WINDOW)
        latest = select(self._rows).where(_is_within(self._rows.c.id, within))
        rows = latest.order_by(self._rows.c.id.desc()).limit(size).subquery()
        meeting = _listed(rows.c.id).filter(tsquery_match(rows.c.tokens, self._condition))
        count, lowest, ids = self._connection.execute(
            select(func.count(), func.min(rows.c.id), meeting)
        ).one()
        found = sorted(_parsed(ids), reverse=True)
        self._read, self._found = self._read + count, self._found + len(found)
        return found, range(within.start, lowest if count == size else within.start)


def _is_within(ids: ColumnElement[int], within: range) -> ColumnElement[bool]:
    return (ids >= within.start) & (ids < within.stop)


def _listed(ids: ColumnElement[int]) -> Function[str]:
    """As one value, since making a row costs several times as much as finding its id."""
    return func.aggregate_strings(ids.cast(Text), ",")


def _parsed(listed: str | None) -> list[int]:
    return list(map(int, listed.split(","))) if listed else []

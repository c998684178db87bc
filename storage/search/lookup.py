"""The ids of the rows whose tokens meet a condition, the highest first and only as far as they are read."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any, Protocol

from sqlalchemy import ColumnElement, Connection, Row, Select, Text, func, select

from storage.database.database import has_format, is_sqlite, parse_ids
from storage.schema import ALL_IDS, SECTION_BITS, SECTIONS_SINCE
from storage.text.frequencies import Frequencies
from storage.text.gin import Gin
from storage.text.index import TextIndex
from storage.text.tokens import ALWAYS, Condition, checker

_SECTION_IDS = 1 << SECTION_BITS
_FIRST_PAGE, _LARGEST_PAGE = 64, 32_768
_FIRST_WINDOW, _LARGEST_WINDOW = 2_000, 250_000
# Reading rows in their order is the unit of cost. Fetching one that GIN has found costs as much as so many,
# and so many entries of GIN's lists as much as one.
_ROWS_PER_FETCH, _ENTRIES_PER_READ = 8, 8
# Keeping to a section costs this much for each of its rows.
_SECTION_COST = 0.012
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
        return parse_ids(self._connection.scalar(select(func.aggregate_strings(ids.cast(Text), ","))))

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
    """GIN gives all its rows or none, in no order. So there are three ways, and each step takes the cheapest.

    Common text is sought in the latest rows themselves, rare text in the whole index, and what lies between
    in one section of the index after another.
    """

    def __init__(self, connection: Connection, index: TextIndex, condition: Condition) -> None:
        self._gin = Gin(connection, index, condition)
        self._has_sections = has_format(connection, SECTIONS_SINCE)
        self._frequencies = Frequencies.of(connection)
        self._plan = self._frequencies.plan(condition)
        self._fetched_share = self._plan.share
        self._covered, self._found = 0.0, 0
        """How many rows were searched, and how many of them met the condition."""
        self._known, self._ids = range(0), list[int]()
        """The range for which GIN was last asked, and its answer."""

    def descending(self, within: range) -> Iterator[int]:
        while within:
            if within[-1] in self._known:
                ids, rest = self._ids, range(within.start, self._known.start)
                yield from reversed(ids[bisect_left(ids, within.start) : bisect_left(ids, within.stop)])
                within = rest
            elif scope := self._scope_worth_fetching(within):
                self._fetch(scope)
            else:
                found, within = self._read_latest(within)
                yield from found

    def all_within(self, within: range) -> list[int]:
        return list(self.descending(within))

    def _scope_worth_fetching(self, within: range) -> range | None:
        """All ids, or the last section of the range, or None if reading on is likely to cost less."""
        rows_in, section = self._frequencies.rows_in, self._frequencies.rows_in(range(_SECTION_IDS))
        share = (self._found + self._plan.share * _FIRST_WINDOW) / (self._covered + _FIRST_WINDOW)
        # A search wants a page at least, and one that has read on is likely to read much further.
        wanted = max(min(_FIRST_PAGE / share, rows_in(within)), 2 * self._covered)
        fetched_share = max(share, self._fetched_share)
        cost_per_row = fetched_share * _ROWS_PER_FETCH + self._plan.entries / _ENTRIES_PER_READ
        by_sections = max(wanted, section) * (cost_per_row + _SECTION_COST)
        if not self._has_sections or fetched_share * section >= _MOST_FETCHES:
            by_sections = math.inf
        at_once = rows_in(ALL_IDS) * cost_per_row
        if at_once <= min(wanted, by_sections) and fetched_share * rows_in(ALL_IDS) < _MOST_FETCHES:
            return ALL_IDS
        return self._last_section(within) if by_sections < wanted else None

    def _last_section(self, within: range) -> range:
        """Of those that have rows. It is lengthened to the end of the range, over ids that no row has."""
        start = (self._gin.last_id(within) or within.start) >> SECTION_BITS << SECTION_BITS
        return range(start, max(start + _SECTION_IDS, within.stop))

    def _fetch(self, scope: range) -> None:
        section = None if scope == ALL_IDS else scope.start >> SECTION_BITS
        size = self._frequencies.rows_in(scope if section is None else scope[:_SECTION_IDS])
        most = min(max(math.ceil(self._fetched_share * size * _MARGIN), _LEAST_FETCHES), _MOST_FETCHES)
        count, _, found = self._gin.fetch(self._plan.asked, section, most)
        self._fetched_share = max(self._fetched_share, (count + 1) / size)
        if count < most:
            self._known, self._ids = scope, sorted(found)
            self._covered, self._found = self._covered + size, self._found + len(found)

    def _read_latest(self, within: range) -> tuple[list[int], range]:
        """Returns the ids that it found, and the range that is left."""
        covered = int(self._covered)
        size = min(_FIRST_WINDOW + min(covered * 2, _FIRST_WINDOW * 4) + covered // 3, _LARGEST_WINDOW)
        count, lowest, found = self._gin.read_latest(within, size)
        self._covered, self._found = self._covered + count, self._found + len(found)
        return sorted(found, reverse=True), range(within.start, lowest if count == size else within.start)


def _is_within(ids: ColumnElement[int], within: range) -> ColumnElement[bool]:
    return (ids >= within.start) & (ids < within.stop)

"""The ids of the sightings that may match, in the order asked for and only as far as they are read.

No step sorts or counts all matches, so a word that is in millions of sightings costs as little as a rare one.
"""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby, islice, pairwise

from sqlalchemy import (
    ColumnElement,
    CompoundSelect,
    Connection,
    Double,
    Row,
    Select,
    bindparam,
    case,
    func,
    literal_column,
    select,
    union_all,
)

from storage.database.database import is_sqlite
from storage.schema import LASTING_SECONDS, SERIAL_BITS, id_range, sightings
from storage.search.filters import row_filter
from storage.search.layout import GRAPHIC_KINDS
from storage.search.request import Filters
from storage.text.index import ids_meeting
from storage.text.tokens import ALWAYS, NEVER, Condition

Times = dict[int, tuple[float, float]]
"""The start and end of sightings, by id."""

_FIRST_PAGE, _LARGEST_PAGE = 128, 32_768
_FIRST_WINDOW, _COMMON_SHARE = 3_000, 0.001
_IDS_AT_ONCE = 5_000
_ALL_IDS = range(2**62)
# Chosen videos are searched as a few ranges of ids, parted where more than this many others lie between.
_MOST_RANGES, _LEAST_GAP = 8, 20


class Candidates:
    def __init__(self, connection: Connection, filters: Filters) -> None:
        self._connection = connection
        self._filters = filters

    def latest_first(self, condition: Condition, generations: Sequence[int] | None) -> Iterator[int]:
        """The last to be indexed first. Without generations, in all of them."""
        if generations is None:
            yield from self._descending(condition, _ALL_IDS)
            return
        chosen = set(generations)
        for within in _ranges_around(chosen):
            yield from (each for each in self._descending(condition, within) if each >> SERIAL_BITS in chosen)

    def in_time_order(
        self, condition: Condition, generations: Sequence[int], count: int = 1
    ) -> Iterator[int]:
        """By generation as given, and by start within each. Rare text is sought in ever more at once."""
        remaining = iter(generations)
        while some := list(islice(remaining, count)):
            ids = list(self.latest_first(condition, some))
            yield from self._sorted(ids, some)
            count = count * 4 if len(ids) < _FIRST_PAGE else max(count // 2, 1)

    def all_in(self, condition: Condition, generations: Sequence[int]) -> Iterable[int]:
        """In no order, and all at once."""
        if not is_sqlite(self._connection) or condition == NEVER:
            return self.latest_first(condition, generations)
        meeting = self._meeting(condition)
        chosen, ids = set(generations), []
        for within in _ranges_around(chosen):
            # As one value, since making a row costs several times as much as finding its id.
            [own_id] = _within(meeting, within).subquery().c
            ids += json.loads(self._connection.scalars(select(func.json_group_array(own_id))).one())
        return [each for each in ids if each >> SERIAL_BITS in chosen]

    def shown_with(self, ids: Sequence[int], seconds: float) -> Sequence[Row[int, int, bool]]:
        """For each line of a graphic's kind, those of its kind on screen in its first seconds, itself too.

        A row has the line's id, the other's id, and whether the line stays longer than that.
        """
        values = {
            "ids": ids,
            "seconds": seconds,
            "first": min(ids) >> SERIAL_BITS,
            "last": max(ids) >> SERIAL_BITS,
        }
        return self._connection.execute(self._shown_with, values).all()

    @cached_property
    def _shown_with(self) -> CompoundSelect[int, int, bool]:
        cut_off = sightings.c.start_time + bindparam("seconds", type_=Double)
        stays_longer = sightings.c.end_time > cut_off
        line = (
            select(sightings.c.id, sightings.c.generation_id, sightings.c.kind, sightings.c.start_time)
            .add_columns(case((stays_longer, cut_off), else_=sightings.c.end_time).label("until"))
            .add_columns(stays_longer.label("stays_longer"))
            .where(sightings.c.id.in_(bindparam("ids")), sightings.c.kind.in_(GRAPHIC_KINDS))
            .cte("line")
        )
        other = sightings.alias("other")
        pairs = select(line.c.id, other.c.id, line.c.stays_longer).where(
            other.c.generation_id == line.c.generation_id,
            other.c.kind == line.c.kind,
            other.c.end_time > line.c.start_time,
        )
        if (passes := row_filter(other.c.id, self._filters)) is not None:
            pairs = pairs.where(passes)
        lately = line.c.start_time - (LASTING_SECONDS + 1)
        # Spelt as in the partial index, and the sum keeps the planner from the index of starts.
        is_lasting = other.c.end_time - other.c.start_time > literal_column(str(LASTING_SECONDS))
        if not is_sqlite(self._connection):
            # Or PostgreSQL reads the lasting rows of every video.
            is_lasting &= other.c.generation_id.between(bindparam("first"), bindparam("last"))
        return union_all(
            pairs.where(other.c.start_time >= lately, other.c.start_time < line.c.until),
            pairs.where(is_lasting, other.c.start_time + 0 < lately),
        )

    def times(self, ids: Sequence[int]) -> Times:
        columns = select(sightings.c.id, sightings.c.start_time, sightings.c.end_time)
        times: Times = {}
        for at in range(0, len(ids), _IDS_AT_ONCE):
            rows = self._connection.execute(columns.where(sightings.c.id.in_(ids[at : at + _IDS_AT_ONCE])))
            times |= {each: (start, end) for each, start, end in rows.all()}
        return times

    def _meeting(self, condition: Condition) -> Select[int]:
        meeting = ids_meeting(self._connection, condition)
        passes = row_filter(meeting.selected_columns[0], self._filters)
        return meeting if passes is None else meeting.where(passes)

    def _descending(self, condition: Condition, within: range) -> Iterator[int]:
        if condition == NEVER:
            return
        meeting = self._meeting(condition)
        [own_id] = meeting.selected_columns
        if is_sqlite(self._connection) or condition == ALWAYS:
            yield from self._paged(meeting, own_id, within, _FIRST_PAGE)
        else:
            yield from self._windowed(meeting, within)

    def _paged(
        self, meeting: Select[int], order: ColumnElement[int], within: range, size: int
    ) -> Iterator[int]:
        while True:
            ids = self._connection.scalars(_within(meeting, within).order_by(order.desc()).limit(size)).all()
            yield from ids
            if len(ids) < size:
                return
            within, size = range(within.start, ids[-1]), min(size * 8, _LARGEST_PAGE)

    def _windowed(self, meeting: Select[int], within: range) -> Iterator[int]:
        """GIN has no order: common text is sought in windows of the latest rows, and rare text at once.

        Left to choose, PostgreSQL takes every unknown token for a common one, and reads the whole table.
        """
        [own_id] = meeting.selected_columns
        size = _FIRST_WINDOW
        while True:
            latest = _within(select(own_id), within).order_by(own_id.desc())
            floor = self._connection.scalar(latest.offset(size).limit(1))
            window = within if floor is None else range(floor, within.stop)
            ids = self._connection.scalars(_within(meeting, window)).all()
            yield from sorted(ids, reverse=True)
            if floor is None:
                return
            within = range(within.start, floor)
            if len(ids) < size * _COMMON_SHARE:
                # The sum keeps the planner from walking the primary key.
                yield from self._paged(meeting, own_id + 0, within, _LARGEST_PAGE)
                return
            size = min(size * 4, _LARGEST_PAGE)

    def _sorted(self, ids: list[int], generations: Sequence[int]) -> Iterator[int]:
        """`ids` are in descending order. Their starts are looked up for a few generations at a time."""
        groups = {each: list(group) for each, group in groupby(ids, lambda each: each >> SERIAL_BITS)}
        places = {generation: place for place, generation in enumerate(generations) if generation in groups}
        waiting: list[int] = []
        for count, generation in enumerate(places, 1):
            waiting += groups[generation]
            if len(waiting) >= _FIRST_PAGE or count == len(places):
                times = self.times(waiting)
                yield from sorted(times, key=lambda each: (places[each >> SERIAL_BITS], times[each][0], each))
                waiting = []


def _within(ids: Select[int], within: range) -> Select[int]:
    [own_id] = ids.selected_columns
    return ids.where(own_id >= within.start, own_id < within.stop)


def _ranges_around(generations: set[int]) -> list[range]:
    """Of ids, the highest first. They leave out the widest gaps between the generations."""
    ordered = sorted(generations, reverse=True)
    gaps = sorted((ordered[at - 1] - ordered[at], at) for at in range(1, len(ordered)))
    cuts = sorted(at for gap, at in gaps[1 - _MOST_RANGES :] if gap > _LEAST_GAP)
    groups = (ordered[start:end] for start, end in pairwise([0, *cuts, len(ordered)]))
    return [range(id_range(group[-1]).start, id_range(group[0]).stop) for group in groups if group]

"""The ids of the sightings that may match, in the order asked for and only as far as they are read.

No step sorts or counts all matches, so a word that is in millions of sightings costs as little as a rare one.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby, islice, pairwise
from typing import Any, TypeVar

from sqlalchemy import ColumnElement, Connection, Select, bindparam, select

from storage.database.database import is_sqlite
from storage.schema import SERIAL_BITS, id_range, sightings
from storage.search.filters import row_filter
from storage.search.request import Filters
from storage.search.stretches import Stretch
from storage.text.index import ids_meeting
from storage.text.tokens import ALWAYS, NEVER, Condition

Times = dict[int, tuple[float, float]]
"""The start and end of sightings, by id."""

_Rows = TypeVar("_Rows", bound="Select[*tuple[Any, ...]]")
_TIMES = select(sightings.c.id, sightings.c.start_time, sightings.c.end_time)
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
        """In no order, which FTS5 does in half the time."""
        if not is_sqlite(self._connection) or condition == NEVER:
            return self.latest_first(condition, generations)
        meeting = ids_meeting(self._connection, condition)
        [own_id] = meeting.selected_columns
        meeting = self._passing(meeting.where(own_id.op(">>")(SERIAL_BITS).in_(generations)))
        ranges = _ranges_around(set(generations))
        return [each for ids in ranges for each in self._connection.scalars(_within(meeting, ids)).all()]

    def on_screen(self, moments: Mapping[int, Sequence[Stretch]], kinds: Sequence[str]) -> Times:
        """The sightings of these kinds that are shown at the moments given for their generation."""
        start, end = sightings.c.start_time, sightings.c.end_time
        shown = self._passing(_TIMES).where(
            sightings.c.generation_id == bindparam("generation"),
            start < bindparam("end"),
            end > bindparam("start"),
            sightings.c.kind.in_(kinds),
        )
        times: Times = {}
        for generation, stretches in moments.items():
            for since, until in stretches:
                rows = self._connection.execute(
                    shown, {"generation": generation, "start": since, "end": until}
                )
                times |= {each: (start, end) for each, start, end in rows.all()}
        return times

    def times(self, ids: Sequence[int], kinds: Sequence[str] = ()) -> Times:
        """With kinds, of such sightings only."""
        columns = _TIMES.where(sightings.c.kind.in_(kinds)) if kinds else _TIMES
        times: Times = {}
        for at in range(0, len(ids), _IDS_AT_ONCE):
            rows = self._connection.execute(columns.where(sightings.c.id.in_(ids[at : at + _IDS_AT_ONCE])))
            times |= {each: (start, end) for each, start, end in rows.all()}
        return times

    def _passing(self, rows: _Rows) -> _Rows:
        """The first column is the id."""
        passes = row_filter(rows.selected_columns[0], self._filters)
        return rows if passes is None else rows.where(passes)

    def _descending(self, condition: Condition, within: range) -> Iterator[int]:
        if condition == NEVER:
            return
        meeting = self._passing(ids_meeting(self._connection, condition))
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

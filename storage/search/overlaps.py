"""Which other sightings are on screen with a given one."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from sqlalchemy import CTE, ColumnElement, Connection, Select, case, null, select, union_all

from storage.database.database import is_among, is_sqlite
from storage.on_screen import shown_between
from storage.schema import SERIAL_BITS, sighting_tokens, sightings
from storage.search.candidates import Candidates, Stay
from storage.text.index import tsquery_match
from storage.text.tokens import ALWAYS, NEVER, Condition, checker

# A line that stays longer, such as a logo, has too many others around it to go through them.
_LONGEST_STAY = 60
_MOST_KNOWN_VIDEOS = 2048

_other = sightings.alias("other")


class _Pair(NamedTuple):
    own: int
    other: int | None
    """None for a line that stays long. The times are then its own."""
    start: float
    end: float


class Overlaps:
    """With the sightings whose tokens meet a condition. It takes no longer if there are many of those."""

    def __init__(self, connection: Connection, condition: Condition) -> None:
        self._connection = connection
        self._condition = condition
        self._meets = checker(condition)
        self._candidates = Candidates(connection)
        self._in_video: dict[int, list[Stay]] = {}

    def of(self, ids: Sequence[int], longer: float = 0) -> dict[int, list[Stay]]:
        """For each id that has any, which may be itself. It is taken to stay so many seconds longer."""
        others: defaultdict[int, list[Stay]] = defaultdict(list)
        lasting = []
        for own, other, start, end in self._pairs(ids, longer):
            if other is None:
                lasting.append(Stay(own, start, end))
            else:
                others[own].append(Stay(other, start, end))
        self._load({each.id >> SERIAL_BITS for each in lasting})
        for line in lasting:
            for each in self._in_video[line.id >> SERIAL_BITS]:
                if each.overlaps(line.start, line.end):
                    others[line.id].append(each)
        return dict(others)

    def _pairs(self, ids: Sequence[int], longer: float) -> list[_Pair]:
        line = _lines(self._connection, ids, sightings.c.end_time + float(longer))
        stays_long = line.c.until - line.c.start_time > _LONGEST_STAY
        tokens, is_checked_here = sighting_tokens.c.tokens, is_sqlite(self._connection)
        own_tokens = select(tokens).where(sighting_tokens.c.id == _other.c.id).scalar_subquery()
        pairs = select(line.c.id, _other.c.id, _other.c.start_time, _other.c.end_time).where(~stays_long)
        lasting = select(line.c.id, null(), line.c.start_time, line.c.until).where(stays_long)
        if is_checked_here:
            pairs, lasting = pairs.add_columns(own_tokens), lasting.add_columns(null())
        elif self._condition == NEVER:
            return []
        elif self._condition != ALWAYS:
            pairs = pairs.where(tsquery_match(own_tokens, self._condition))
        rows = self._connection.execute(union_all(*_shown_with(pairs, line), lasting)).all()
        if is_checked_here:
            return [_Pair(*row[:-1]) for row in rows if row[-1] is None or self._meets(row[-1])]
        return list(map(_Pair._make, rows))

    def _load(self, generations: set[int]) -> None:
        if len(self._in_video) > _MOST_KNOWN_VIDEOS:
            self._in_video = {each: stays for each, stays in self._in_video.items() if each in generations}
        if unknown := list(generations - self._in_video.keys()):
            self._in_video |= {each: [] for each in unknown}
            for stay in self._candidates.stays(self._candidates.all_in(self._condition, unknown)):
                self._in_video[stay.id >> SERIAL_BITS].append(stay)


def first_company(connection: Connection, ids: Sequence[int], seconds: float) -> dict[int, set[int]]:
    """For each line, those of its kind that are on screen in its first seconds, itself too."""
    cut_off = sightings.c.start_time + float(seconds)
    line = _lines(
        connection, ids, case((sightings.c.end_time > cut_off, cut_off), else_=sightings.c.end_time)
    )
    pairs = select(line.c.id, _other.c.id).where(_other.c.kind == line.c.kind)
    company: dict[int, set[int]] = {each: set() for each in ids}
    for own, other in connection.execute(union_all(*_shown_with(pairs, line))) if ids else ():
        company[own].add(other)
    return company


def _lines(connection: Connection, ids: Sequence[int], until: ColumnElement[float]) -> CTE:
    columns = sightings.c.id, sightings.c.generation_id, sightings.c.kind, sightings.c.start_time
    return select(*columns, until.label("until")).where(is_among(connection, sightings.c.id, ids)).cte("line")


def _shown_with(pairs: Select[*tuple[Any, ...]], line: CTE) -> list[Select[*tuple[Any, ...]]]:
    pairs = pairs.where(_other.c.generation_id == line.c.generation_id)
    return [pairs.where(each) for each in shown_between(_other, line.c.start_time, line.c.until)]

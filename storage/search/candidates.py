"""The ids of the sightings that may match, in the order asked for and only as far as they are read.

No step sorts or counts all matches, so a word that is in millions of sightings costs as little as a rare one.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, pairwise
from typing import NamedTuple

from sqlalchemy import Connection, select

from storage.database.database import is_among
from storage.schema import ALL_IDS, SERIAL_BITS, id_range, sightings
from storage.search.filters import passing_rows
from storage.search.lookup import Lookup, lookup
from storage.search.portions import LARGEST_PORTION, portions, whole_videos
from storage.search.request import Filters
from storage.text.index import LINES, TextIndex
from storage.text.tokens import NEVER, Condition

# With fewer hits than this in some videos, more are searched at once.
_FEW_HITS = 128
# Chosen videos are searched as a few ranges of ids, parted where more than this many others lie between.
_MOST_RANGES, _LEAST_GAP = 8, 20


class Stay(NamedTuple):
    id: int
    start: float
    end: float

    def overlaps(self, start: float, end: float) -> bool:
        return self.start < end and self.end > start


class Candidates:
    def __init__(
        self, connection: Connection, filters: Filters | None = None, index: TextIndex = LINES
    ) -> None:
        self._connection = connection
        self._passing = passing_rows(filters) if filters else None
        self._index = index
        self._lookups: dict[Condition, Lookup] = {}

    def latest_first(self, condition: Condition, generations: Sequence[int] | None) -> Iterator[int]:
        """The last to be indexed first. Without generations, in all of them."""
        return self.passing(self._found(condition, generations, lambda found: found.descending))

    def in_time_order(
        self, condition: Condition, generations: Iterable[int], count: int = 1
    ) -> Iterator[int]:
        """By generation as given, and by start within each. Rare text is sought in ever more at once."""
        remaining = iter(generations)
        while some := list(islice(remaining, count)):
            ids = list(self.latest_first(condition, some))
            yield from self._sorted(ids, some)
            count = count * 4 if len(ids) < _FEW_HITS else max(count // 2, 1)

    def all_in(self, condition: Condition, generations: Sequence[int]) -> list[int]:
        """In no order, and all at once."""
        found = self._found(condition, generations, lambda found: found.all_within)
        return list(self.passing(found, LARGEST_PORTION))

    def passing(self, ids: Iterable[int], at_once: int = _FEW_HITS) -> Iterator[int]:
        """Those that pass the filters for which no token stands."""
        if self._passing is None:
            yield from ids
            return
        for some in portions(ids, at_once):
            rows = self._passing.where(is_among(self._connection, sightings.c.id, some))
            yield from filter(set(self._connection.scalars(rows)).__contains__, some)

    def stays(self, ids: Iterable[int]) -> list[Stay]:
        """In no order."""
        columns = select(sightings.c.id, sightings.c.start_time, sightings.c.end_time)
        rows = self._connection.execute(columns.where(is_among(self._connection, sightings.c.id, ids)))
        return list(map(Stay._make, rows.all()))

    def _found(
        self,
        condition: Condition,
        generations: Sequence[int] | None,
        reading: Callable[[Lookup], Callable[[range], Iterable[int]]],
    ) -> Iterator[int]:
        if condition == NEVER:
            return
        if condition not in self._lookups:
            self._lookups[condition] = lookup(self._connection, self._index, condition)
        ids_within = reading(self._lookups[condition])
        if generations is None:
            yield from ids_within(ALL_IDS)
            return
        chosen = set(generations)
        for within in _ranges_around(chosen):
            yield from (each for each in ids_within(within) if each >> SERIAL_BITS in chosen)

    def _sorted(self, ids: list[int], generations: Sequence[int]) -> Iterator[int]:
        """Their starts are looked up for a few generations at a time."""
        places = {generation: place for place, generation in enumerate(generations)}
        for some in whole_videos(in_order_of(generations, ids)):
            stays = sorted(
                self.stays(some), key=lambda each: (places[each.id >> SERIAL_BITS], each.start, each.id)
            )
            yield from (each.id for each in stays)


def by_generation(ids: Iterable[int]) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for each in ids:
        groups[each >> SERIAL_BITS].append(each)
    return dict(groups)


def in_order_of(generations: Sequence[int], ids: Iterable[int]) -> Iterator[int]:
    groups = by_generation(ids)
    return chain.from_iterable(groups[each] for each in generations if each in groups)


def _ranges_around(generations: set[int]) -> list[range]:
    """Of ids, the highest first. They leave out the widest gaps between the generations."""
    ordered = sorted(generations, reverse=True)
    gaps = sorted((ordered[at - 1] - ordered[at], at) for at in range(1, len(ordered)))
    cuts = sorted(at for gap, at in gaps[1 - _MOST_RANGES :] if gap > _LEAST_GAP)
    groups = (ordered[start:end] for start, end in pairwise([0, *cuts, len(ordered)]))
    return [range(id_range(group[-1]).start, id_range(group[0]).stop) for group in groups if group]

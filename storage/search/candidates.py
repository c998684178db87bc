"""The ids of the sightings that may match, in the order asked for and only as far as they are read.

No step sorts or counts all matches, so a word that is in millions of sightings costs as little as a rare one.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby, islice, pairwise

from sqlalchemy import Connection, Select, select

from storage.schema import SERIAL_BITS, id_range, sightings
from storage.search.filters import row_filter
from storage.search.request import Filters
from storage.text.index import ids_meeting
from storage.text.tokens import ALWAYS, NEVER, Condition

_FIRST_PAGE, _LARGEST_PAGE = 128, 32_768
# Up to this many ids are read sooner than the index is asked video by video.
_FEW = 5_000
# So many questions that find nothing cost about as much as one pass over the whole index.
_MOST_VAIN_QUESTIONS = 64
# Chosen videos are searched as a few ranges of ids, parted where more than this many others lie between.
_MOST_RANGES, _LEAST_GAP = 8, 20


class Candidates:
    def __init__(self, connection: Connection, filters: Filters) -> None:
        self._connection = connection
        self._filters = filters

    def latest_first(self, condition: Condition, generations: Sequence[int] | None) -> Iterator[int]:
        """The last to be indexed first. Without generations, in all of them."""
        if generations is None:
            yield from self._descending(condition)
            return
        chosen = set(generations)
        for within in _ranges_around(chosen):
            yield from (each for each in self._descending(condition, within) if each >> SERIAL_BITS in chosen)

    def generations_if_few(self, condition: Condition) -> set[int] | None:
        few = self._few(condition)
        return None if few is None else {each >> SERIAL_BITS for each in few}

    def in_time_order(self, condition: Condition, generations: Sequence[int]) -> Iterator[int]:
        """Generation by generation as given, and by start within each."""
        if condition == NEVER:
            return
        is_broad = len(generations) > _MOST_VAIN_QUESTIONS and condition != ALWAYS
        if is_broad and (few := self._few(condition)) is not None:
            yield from self._sorted(few, generations)
            return
        vain = 0
        for done, generation in enumerate(generations, 1):
            ids = [each for each, _, _ in self.times(condition, generation)]
            yield from ids
            vain += not ids
            if vain > _MOST_VAIN_QUESTIONS and condition != ALWAYS:
                rest = generations[done:]
                yield from self._sorted(list(self.latest_first(condition, rest)), rest)
                return

    def times(self, condition: Condition, generation: int) -> list[tuple[int, float, float]]:
        """The id, start and end of each candidate in one generation, by start."""
        if condition == NEVER:
            return []
        meeting = self._select(condition, id_range(generation))
        times = select(sightings.c.id, sightings.c.start_time, sightings.c.end_time)
        times = times.where(sightings.c.id.in_(meeting.correlate(None)))
        return list(
            map(tuple, self._connection.execute(times.order_by(sightings.c.start_time, sightings.c.id)).all())
        )

    def _few(self, condition: Condition) -> list[int] | None:
        ids = list(islice(self._descending(condition, page=_FEW + 1), _FEW + 1))
        return ids if len(ids) <= _FEW else None

    def _select(self, condition: Condition, within: range | None) -> Select[int]:
        ids = ids_meeting(self._connection, condition)
        [own_id] = ids.selected_columns
        if within is not None:
            ids = ids.where(own_id >= within.start, own_id < within.stop)
        passes = row_filter(own_id, self._filters)
        return ids if passes is None else ids.where(passes)

    def _descending(
        self, condition: Condition, within: range | None = None, page: int = _FIRST_PAGE
    ) -> Iterator[int]:
        while condition != NEVER:
            found = self._select(condition, within)
            ids = self._connection.scalars(found.order_by(found.selected_columns[0].desc()).limit(page)).all()
            yield from ids
            if len(ids) < page:
                return
            within, page = range(within.start if within else 0, ids[-1]), min(page * 8, _LARGEST_PAGE)

    def _sorted(self, ids: list[int], generations: Sequence[int]) -> Iterator[int]:
        """`ids` are in descending order. Their starts are looked up for a few generations at a time."""
        groups = {
            generation: list(group) for generation, group in groupby(ids, lambda each: each >> SERIAL_BITS)
        }
        places = {generation: place for place, generation in enumerate(generations) if generation in groups}
        waiting: list[int] = []
        for count, generation in enumerate(places, 1):
            waiting += groups[generation]
            if len(waiting) >= _FIRST_PAGE or count == len(places):
                starts = self._starts(waiting)
                yield from sorted(waiting, key=lambda each: (places[each >> SERIAL_BITS], starts[each], each))
                waiting = []

    def _starts(self, ids: list[int]) -> dict[int, float]:
        starts = select(sightings.c.id, sightings.c.start_time)
        portions = (ids[at : at + _FEW] for at in range(0, len(ids), _FEW))
        return {
            each: start
            for some in portions
            for each, start in self._connection.execute(starts.where(sightings.c.id.in_(some)))
        }


def _ranges_around(generations: set[int]) -> list[range]:
    """Of ids, the highest first. They leave out the widest gaps between the generations."""
    ordered = sorted(generations, reverse=True)
    gaps = sorted((ordered[at - 1] - ordered[at], at) for at in range(1, len(ordered)))
    cuts = sorted(at for gap, at in gaps[1 - _MOST_RANGES :] if gap > _LEAST_GAP)
    groups = (ordered[start:end] for start, end in pairwise([0, *cuts, len(ordered)]))
    return [range(id_range(group[-1]).start, id_range(group[0]).stop) for group in groups if group]

"""Narrowing hits to the moments at which another text is on screen too."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import NamedTuple

from sqlalchemy import Connection

from storage.hits import Hit
from storage.schema import SERIAL_BITS
from storage.search.candidates import Candidates, Times
from storage.search.graphics import Graphics
from storage.search.matching import Matcher, portions
from storage.search.query import Query
from storage.search.request import Search
from storage.text.tokens import ALWAYS

# So many ids are read sooner than the index is asked video by video.
_RARE, _RARE_ACROSS_LINES = 5_000, 100
# A score bug is a new sighting at each tick of its clock: gaps this short do not part two moments.
_LONGEST_GAP = 0.25
_MOST_KNOWN = 2048


class _Known(NamedTuple):
    """The other text in one video, by id: its candidates, and its hits across a graphic."""

    times: Times
    across_lines: dict[int, Hit]


class OtherText:
    """The query of `with_text`, to which no filter applies."""

    def __init__(self, connection: Connection, query: Query) -> None:
        self._condition = query.condition(ALWAYS)
        self._candidates = Candidates(connection, Search().filters())
        self._matcher = Matcher(connection, query)
        self._graphics = Graphics(connection, query, Search().filters()) if query.clause_count > 1 else None
        self._known: dict[int, _Known] = {}

    def narrowed(self, generations: Sequence[int]) -> Sequence[int]:
        """A rare text rules most videos out."""
        ids = list(islice(self._candidates.latest_first(self._condition, generations), _RARE + 1))
        if len(ids) > _RARE:
            return generations
        across_lines = list(islice(self._across_lines(sorted(generations)), _RARE_ACROSS_LINES + 1))
        if len(across_lines) > _RARE_ACROSS_LINES:
            return generations
        holding = {each >> SERIAL_BITS for each in (*ids, *(hit.id for hit in across_lines))}
        return [each for each in generations if each in holding]

    def near(self, ids: Iterable[int]) -> Iterator[int]:
        """The candidates that are on screen with one of its own. Times cost less to compare than texts."""
        for some in portions(ids):
            self._load({each >> SERIAL_BITS for each in some})
            own_times = self._candidates.times(some)
            yield from [each for each in some if self._overlapping(each, *own_times[each])]

    def moments_of(self, hits: Iterable[Hit]) -> Iterator[Hit]:
        for hit in hits:
            self._load({hit.id >> SERIAL_BITS})
            own = {line.id for line in hit.lines} or {hit.id}
            ids = [each for each in self._overlapping(hit.id, hit.start, hit.end) if each not in own]
            across_lines = self._known[hit.id >> SERIAL_BITS].across_lines
            others = chain(self._matcher.hits(ids), filter(None, map(across_lines.get, ids)))
            # A match of several lines may be on screen for less time than the line whose id it has.
            for stretch in _stretches(
                each for each in others if each.start < hit.end and each.end > hit.start
            ):
                start, end = max(hit.start, stretch[0].start), min(hit.end, max(each.end for each in stretch))
                yield replace(hit.during(start, end), alongside=tuple(stretch))

    def _overlapping(self, sighting_id: int, start: float, end: float) -> list[int]:
        others = self._known[sighting_id >> SERIAL_BITS].times.items()
        return [other for other, (since, until) in others if since < end and until > start]

    def _across_lines(self, generations: Sequence[int]) -> Iterator[Hit]:
        return self._graphics.hits(generations) if self._graphics else iter(())

    def _load(self, generations: set[int]) -> None:
        if len(self._known) > _MOST_KNOWN:
            self._known = {each: known for each, known in self._known.items() if each in generations}
        if not (unknown := sorted(generations - self._known.keys())):
            return
        self._known |= {each: _Known({}, {}) for each in unknown}
        ids = list(self._candidates.latest_first(self._condition, unknown))
        for hit in self._across_lines(unknown):
            self._known[hit.id >> SERIAL_BITS].across_lines[hit.id] = hit
            ids.append(hit.id)
        for each, start_and_end in self._candidates.times(ids).items():
            self._known[each >> SERIAL_BITS].times[each] = start_and_end


def _stretches(others: Iterable[Hit]) -> list[list[Hit]]:
    stretches: list[list[Hit]] = []
    end = float("-inf")
    for other in sorted(others, key=lambda each: (each.start, each.id)):
        if other.start > end + _LONGEST_GAP:
            stretches.append([])
        stretches[-1].append(other)
        end = max(end, other.end)
    return stretches

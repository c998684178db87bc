"""Narrowing hits to the moments at which another text is on screen too."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from sqlalchemy import Connection

from storage.hits import Hit
from storage.schema import SERIAL_BITS
from storage.search.candidates import Candidates
from storage.search.matching import Matcher
from storage.search.query import Query
from storage.search.request import Search
from storage.text.tokens import ALWAYS

_REMEMBERED_VIDEOS = 32
# A score bug is a new sighting at each tick of its clock: gaps this short do not part two moments.
_LONGEST_GAP = 0.25


class OtherText:
    """The query of `with_text`, to which no filter applies."""

    def __init__(self, connection: Connection, query: Query) -> None:
        self._condition = query.condition(ALWAYS)
        self._candidates = Candidates(connection, Search().filters())
        self._matcher = Matcher(connection, query)
        self._times_in = lru_cache(_REMEMBERED_VIDEOS)(self._candidates.times)

    def narrowed(self, generations: list[int] | None) -> list[int] | None:
        """A rare text rules most videos out."""
        holding = self._candidates.generations_if_few(self._condition)
        if holding is None:
            return generations
        return sorted(holding) if generations is None else [each for each in generations if each in holding]

    def moments_of(self, hits: Iterable[Hit]) -> Iterator[Hit]:
        for hit in hits:
            for stretch in _stretches(self._meeting(hit)):
                start, end = max(hit.start, stretch[0].start), min(hit.end, max(each.end for each in stretch))
                yield replace(hit.during(start, end), alongside=tuple(stretch))

    def _meeting(self, hit: Hit) -> list[Hit]:
        own = {line.id for line in hit.lines} or {hit.id}
        times = self._times_in(self._condition, hit.id >> SERIAL_BITS)
        ids = [each for each, start, end in times if start < hit.end and end > hit.start and each not in own]
        # A wrapped phrase may be on screen for less time than its first line.
        return [other for other in self._matcher.hits(ids) if other.start < hit.end and other.end > hit.start]


def _stretches(others: Iterable[Hit]) -> list[list[Hit]]:
    stretches: list[list[Hit]] = []
    end = float("-inf")
    for other in sorted(others, key=lambda each: each.start):
        if other.start > end + _LONGEST_GAP:
            stretches.append([])
        stretches[-1].append(other)
        end = max(end, other.end)
    return stretches

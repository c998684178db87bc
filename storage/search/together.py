"""Narrowing hits to the moments at which another text is on screen too."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from sqlalchemy import Connection

from storage.hits import Hit
from storage.schema import SERIAL_BITS
from storage.search.candidates import Candidates, Times
from storage.search.matching import Matcher, portions
from storage.search.query import Query
from storage.search.request import Search
from storage.text.tokens import ALWAYS

# So many ids are read sooner than the index is asked video by video.
_RARE = 5_000
# A score bug is a new sighting at each tick of its clock: gaps this short do not part two moments.
_LONGEST_GAP = 0.25


class OtherText:
    """The query of `with_text`, to which no filter applies."""

    def __init__(self, connection: Connection, query: Query) -> None:
        self._condition = query.condition(ALWAYS)
        self._candidates = Candidates(connection, Search().filters())
        self._matcher = Matcher(connection, query)
        self._overlapping: dict[int, list[int]] = {}

    def narrowed(self, generations: list[int] | None) -> list[int] | None:
        """A rare text rules most videos out."""
        ids = list(islice(self._candidates.latest_first(self._condition, generations), _RARE + 1))
        if len(ids) > _RARE:
            return generations
        holding = {each >> SERIAL_BITS for each in ids}
        return sorted(holding) if generations is None else [each for each in generations if each in holding]

    def near(self, ids: Iterable[int]) -> Iterator[int]:
        """The candidates that are on screen with one of its own. Times cost less to compare than texts."""
        known: dict[int, Times] = {}
        for some in portions(ids):
            known = self._times_in({each >> SERIAL_BITS for each in some}, known)
            own_times = self._candidates.times(some)
            for each in some:
                start, end = own_times[each]
                others = known[each >> SERIAL_BITS].items()
                if overlapping := [
                    other for other, (since, until) in others if since < end and until > start
                ]:
                    self._overlapping[each] = overlapping
                    yield each

    def moments_of(self, hits: Iterable[Hit]) -> Iterator[Hit]:
        """Of hits whose ids came through `near`."""
        for hit in hits:
            own = {line.id for line in hit.lines} or {hit.id}
            others = self._matcher.hits(each for each in self._overlapping.pop(hit.id) if each not in own)
            # A wrapped phrase may be on screen for less time than its first line.
            for stretch in _stretches(
                each for each in others if each.start < hit.end and each.end > hit.start
            ):
                start, end = max(hit.start, stretch[0].start), min(hit.end, max(each.end for each in stretch))
                yield replace(hit.during(start, end), alongside=tuple(stretch))

    def _times_in(self, generations: set[int], known: dict[int, Times]) -> dict[int, Times]:
        times = {generation: known.get(generation, {}) for generation in generations}
        ids = list(self._candidates.latest_first(self._condition, list(generations - known.keys())))
        for each, start_and_end in self._candidates.times(ids).items():
            times[each >> SERIAL_BITS][each] = start_and_end
        return times


def _stretches(others: Iterable[Hit]) -> list[list[Hit]]:
    stretches: list[list[Hit]] = []
    end = float("-inf")
    for other in sorted(others, key=lambda each: (each.start, each.id)):
        if other.start > end + _LONGEST_GAP:
            stretches.append([])
        stretches[-1].append(other)
        end = max(end, other.end)
    return stretches

"""Narrowing hits to the moments at which another text is on screen too."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from heapq import merge
from itertools import chain, islice

from sqlalchemy import Connection

from storage.hits import Hit
from storage.schema import SERIAL_BITS
from storage.search.candidates import Candidates
from storage.search.coinciding import Coinciding
from storage.search.graphics import Graphics
from storage.search.matching import Matcher
from storage.search.overlaps import Overlaps
from storage.search.portions import LARGEST_PORTION, portions, whole_videos
from storage.search.query import Query
from storage.search.request import Filters, Search
from storage.text.tokens import ALWAYS, NEVER, Condition, any_of

# So many candidates of each text tell which is the rarer.
_COMPARED = 16
# A score bug is a new sighting at each tick of its clock: gaps this short do not part two moments.
_LONGEST_GAP = 0.25
_MOST_KNOWN_VIDEOS = 2048


class OtherText:
    """The query of `with_text`, to which no filter applies."""

    def __init__(self, connection: Connection, query: Query) -> None:
        self._condition = query.condition(ALWAYS)
        self._candidates = Candidates(connection)
        self._matcher = Matcher(connection, query)
        has_graphics = query.clause_count > 1
        self._coinciding = Coinciding(connection, query) if has_graphics else None
        self._graphics = Graphics(connection, query, Search().filters()) if has_graphics else None
        # Of a graphic, the line with any one clause is on screen for as long as the match is.
        graphic_line = query.line_conditions()[0] if has_graphics else NEVER
        self._overlaps = Overlaps(connection, any_of([self._condition, graphic_line]))
        self._across_lines: dict[int, list[Hit]] = {}
        """By generation."""

    def latest_first(self, generations: Sequence[int] | None) -> Iterator[int]:
        """The ids of all lines that may be part of a match."""
        found = self._coinciding.latest_first(generations) if self._coinciding else ()
        of_screens = (each for screens in found for each in sorted(set(chain(*screens)), reverse=True))
        return merge(self._candidates.latest_first(self._condition, generations), of_screens, reverse=True)

    def near(self, ids: Iterable[int]) -> Iterator[int]:
        """Those that are on screen with a line that may be part of a match."""
        for some in portions(ids):
            yield from filter(self._overlaps.of(some).__contains__, some)

    def moments_of(self, hits: Iterable[Hit]) -> Iterator[Hit]:
        for some in portions(hits):
            for hit, others in zip(some, self._shown_with(some), strict=True):
                for stretch in _stretches(others):
                    start = max(hit.start, stretch[0].start)
                    end = min(hit.end, max(each.end for each in stretch))
                    yield replace(hit.during(start, end), alongside=tuple(stretch))

    def _shown_with(self, hits: list[Hit]) -> Iterator[list[Hit]]:
        """The matches that are on screen with each hit."""
        # A match across cues outlasts the first of them, whose id it has.
        longer = max(hit.end - (hit.lines[0] if hit.lines else hit).end for hit in hits)
        nearby = self._overlaps.of([hit.id for hit in hits], max(longer, 0))
        ids = sorted({each.id for stays in nearby.values() for each in stays})
        matches = {match.id: match for match in self._matcher.hits(ids, LARGEST_PORTION)}
        self._load_graphics({hit.id >> SERIAL_BITS for hit in hits if hit.id in nearby})
        for hit in hits:
            stays = nearby.get(hit.id, [])
            others = [
                matches[each.id] for each in stays if each.id in matches and each.overlaps(hit.start, hit.end)
            ]
            others += self._across_lines.get(hit.id >> SERIAL_BITS, [])
            own = {line.id for line in hit.lines} or {hit.id}
            # A match of several lines may be on screen for less time than the line whose id it has.
            yield [
                each
                for each in others
                if each.id not in own and each.start < hit.end and each.end > hit.start
            ]

    def _load_graphics(self, generations: set[int]) -> None:
        if len(self._across_lines) > _MOST_KNOWN_VIDEOS:
            self._across_lines = {}
        if self._graphics and (unknown := sorted(generations - self._across_lines.keys())):
            self._across_lines |= {each: [] for each in unknown}
            for hit in self._graphics.hits_in(unknown):
                self._across_lines[hit.id >> SERIAL_BITS].append(hit)


class CandidatesNear(Candidates):
    """Only those that may be on screen with the other text. They are sought around the rarer of the two."""

    def __init__(self, connection: Connection, filters: Filters, other: OtherText) -> None:
        super().__init__(connection, filters)
        self._other = other

    def latest_first(self, condition: Condition, generations: Sequence[int] | None) -> Iterator[int]:
        own = super().latest_first(condition, generations)
        first_own = list(islice(own, _COMPARED))
        if len(first_own) == _COMPARED:
            others = self._other.latest_first(generations)
            first_others = list(islice(others, _COMPARED))
            if len(first_others) < _COMPARED or first_others[-1] < first_own[-1]:
                yield from self._around(chain(first_others, others), condition)
                return
        yield from self._other.near(chain(first_own, own))

    def _around(self, others: Iterable[int], condition: Condition) -> Iterator[int]:
        overlaps = Overlaps(self._connection, condition)
        for some in whole_videos(others):
            ids = {each.id for stays in overlaps.of(some).values() for each in stays}
            yield from self.passing(sorted(ids, reverse=True))


def _stretches(others: Iterable[Hit]) -> list[list[Hit]]:
    stretches: list[list[Hit]] = []
    end = float("-inf")
    for other in sorted(others, key=lambda each: (each.start, each.id)):
        if other.start > end + _LONGEST_GAP:
            stretches.append([])
        stretches[-1].append(other)
        end = max(end, other.end)
    return stretches

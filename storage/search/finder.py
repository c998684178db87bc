"""All the hits of one search, in its order and only as far as they are read."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from heapq import merge

from sqlalchemy import Connection

from storage.hits import Hit
from storage.records import GRAPHIC_KINDS, Kind
from storage.schema import SERIAL_BITS
from storage.search.candidates import Candidates
from storage.search.filters import (
    chooses_videos,
    chosen_generations,
    generations_by_date,
    shown_generations,
    token_filter,
)
from storage.search.graphics import Graphics, windows
from storage.search.lookup import prefer_indexes
from storage.search.matching import Matcher, Showing
from storage.search.query import Query
from storage.search.request import Search
from storage.search.together import CandidatesNear, OtherText
from storage.text.vocabulary import near_words

# A frequent word has been misread in hundreds of ways, and each is one more list for the index to read.
_MOST_SPELLINGS = 100
# All their hits are held in memory.
_VIDEOS_AT_ONCE = 128


class Finder:
    def __init__(self, connection: Connection, search: Search) -> None:
        self._connection = connection
        prefer_indexes(connection)
        self._order = search.order.lower()
        self._filters = filters = search.filters()
        speller = cache(partial(near_words, connection, most=_MOST_SPELLINGS)) if search.fuzzy else None
        self._query = query = Query(search.query, speller)
        self._matcher = Matcher(connection, query)
        self._other = OtherText(connection, Query(search.with_text, speller)) if search.with_text else None
        self._candidates = (
            CandidatesNear(connection, filters, self._other)
            if self._other
            else Candidates(connection, filters)
        )
        has_graphics = (
            filters.jersey is None
            and not filters.track
            and not set(GRAPHIC_KINDS).isdisjoint(filters.kinds or Kind)
        )
        self._graphics = (
            Graphics(connection, query, filters) if has_graphics and query.clause_count > 1 else None
        )

    def hits(self) -> Iterator[Hit]:
        if self._order == "relevance":
            return self.hits_in(self._generations())
        generations = generations_by_date(self._connection, self._filters, self._order == "newest")
        return self._with_other(self._by_time(generations))

    def hits_in(self, generations: Sequence[int] | None) -> Iterator[Hit]:
        """In these generations, whichever videos the filters choose."""
        if self._order == "relevance":
            return self._with_other(self._ranked(generations))
        return self._with_other(self._by_time((generations or [])[:: -1 if self._order == "newest" else 1]))

    def showings(self) -> Iterator[Showing]:
        """The same hits, video by video."""
        chosen = self._generations()
        generations = sorted(shown_generations(self._connection) if chosen is None else chosen)
        if self._other:
            yield from map(Showing.of, self._other.moments_of(self._by_time(generations)))
            return
        narrowing = token_filter(self._filters)
        certainty, condition = self._query.certainty(narrowing), self._query.condition(narrowing)
        for some in windows(generations, _VIDEOS_AT_ONCE):
            certain = self._candidates.all_in(certainty, some)
            proposed = set(certain if condition == certainty else self._candidates.all_in(condition, some))
            showings = list(self._matcher.showings(certain, sorted(proposed.difference(certain))))
            showings += map(Showing.of, self._graphics.hits_in(some) if self._graphics else ())
            yield from sorted(showings)

    def _generations(self) -> Sequence[int] | None:
        """None for all."""
        return chosen_generations(self._connection, self._filters) if chooses_videos(self._filters) else None

    def _with_other(self, hits: Iterator[Hit]) -> Iterator[Hit]:
        return self._other.moments_of(hits) if self._other else hits

    def _ranked(self, generations: Sequence[int] | None) -> Iterator[Hit]:
        ranks = self._query.ranks(token_filter(self._filters))
        yield from self._matcher.hits(
            _each_once([self._candidates.latest_first(rank, generations) for rank in ranks])
        )
        if self._graphics:
            yield from self._graphics.latest_first(generations)

    def _by_time(self, generations: Iterable[int]) -> Iterator[Hit]:
        condition = self._query.condition(token_filter(self._filters))
        if not self._graphics:
            yield from self._matcher.hits(self._candidates.in_time_order(condition, generations))
            return
        # A few videos at a time, or the first page would wait for a graphic to be found anywhere.
        for some in windows(generations):
            lines = self._matcher.hits(self._candidates.in_time_order(condition, some, len(some)))
            yield from _merged(lines, self._graphics.hits_in(some), some)


def _merged(hits: Iterator[Hit], others: Iterator[Hit], generations: Sequence[int]) -> Iterator[Hit]:
    places = {generation: place for place, generation in enumerate(generations)}
    return merge(hits, others, key=lambda hit: (places[hit.id >> SERIAL_BITS], hit.start))


def _each_once(ranks: Sequence[Iterator[int]]) -> Iterator[int]:
    seen: set[int] = set()
    for rank in ranks:
        for each in rank:
            if each not in seen:
                if rank is not ranks[-1]:
                    seen.add(each)
                yield each

"""Running a search, from its query to a page of hits."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import islice

from sqlalchemy import Connection, func, select

from storage.clocks import fold_clocks
from storage.hits import Hit, JerseyCount, Results
from storage.schema import IS_JERSEY, sightings
from storage.search.candidates import Candidates
from storage.search.filters import chooses_videos, chosen_generations, token_filter
from storage.search.matching import Matcher
from storage.search.query import Query
from storage.search.request import Search
from storage.search.suggestions import respellings
from storage.search.together import OtherText
from storage.text.vocabulary import near_words

# A frequent word has been misread in hundreds of ways, and each is one more list for the index to read.
_MOST_SPELLINGS = 100
_MOST_SUGGESTIONS = 3


def stream_of(connection: Connection, search: Search) -> Iterator[Hit]:
    return _cut(_hits(connection, search), search.offset, search.limit)


def page_of(connection: Connection, search: Search) -> Results:
    one_more = None if search.limit is None else search.limit + 1
    every = _hits(connection, search)
    listed = every if search.query.strip() else fold_clocks(every)
    hits = tuple(_cut(listed, search.offset, one_more))
    if hits or search.offset:
        return Results(hits[: search.limit], has_more=len(hits) == one_more)
    tries = (replace(search, query=query, fuzzy=False) for query in respellings(connection, search.query))
    fruitful = (each.query for each in tries if next(_hits(connection, each), None))
    return Results((), suggestions=tuple(islice(fruitful, _MOST_SUGGESTIONS)))


def count_jerseys(connection: Connection, search: Search) -> list[JerseyCount]:
    filters = search.filters()
    chosen = set(chosen_generations(connection, filters))
    columns = sightings.c.generation_id, sightings.c.text, sightings.c.colour_name
    groups = select(*columns, func.count()).where(IS_JERSEY).group_by(*columns)
    groups = groups.where(sightings.c.generation_id.between(min(chosen, default=0), max(chosen, default=0)))
    counts: Counter[tuple[str, str | None]] = Counter()
    for generation, number, colour, count in connection.execute(groups):
        if generation in chosen and filters.colour in (None, colour) and filters.jersey in (None, "", number):
            counts[number, colour] += count
    tally = [JerseyCount(number, colour, count) for (number, colour), count in counts.items()]
    return sorted(tally, key=lambda each: (each.number.zfill(4), len(each.number), each.colour or ""))


def _cut(hits: Iterator[Hit], offset: int, limit: int | None) -> Iterator[Hit]:
    rest = islice(hits, min(offset, sys.maxsize), None)
    return islice(rest, None if limit is None else min(limit, sys.maxsize))


def _hits(connection: Connection, search: Search) -> Iterator[Hit]:
    filters = search.filters()
    speller = cache(partial(near_words, connection, most=_MOST_SPELLINGS)) if search.fuzzy else None
    is_ranked = search.order.lower() == "relevance"
    generations = (
        chosen_generations(connection, filters) if chooses_videos(filters) or not is_ranked else None
    )
    other = OtherText(connection, Query(search.with_text, speller)) if search.with_text else None
    if other:
        generations = other.narrowed(generations)

    query, candidates = Query(search.query, speller), Candidates(connection, filters)
    if is_ranked:
        ranks = [candidates.latest_first(rank, generations) for rank in query.ranks(token_filter(filters))]
    else:
        in_order = (generations or [])[:: -1 if search.order.lower() == "newest" else 1]
        ranks = [candidates.in_time_order(query.condition(token_filter(filters)), in_order)]
    ids, matcher = _each_once(ranks), Matcher(connection, query)
    return other.moments_of(matcher.hits(other.near(ids))) if other else matcher.hits(ids)


def _each_once(ranks: Sequence[Iterator[int]]) -> Iterator[int]:
    seen: set[int] = set()
    for rank in ranks:
        for each in rank:
            if each not in seen:
                if rank is not ranks[-1]:
                    seen.add(each)
                yield each

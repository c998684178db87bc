"""Running a search, from its query to a page of hits."""

import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from sqlalchemy import Connection, func, select

from storage.clocks import fold_clocks
from storage.hits import Hit, JerseyCount, Results
from storage.schema import IS_JERSEY, sightings
from storage.search.filters import chosen_generations
from storage.search.finder import Finder
from storage.search.request import Search
from storage.search.suggestions import respellings

_MOST_SUGGESTIONS = 3


def stream_of(connection: Connection, search: Search) -> Iterator[Hit]:
    return _cut(Finder(connection, search).hits(), search.offset, search.limit)


def page_of(connection: Connection, search: Search) -> Results:
    one_more = None if search.limit is None else search.limit + 1
    every = Finder(connection, search).hits()
    listed = every if search.query.strip() else fold_clocks(every)
    hits = tuple(_cut(listed, search.offset, one_more))
    if hits or search.offset:
        return Results(hits[: search.limit], has_more=len(hits) == one_more)
    tries = (replace(search, query=query, fuzzy=False) for query in respellings(connection, search.query))
    fruitful = (each.query for each in tries if next(Finder(connection, each).hits(), None))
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

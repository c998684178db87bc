"""The candidates for a match across lines: those of the screens that hold every clause."""

from collections.abc import Iterator, Sequence
from itertools import chain

from sqlalchemy import Connection, select

from storage.database.database import has_format, is_among
from storage.schema import SERIAL_BITS, id_range, screens
from storage.search.candidates import Candidates, by_generation, in_order_of
from storage.search.portions import whole_videos
from storage.search.query import Query
from storage.text.index import SCREENS

Screen = list[int]
"""The ids of lines that may be on screen together."""


class Coinciding:
    """It gives the screens of a few videos at a time."""

    def __init__(self, connection: Connection, query: Query) -> None:
        self._connection = connection
        self._query = query
        self._condition = query.screen_condition()
        self._screens = Candidates(connection, index=SCREENS)
        self._has_screens = has_format(connection, screens.info["since"])

    def latest_first(self, generations: Sequence[int] | None) -> Iterator[list[Screen]]:
        if not self._has_screens:
            return self._videos_as_screens(generations)
        return map(self._lines_of, whole_videos(self._screens.latest_first(self._condition, generations)))

    def in_order(self, generations: Sequence[int]) -> Iterator[list[Screen]]:
        """Of generations that are few enough to be looked up at once."""
        if not self._has_screens:
            return chain.from_iterable(self._videos_as_screens([each]) for each in generations)
        ids = in_order_of(generations, self._screens.all_in(self._condition, generations))
        return map(self._lines_of, whole_videos(ids))

    def _lines_of(self, ids: list[int]) -> list[Screen]:
        listed = select(screens.c.id, screens.c.lines).where(is_among(self._connection, screens.c.id, ids))
        serials = dict(self._connection.execute(listed).all())
        return [
            [id_range(each >> SERIAL_BITS)[int(serial)] for serial in serials[each].split()] for each in ids
        ]

    def _videos_as_screens(self, generations: Sequence[int] | None) -> Iterator[list[Screen]]:
        """For an index that cannot be upgraded: all lines with any of the words, in each video with all."""
        lines = Candidates(self._connection)
        by_clause = [
            by_generation(lines.latest_first(clause, generations)) for clause in self._query.line_conditions()
        ]
        for generation in by_clause[0]:
            if all(generation in each for each in by_clause):
                yield [sorted({line for each in by_clause for line in each[generation]})]

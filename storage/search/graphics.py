"""Hits whose words are spread over the lines of one graphic."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cmp_to_key
from itertools import islice
from typing import NamedTuple

from sqlalchemy import Connection

from storage.hits import Hit
from storage.listing import videos_showing
from storage.rows import select_sightings
from storage.schema import SERIAL_BITS, sightings
from storage.search.candidates import Candidates
from storage.search.coinciding import Coinciding
from storage.search.filters import passes_tokens
from storage.search.layout import (
    GRAPHIC_KINDS,
    are_neighbours,
    are_shown_together,
    graphic_of,
    may_share_graphic,
    share_row,
)
from storage.search.matching import Matcher, in_text, portions
from storage.search.query import Query
from storage.search.request import Filters, Search
from storage.text.folding import Folded

_FIRST_WINDOW, _LARGEST_WINDOW = 3, 2048
_LINES_AT_ONCE = 500
# The other lines of a graphic may appear this long after the one that completes a match.
_BUILD_UP_SECONDS = 3


class _Part(NamedTuple):
    line: Hit
    clauses: frozenset[int]
    """The numbers of those that the line meets."""


class Graphics:
    """For a query of several clauses. Every line that holds one of its words must pass the filters."""

    def __init__(self, connection: Connection, query: Query, filters: Filters) -> None:
        self._connection = connection
        self._query = query
        self._filters = filters
        self._matcher = Matcher(connection, query)
        self._unfiltered = Candidates(connection, Search().filters())
        self._coinciding = Coinciding(Candidates(connection, filters), query.clause_conditions())

    def hits(self, generations: Sequence[int]) -> Iterator[Hit]:
        """By generation as given, and by start within each."""
        return (hit for window in windows(generations) for hit in self.hits_in(window))

    def hits_in(self, window: Sequence[int]) -> Iterator[Hit]:
        """The same, of generations that are few enough to be searched at once."""
        return (hit for groups in self._coinciding.lines(window) for hit in self._hits_among(groups))

    def _hits_among(self, groups: list[list[int]]) -> Iterator[Hit]:
        """Each group of ids is of one video."""
        texts = self._matcher.texts([each for ids in groups for each in ids])
        met = {each: clauses for each, text in texts.items() if (clauses := self._query.clauses_met(text))}
        groups = [[each for each in ids if each in met] for ids in groups]
        groups = [ids for ids in groups if len(ids) > 1 and self._is_whole(met[each] for each in ids)]
        lines = self._lines([each for ids in groups for each in ids])
        matches = {ids[0]: ids for ids in self._matcher.matched_lines(list(lines))}
        for ids in groups:
            passing = [each for each in ids if each in lines and passes_tokens(lines[each], self._filters)]
            found: list[Sequence[Hit]] = [
                [lines[line] for line in matches[each] if line in lines]
                for each in passing
                if each in matches
            ]
            parts = (
                _Part(lines[each], met[each])
                for each in passing
                if matches.get(each) != [each] and not self._is_whole([met[each]])
            )
            yield from self._joined(sorted(parts, key=_by_start), found)

    def _joined(self, parts: list[_Part], found: list[Sequence[Hit]]) -> Iterator[Hit]:
        """Tries each line as the last to appear. `found` has the lines of each hit that needs no graphic."""
        shown: list[_Part] = []
        for part in parts:
            shown = [each for each in shown if each.line.end > part.line.start]
            graphic = self._graphic(part, shown)
            shown.append(part)
            if (hit := self._hit(part, graphic)) and not any(_repeats(hit, graphic, each) for each in found):
                found.append(hit.lines)
                yield hit

    def _graphic(self, last: _Part, shown: list[_Part]) -> list[_Part]:
        """The line and those of its graphic, or nothing if they lack a word."""
        line = last.line
        others = [each for each in shown if may_share_graphic(line, each.line)]
        if not others or not self._is_whole(each.clauses for each in (last, *others)):
            return []
        lines = [each.line for each in others]
        graphic = [last, *(others[at] for at in graphic_of(line, lines))]
        if self._is_whole(each.clauses for each in graphic):
            return graphic
        # Lines without any of the words may join the others.
        between = {other for _, other, _ in self._unfiltered.shown_with([line.id], _BUILD_UP_SECONDS)}
        between -= {line.id, *(each.id for each in lines)}
        lines += [each for each in self._lines(list(between)).values() if are_shown_together(line, each)]
        graphic = [last, *(others[at] for at in graphic_of(line, lines) if at < len(others))]
        return graphic if self._is_whole(each.clauses for each in graphic) else []

    def _hit(self, last: _Part, graphic: list[_Part]) -> Hit | None:
        """Of the last line, and for each word that it lacks the line that stays longest."""
        lines, met = [last.line], last.clauses
        for part in sorted(graphic, key=lambda each: -each.line.end):
            if part.clauses - met:
                lines, met = [*lines, part.line], met | part.clauses
        if not graphic or not are_shown_together(*lines):
            return None
        hit = Hit.joining(sorted(lines, key=cmp_to_key(_reading_order)))
        text = Folded(hit.text)
        spans = self._query.spans(text)
        # The id of the last line is no other hit's, whereas a headline may stay for many.
        return replace(hit, id=last.line.id, spans=in_text(text, spans)) if spans else None

    def _is_whole(self, clauses: Iterable[frozenset[int]]) -> bool:
        return len(frozenset().union(*clauses)) == self._query.clause_count

    def _lines(self, ids: list[int]) -> dict[int, Hit]:
        lines: dict[int, Hit] = {}
        for some in portions(ids, _LINES_AT_ONCE):
            videos = videos_showing(self._connection, {each >> SERIAL_BITS for each in some})
            rows = self._connection.execute(
                select_sightings(self._connection).where(sightings.c.id.in_(some))
            ).mappings()
            lines |= {
                row["id"]: Hit.of(row, videos[row["generation_id"]])
                for row in rows.all()
                if row["generation_id"] in videos and row["kind"] in GRAPHIC_KINDS
            }
        return lines


def windows(generations: Sequence[int], largest: int = _LARGEST_WINDOW) -> Iterator[Sequence[int]]:
    """They grow, so that common words stop early and rare ones take few questions."""
    remaining, size = iter(generations), _FIRST_WINDOW
    while some := list(islice(remaining, size)):
        yield some
        size = min(size * 12, largest)


def _by_start(part: _Part) -> tuple[float, int]:
    return part.line.start, part.line.id


def _repeats(hit: Hit, graphic: list[_Part], other_hit: Sequence[Hit]) -> bool:
    """For most of the hit's time, its graphic has the other hit."""
    lines = [hit, *other_hit]
    if min(line.end for line in lines) - max(line.start for line in lines) <= (hit.end - hit.start) / 2:
        return False
    return any(line is part.line or are_neighbours(line, part.line) for line in other_hit for part in graphic)


def _reading_order(line: Hit, other: Hit) -> int:
    axis = 0 if share_row(line.box, other.box) else 1
    return line.box[axis] - other.box[axis]

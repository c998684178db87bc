"""Hits whose words are spread over the lines of one graphic."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cmp_to_key
from itertools import chain, groupby, islice
from typing import NamedTuple

from sqlalchemy import Connection, RowMapping

from storage.database.database import is_among
from storage.hits import Hit
from storage.listing import videos_showing
from storage.records import GRAPHIC_KINDS, Sighting
from storage.rows import select_sightings, sighting_fields
from storage.schema import SERIAL_BITS, sightings
from storage.search.candidates import Candidates
from storage.search.coinciding import Coinciding, Screen
from storage.search.filters import passes_tokens
from storage.search.layout import (
    are_neighbours,
    are_shown_together,
    graphic_of,
    may_share_graphic,
    share_row,
)
from storage.search.matching import Matcher, in_text
from storage.search.overlaps import first_company
from storage.search.portions import LARGEST_PORTION
from storage.search.query import Query
from storage.search.request import Filters
from storage.text.folding import Folded

_FIRST_WINDOW, _LARGEST_WINDOW = 3, 2048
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
        self._candidates = Candidates(connection, filters)
        self._coinciding = Coinciding(connection, query)

    def latest_first(self, generations: Sequence[int] | None) -> Iterator[Hit]:
        """By generation, and by start within each. Without generations, in all of them."""
        return chain.from_iterable(map(self._hits_on, self._coinciding.latest_first(generations)))

    def hits_in(self, window: Sequence[int]) -> Iterator[Hit]:
        """By generation as given. They must be few enough to be searched at once."""
        return chain.from_iterable(map(self._hits_on, self._coinciding.in_order(window)))

    def _hits_on(self, screens: list[Screen]) -> Iterator[Hit]:
        """The screens of one video come together."""
        parts, found = self._sort_out(screens)
        for graphic in self._graphics(list(self._companies(parts))):
            earlier = found.setdefault(graphic[0].line.id >> SERIAL_BITS, [])
            if (hit := self._hit(graphic)) and not any(_repeats(hit, graphic, each) for each in earlier):
                earlier.append(hit.lines)
                yield hit

    def _sort_out(self, screens: list[Screen]) -> tuple[list[_Part], dict[int, list[Sequence[Hit]]]]:
        """The lines with some of the words, and by generation the lines of each hit that needs no graphic."""
        texts = self._matcher.texts(set(chain(*screens)))
        met = {each: clauses for each, text in texts.items() if (clauses := self._query.clauses_met(text))}
        ids = dict.fromkeys(each for screen in screens if self._needs_several(screen, met) for each in screen)
        lines = self._lines(list(self._candidates.passing(filter(met.__contains__, ids), LARGEST_PORTION)))
        matches = {match[0]: match for match in self._matcher.matched_lines(lines)}
        parts: list[_Part] = []
        found: dict[int, list[Sequence[Hit]]] = {}
        for each in (each for each in ids if each in lines and passes_tokens(lines[each], self._filters)):
            if each in matches:
                own = [lines[line] for line in matches[each] if line in lines]
                found.setdefault(each >> SERIAL_BITS, []).append(own)
            if matches.get(each) != [each] and not self._is_whole([met[each]]):
                parts.append(_Part(lines[each], met[each]))
        return parts, found

    def _needs_several(self, screen: Screen, met: dict[int, frozenset[int]]) -> bool:
        """Its lines meet every clause, even without those that do so alone."""
        return self._is_whole(met[each] for each in screen if each in met and not self._is_whole([met[each]]))

    def _companies(self, parts: list[_Part]) -> Iterator[list[_Part]]:
        """Each line that completes the words as it appears, and after it those that may share its graphic."""
        for _, of_video in groupby(parts, lambda each: each.line.id >> SERIAL_BITS):
            shown: list[_Part] = []
            for part in sorted(of_video, key=_by_start):
                shown = [each for each in shown if each.line.end > part.line.start]
                company = [part, *(each for each in shown if may_share_graphic(part.line, each.line))]
                shown.append(part)
                if self._is_whole(each.clauses for each in company):
                    yield company

    def _graphics(self, companies: list[list[_Part]]) -> Iterator[list[_Part]]:
        """What is one graphic with the first line of each company, if that has all the words."""
        graphics = [self._graphic(company, ()) for company in companies]
        # Lines without any of the words may join the others.
        apart = [company for company, graphic in zip(companies, graphics, strict=True) if not graphic]
        around = first_company(self._connection, [last.line.id for last, *_ in apart], _BUILD_UP_SECONDS)
        for company in apart:
            around[company[0].line.id].difference_update(each.line.id for each in company)
        lines = {
            row["id"]: Sighting(**sighting_fields(row)) for row in self._rows(set(chain(*around.values())))
        }
        for company, graphic in zip(companies, graphics, strict=True):
            between = [lines[each] for each in around.get(company[0].line.id, ())]
            if joined := graphic or (between and self._graphic(company, between)):
                yield joined

    def _graphic(self, company: list[_Part], between: Sequence[Sighting]) -> list[_Part]:
        """The first line and those of its graphic, or nothing if they lack a word."""
        last, *others = company
        lines: list[Sighting] = [each.line for each in others]
        lines += [each for each in between if are_shown_together(last.line, each)]
        graphic = [last, *(others[at] for at in graphic_of(last.line, lines) if at < len(others))]
        return graphic if self._is_whole(each.clauses for each in graphic) else []

    def _hit(self, graphic: list[_Part]) -> Hit | None:
        """Of the last line to appear, and for each word that it lacks the line that stays longest."""
        last = graphic[0]
        lines, met = [last.line], last.clauses
        for part in sorted(graphic, key=lambda each: -each.line.end):
            if part.clauses - met:
                lines, met = [*lines, part.line], met | part.clauses
        if not are_shown_together(*lines):
            return None
        hit = Hit.joining(sorted(lines, key=cmp_to_key(_reading_order)))
        text = Folded(hit.text)
        spans = self._query.spans(text)
        # The id of the last line is no other hit's, whereas a headline may stay for many.
        return replace(hit, id=last.line.id, spans=in_text(text, spans)) if spans else None

    def _is_whole(self, clauses: Iterable[frozenset[int]]) -> bool:
        return len(frozenset().union(*clauses)) == self._query.clause_count

    def _lines(self, ids: list[int]) -> dict[int, Hit]:
        videos = videos_showing(self._connection, {each >> SERIAL_BITS for each in ids}) if ids else {}
        return {
            row["id"]: Hit.of(row, videos[row["generation_id"]])
            for row in self._rows(ids)
            if row["generation_id"] in videos and row["kind"] in GRAPHIC_KINDS
        }

    def _rows(self, ids: Collection[int]) -> Sequence[RowMapping]:
        if not ids:
            return []
        found = select_sightings(self._connection).where(is_among(self._connection, sightings.c.id, ids))
        return self._connection.execute(found).mappings().all()


def windows(generations: Iterable[int], largest: int = _LARGEST_WINDOW) -> Iterator[Sequence[int]]:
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

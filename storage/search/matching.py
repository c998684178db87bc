"""The last word on each candidate: whether it matches, alone or with the lines below it, and where."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, select

from storage.database.database import is_among
from storage.hits import Hit, joint_times
from storage.listing import videos_showing
from storage.rows import select_sightings
from storage.schema import SERIAL_BITS, sightings
from storage.search.portions import FIRST_PORTION, LARGEST_PORTION, portions
from storage.search.query import Query
from storage.text.folding import Folded, Span

_MOST_WRAPPED_LINES = 4


class Showing(NamedTuple):
    """What counting needs of a hit. It is far cheaper to make."""

    id: int
    kind: str
    start: float
    end: float
    text: str

    @classmethod
    def of(cls, hit: Hit) -> "Showing":
        return cls(hit.id, hit.kind.value, hit.start, hit.end, hit.text)

    def generation(self) -> int:
        return self.id >> SERIAL_BITS


class _Line(NamedTuple):
    id: int
    folded: Folded
    below: list[int]


class _Match(NamedTuple):
    ids: list[int]
    folded: Folded
    spans: list[Span]
    """In the key."""


class Matcher:
    def __init__(self, connection: Connection, query: Query) -> None:
        self._connection = connection
        self._query = query

    def hits(self, candidates: Iterable[int], at_once: int = FIRST_PORTION) -> Iterator[Hit]:
        """In the order of the candidates."""
        for ids in portions(candidates, at_once):
            if matches := self._matches(ids):
                yield from self._hits_of(matches)

    def matched_lines(self, candidates: Iterable[int]) -> Iterator[list[int]]:
        """The ids of each hit's lines."""
        return (match.ids for ids in portions(candidates, LARGEST_PORTION) for match in self._matches(ids))

    def showings(self, certain: Sequence[int], doubtful: Iterable[int]) -> Iterator[Showing]:
        """In no order. The certain candidates are known to match."""
        yield from self._showings(certain)
        matches = list(self.matched_lines(doubtful))
        lines = {each.id: each for each in self._showings([each for ids in matches for each in ids])}
        for ids in matches:
            own = [lines[each] for each in ids]
            start, end = joint_times(own[0].kind, [(line.start, line.end) for line in own])
            if start < end or len(own) == 1:
                yield own[0]._replace(start=start, end=end, text=" ".join(line.text for line in own))

    def _showings(self, ids: Sequence[int]) -> Iterator[Showing]:
        columns = select(*(sightings.c[name] for name in ("id", "kind", "start_time", "end_time", "text")))
        return map(Showing._make, self._connection.execute(columns.where(self._is_among(ids))).all())

    def texts(self, ids: Iterable[int]) -> dict[int, Folded]:
        return {line.id: line.folded for line in self._lines(ids).values()}

    def _is_among(self, ids: Iterable[int]) -> ColumnElement[bool]:
        return is_among(self._connection, sightings.c.id, ids)

    def _matches(self, ids: list[int]) -> list[_Match]:
        matches: dict[int, _Match] = {}
        unfinished = []
        for line in self._lines(ids).values():
            if (spans := self._query.spans(line.folded)) is not None:
                matches[line.id] = _Match([line.id], line.folded, spans)
            elif line.below and self._query.may_wrap(line.folded.key):
                unfinished.append([line])
        for match in self._wrapped(unfinished):
            matches.setdefault(match.ids[0], match)
        return [matches[each] for each in ids if each in matches]

    def _wrapped(self, captions: list[list[_Line]]) -> Iterator[_Match]:
        """Lengthens each caption line by line until a phrase fits."""
        while captions:
            below = self._lines({each for lines in captions for each in lines[-1].below})
            longer = [
                [*lines, below[each]] for lines in captions for each in lines[-1].below if each in below
            ]
            captions = []
            for lines in longer:
                caption = Folded(" ".join(line.folded.text for line in lines))
                first, last = lines[0].folded, lines[-1].folded
                if self._query.wraps(caption, len(first.key), len(caption.key) - len(last.key)):
                    # A last line that matches alone is the caption's one hit already.
                    if (spans := self._query.spans(caption)) and self._query.spans(last) is None:
                        yield _Match([line.id for line in lines], caption, spans)
                elif len(lines) < _MOST_WRAPPED_LINES and self._query.may_wrap(caption.key):
                    captions.append(lines)

    def _lines(self, ids: Iterable[int]) -> dict[int, _Line]:
        """Only what a verdict needs, since most candidates may fail."""
        columns = select(sightings.c.id, sightings.c.text, sightings.c.lines_below)
        rows = self._connection.execute(columns.where(self._is_among(ids))).all()
        return {each: _Line(each, Folded(text), below or []) for each, text, below in rows}

    def _hits_of(self, matches: list[_Match]) -> Iterator[Hit]:
        ids = [each for match in matches for each in match.ids]
        videos = videos_showing(self._connection, {each >> SERIAL_BITS for each in ids})
        found = self._connection.execute(select_sightings(self._connection).where(self._is_among(ids)))
        rows = {row["id"]: row for row in found.mappings().all()}
        for match in matches:
            if (video := videos.get(match.ids[0] >> SERIAL_BITS)) is None:
                continue
            spans = in_text(match.folded, match.spans)
            if len(match.ids) == 1:
                yield Hit.of(rows[match.ids[0]], video, spans)
                continue
            lines = [Hit.of(rows[each], video) for each in match.ids]
            start, end = joint_times(lines[0].kind, [(line.start, line.end) for line in lines])
            if start < end:
                yield replace(Hit.joining(lines), spans=spans)


def in_text(line: Folded, spans: list[Span]) -> tuple[Span, ...]:
    """From places in the key to places in the text, with neighbours merged."""
    merged: list[Span] = []
    for start, end in sorted(set(spans)):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return tuple(line.span(start, end) for start, end in merged)

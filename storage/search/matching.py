"""The last word on each candidate: whether it matches, alone or with the lines below it, and where."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from sqlalchemy import Connection, RowMapping, select

from storage.hits import Hit
from storage.listing import videos_showing
from storage.schema import sightings
from storage.search.query import Query
from storage.text.folding import Folded, Span
from storage.videos import Video

_FIRST_PORTION, _LARGEST_PORTION = 56, 1024
_MOST_WRAPPED_LINES = 4


class Matcher:
    def __init__(self, connection: Connection, query: Query) -> None:
        self._connection = connection
        self._query = query

    def hits(self, candidates: Iterable[int]) -> Iterator[Hit]:
        """In the order of the candidates."""
        remaining, size = iter(candidates), _FIRST_PORTION
        while ids := list(islice(remaining, size)):
            yield from self._hits_among(ids)
            size = min(size * 2, _LARGEST_PORTION)

    def _hits_among(self, ids: list[int]) -> Iterator[Hit]:
        rows = self._rows(ids)
        matches: dict[int, tuple[list[RowMapping], list[Span]]] = {}
        unfinished = []
        for row in rows.values():
            line = Folded(row["text"])
            if (spans := self._query.spans(line)) is not None:
                matches[row["id"]] = [row], _in_text(line, spans)
            elif row["lines_below"] and self._query.may_wrap(line):
                unfinished.append([row])
        for caption, spans in self._wrapped(unfinished):
            matches.setdefault(caption[0]["id"], (caption, spans))
        if not matches:
            return
        videos = videos_showing(
            self._connection, {lines[0]["generation_id"] for lines, _ in matches.values()}
        )
        for lines, spans in (matches[each] for each in ids if each in matches):
            if video := videos.get(lines[0]["generation_id"]):
                yield _hit(lines, spans, video)

    def _wrapped(self, captions: list[list[RowMapping]]) -> Iterator[tuple[list[RowMapping], list[Span]]]:
        """Lengthens each caption line by line until a phrase fits."""
        while captions:
            below = self._rows({each for caption in captions for each in caption[-1]["lines_below"]})
            longer = [
                [*lines, below[each]]
                for lines in captions
                for each in lines[-1]["lines_below"]
                if each in below
            ]
            captions = []
            for lines in filter(_are_together, longer):
                caption = Folded(" ".join(row["text"] for row in lines))
                first, last = Folded(lines[0]["text"]), Folded(lines[-1]["text"])
                if not self._query.wraps(caption, len(first.key), len(caption.key) - len(last.key)):
                    if (
                        len(lines) < _MOST_WRAPPED_LINES
                        and lines[-1]["lines_below"]
                        and self._query.may_wrap(caption)
                    ):
                        captions.append(lines)
                # A last line that matches alone is the caption's one hit already.
                elif (spans := self._query.spans(caption)) and self._query.spans(last) is None:
                    yield lines, _in_text(caption, spans)

    def _rows(self, ids: Iterable[int]) -> dict[int, RowMapping]:
        rows = self._connection.execute(select(sightings).where(sightings.c.id.in_(list(ids))))
        return {row["id"]: row for row in rows.mappings().all()}


def _are_together(lines: Sequence[RowMapping]) -> bool:
    return bool(max(row["start_time"] for row in lines) < min(row["end_time"] for row in lines))


def _in_text(line: Folded, spans: list[Span]) -> list[Span]:
    """From places in the key to places in the text, with neighbours merged."""
    merged: list[Span] = []
    for start, end in sorted(set(spans)):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return [line.span(start, end) for start, end in merged]


def _hit(rows: list[RowMapping], spans: list[Span], video: Video) -> Hit:
    if len(rows) == 1:
        return Hit.of(rows[0], video, tuple(spans))
    return replace(Hit.joining([Hit.of(row, video) for row in rows]), spans=tuple(spans))

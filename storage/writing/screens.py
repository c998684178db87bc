"""Indexing the words that are on screen together, so that a match across a graphic needs one look-up.

A screen holds some lines of one kind that appear in turn, and all that were still there when they came. It
has the id of the first that appears. A search checks the lines, so a screen may hold too many.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from sqlalchemy import Connection, Double, bindparam, func, literal, select, union_all

from storage.database.database import is_among
from storage.on_screen import shown_between
from storage.records import GRAPHIC_KINDS
from storage.schema import id_range, screens, sightings
from storage.text.folding import Folded
from storage.text.index import SCREENS
from storage.text.tokens import word_tokens

# A screen that began this lately is written anew, or each small batch would repeat all the text that stays.
_REWRITTEN_SECONDS = 60
# So that an upgrade holds little of a recording of many days in memory.
_SCREENS_AT_ONCE = 2000

# Built once, since building a statement takes longer than running it on a small batch.
_start, _since = sightings.c.start_time, bindparam("since", type_=Double)
_is_own = (sightings.c.generation_id == bindparam("generation")) & (sightings.c.kind == bindparam("kind"))
_begins_screen = _is_own & select(screens.c.id).where(screens.c.id == sightings.c.id).exists()
_LATEST_BEGINNING = select(func.coalesce(func.max(_start), _since)).where(
    _begins_screen, _start.between(_since - _REWRITTEN_SECONDS, _since)
)
_BEGUN_SINCE = select(sightings.c.id).where(_begins_screen, _start >= _since)
_own_lines = select(_start, sightings.c.id, sightings.c.end_time, sightings.c.text).where(_is_own)
_SHOWN = union_all(*map(_own_lines.where, shown_between(sightings, _since, literal(math.inf, Double))))


class _Line(NamedTuple):
    id: int
    start: float
    end: float
    tokens: set[str]


class _Screen(NamedTuple):
    id: int
    lines: list[_Line]


def write_screens(connection: Connection, generation: int, since: float = -math.inf) -> None:
    """For the lines that appear from that time on. Those before must have screens already."""
    first_id, rows = id_range(generation).start, []
    for kind in GRAPHIC_KINDS:
        which = {"generation": generation, "kind": str(kind)}
        start = _clear(connection, which, since)
        for screen in _screens(_lines(connection, which, start), start):
            if len(screen.lines) > 1:
                serials = " ".join(str(line.id - first_id) for line in screen.lines)
                tokens = " ".join(sorted(set[str]().union(*(line.tokens for line in screen.lines))))
                rows.append({"id": screen.id, "lines": serials, "tokens": tokens})
            if len(rows) == _SCREENS_AT_ONCE:
                SCREENS.add(connection, rows)
                rows = []
    SCREENS.add(connection, rows)


def _clear(connection: Connection, which: Mapping[str, object], since: float) -> float:
    """Drops the screens that are to be written again, and returns the time at which they begin."""
    if since > -math.inf:
        since = connection.execute(_LATEST_BEGINNING, {**which, "since": since}).scalar_one()
        if ids := connection.scalars(_BEGUN_SINCE, {**which, "since": since}).all():
            SCREENS.drop(connection, is_among(connection, screens.c.id, ids))
    return since


def _lines(connection: Connection, which: Mapping[str, object], since: float) -> Iterator[_Line]:
    """Those on screen at that time or later, as they appear."""
    for start, each, end, text in sorted(map(tuple, connection.execute(_SHOWN, {**which, "since": since}))):
        yield _Line(each, start, end, word_tokens(Folded(text)))


def _screens(lines: Iterable[_Line], since: float) -> Iterator[_Screen]:
    """A new screen repeats no more words than the last one added, so all have at most twice the words."""
    screen, added = None, 0
    shown: list[_Line] = []
    for line in lines:
        shown = [each for each in shown if each.end > line.start]
        if line.start >= since:
            if screen and len(shown) < len(screen.lines) and sum(map(_size, shown)) <= added:
                yield screen
                screen, added = None, 0
            screen = screen or _Screen(line.id, shown.copy())
            screen.lines.append(line)
            added += _size(line)
        shown.append(line)
    if screen:
        yield screen


def _size(line: _Line) -> int:
    return len(line.tokens) + 1

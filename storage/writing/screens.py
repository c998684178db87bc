"""Indexing the words that are on screen together, so that a match across a graphic needs one look-up.

A screen holds some lines of one kind that appear in turn, and all that were still there when they came. It
has the id of the first that appears. A search checks the lines, so a screen may hold too many.
"""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from sqlalchemy import Connection, Double, func, literal, select, union_all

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
        start = _clear(connection, generation, kind, since)
        for screen in _screens(_lines(connection, generation, kind, start), start):
            if len(screen.lines) > 1:
                serials = " ".join(str(line.id - first_id) for line in screen.lines)
                tokens = " ".join(sorted(set[str]().union(*(line.tokens for line in screen.lines))))
                rows.append({"id": screen.id, "lines": serials, "tokens": tokens})
            if len(rows) == _SCREENS_AT_ONCE:
                SCREENS.add(connection, rows)
                rows = []
    SCREENS.add(connection, rows)


def _clear(connection: Connection, generation: int, kind: str, since: float) -> float:
    """Drops the screens that are to be written again, and returns the time at which they begin."""
    start = sightings.c.start_time
    own = sightings.c.generation_id == generation, sightings.c.kind == str(kind)
    if since > -math.inf:
        begins_screen = select(screens.c.id).where(screens.c.id == sightings.c.id).exists()
        latest = select(func.coalesce(func.max(start), since)).where(*own, begins_screen)
        since = connection.execute(
            latest.where(start.between(since - _REWRITTEN_SECONDS, since))
        ).scalar_one()
        SCREENS.drop(connection, screens.c.id.in_(select(sightings.c.id).where(*own, start >= since)))
    return since


def _lines(connection: Connection, generation: int, kind: str, since: float) -> Iterator[_Line]:
    """Those on screen at that time or later, as they appear."""
    columns = select(sightings.c.start_time, sightings.c.id, sightings.c.end_time, sightings.c.text)
    own = columns.where(sightings.c.generation_id == generation, sightings.c.kind == str(kind))
    shown = shown_between(sightings, literal(since, Double), literal(math.inf, Double))
    for start, each, end, text in sorted(map(tuple, connection.execute(union_all(*map(own.where, shown))))):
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

"""Telling a running clock or timecode, which is stored as a row for each value, from other text."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import reduce
from itertools import groupby, islice

from storage.hits import Hit
from storage.records import Kind

_KINDS = (Kind.OVERLAY, Kind.SCENE)
# Longer runs of digits are cut up, so that every piece converts to a float.
_NUMBER = re.compile(r"(\d{1,9}(?:[:;.]\d{1,3}){0,3})")
# Fewer rows flood nothing, and "3, 2, 1" may be subtitles.
_LEAST_TICKS = 5
# A clock goes on after a value or two that were missed or misread.
_LONGEST_GAP = 3.0
# The first value may be on screen for any part of its second.
_SLACK = 1.0
# A listing looks this many rows ahead, so a clock that runs for hours is listed every few minutes.
_LOOK_AHEAD = 600


def running_clocks(hits: Iterable[Hit]) -> list[list[Hit]]:
    """The rows of each clock among one video's hits, in the order of time."""
    clocks: list[list[Hit]] = []
    running: list[list[Hit]] = []
    for hit in sorted(filter(_may_be_clock, hits), key=lambda hit: (hit.start, hit.id)):
        running = [rows for rows in running if hit.start - rows[-1].end <= _LONGEST_GAP]
        if rows := next((rows for rows in running if _follows(rows[-1], hit)), None):
            rows.append(hit)
        else:
            clocks.append([hit])
            running.append(clocks[-1])
    return [rows for rows in clocks if len(rows) >= _LEAST_TICKS]


def fold_clocks(hits: Iterable[Hit]) -> Iterator[Hit]:
    """The hits in their order, with one hit in the place of each clock's rows."""
    for _, of_video in groupby(hits, key=lambda hit: hit.video.id):
        for hit in of_video:
            if _may_be_clock(hit):
                yield from _folded([hit, *islice(of_video, _LOOK_AHEAD)])  # noqa: B031
            else:
                yield hit


def is_tick(earlier: str, later: str, elapsed: float) -> bool:
    """The texts differ only in numbers that have kept time over these seconds."""
    before, after = ([piece.strip() for piece in _NUMBER.split(text)] for text in (earlier, later))
    if before[::2] != after[::2]:
        return False
    changed = [(old, new) for old, new in zip(before[1::2], after[1::2], strict=True) if old != new]
    return bool(changed) and all(_keeps_time(old, new, elapsed) for old, new in changed)


def _keeps_time(old: str, new: str, elapsed: float) -> bool:
    if old.isdecimal() and new.isdecimal():
        # A shot clock counts down, whereas scores and page numbers go up.
        return int(new) < int(old) and abs(int(old) - int(new) - elapsed) < _SLACK
    # The last field may be seconds, or a part of a second such as frames.
    return any(
        abs(abs(_seconds(new, fields) - _seconds(old, fields)) - elapsed) <= _SLACK
        for fields in (slice(None), slice(-1))
    )


def _seconds(clock: str, fields: slice) -> int:
    figures = re.split(r"\D", clock)[fields]
    return reduce(lambda total, figure: total * 60 + int(figure), figures, 0)


def _may_be_clock(hit: Hit) -> bool:
    return hit.kind in _KINDS and _NUMBER.search(hit.text) is not None


def _follows(earlier: Hit, later: Hit) -> bool:
    x, y, width, height = earlier.box_at(earlier.end)
    other_x, other_y, other_width, other_height = later.box_at(later.start)
    is_in_place = (
        x <= other_x + other_width / 2 <= x + width and y <= other_y + other_height / 2 <= y + height
    )
    return is_in_place and is_tick(earlier.text, later.text, later.start - earlier.start)


def _folded(hits: list[Hit]) -> Iterator[Hit]:
    clocks = running_clocks(hits)
    later_rows = {hit.id for rows in clocks for hit in rows[1:]}
    whole = {rows[0].id: _as_one(rows) for rows in clocks}
    return (whole.get(hit.id, hit) for hit in hits if hit.id not in later_rows)


def _as_one(rows: list[Hit]) -> Hit:
    last = rows[-1]
    return replace(
        rows[0],
        end=last.end,
        last_frame=last.last_frame,
        is_provisional=last.is_provisional,
        ticks=tuple(rows),
    )

"""Telling which lines are one caption, so that a phrase can be found across them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping

from storage.records import GRAPHIC_KINDS, Rectangle, Sighting

WRAPPING_KINDS = GRAPHIC_KINDS
# The lines of a caption come and go together; a logo above it outlasts them.
_LEAST_SHARED_TIME = 1 / 3
_MOST_HEIGHT_RATIO = 1.8
# From the middle of one line to the middle of the next, in line heights.
_LEAST_PITCH, _MOST_PITCH = 0.5, 2.1


def partner_starts(line: Sighting) -> tuple[float, float]:
    """The earliest and the latest that another line of its caption can begin."""
    return line.end - (line.end - line.start) / _LEAST_SHARED_TIME, line.end


def wraps(new: Mapping[int, Sighting], known: Mapping[int, Sighting]) -> Iterator[tuple[int, int]]:
    """The ids of an upper and a lower line, of which at least one is new."""
    lines = sorted({**known, **new}.items(), key=lambda each: each[1].start)
    starts = [line.start for _, line in lines]
    for own_id, line in new.items():
        earliest, latest = partner_starts(line)
        for other_id, other in lines[bisect_left(starts, earliest) : bisect_right(starts, latest)]:
            if other.end <= line.start or other.kind != line.kind:
                continue
            if _goes_on(line, other):
                yield own_id, other_id
            elif other_id not in new and _goes_on(other, line):
                yield other_id, own_id


def _goes_on(upper: Sighting, lower: Sighting) -> bool:
    start, end = max(upper.start, lower.start), min(upper.end, lower.end)
    if end - start < _LEAST_SHARED_TIME * max(upper.end - upper.start, lower.end - lower.start):
        return False
    return _is_above(upper.box_at((start + end) / 2), lower.box_at((start + end) / 2))


def _is_above(upper: Rectangle, lower: Rectangle) -> bool:
    (x, y, width, height), (lower_x, lower_y, lower_width, lower_height) = upper, lower
    pitch = (lower_y + lower_height / 2 - y - height / 2) / max((height + lower_height) / 2, 1)
    shared_width = min(x + width, lower_x + lower_width) - max(x, lower_x)
    return (
        _LEAST_PITCH <= pitch <= _MOST_PITCH
        and max(height, lower_height) <= _MOST_HEIGHT_RATIO * min(height, lower_height)
        and shared_width >= min(width, lower_width) / 2
    )

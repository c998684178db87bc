"""Telling which lines on the screen form one graphic: a lower third, a subtitle, a slide or a sign."""

from collections.abc import Sequence

from storage.records import Rectangle, Sighting

# Of the briefer line's time. A line that fades out while the next fades in is not shown with it.
_LEAST_SHARED_TIME = 1 / 3
_SAME_MOMENT = 0.25
# The widest gap between stacked lines, in line heights, by how many of these hold: they are aligned,
# they come and go together, they have one background.
_WIDEST_GAPS = (0.5, 1.0, 2.0, 4.0)
# The same within a row, without and with one background.
_WIDEST_SPACES = (0.5, 1.5)
_MOST_INDENT = 1.5
# In each of red, green and blue, out of 255.
_SAME_COLOUR = 24


class _Pair:
    """Two lines, in the middle of the time that they share."""

    def __init__(self, one: Sighting, other: Sighting) -> None:
        start, end = max(one.start, other.start), min(one.end, other.end)
        self.boxes = one.box_at((start + end) / 2), other.box_at((start + end) / 2)
        (x, y, width, height), (other_x, other_y, other_width, other_height) = self.boxes
        self.line_height = max((height + other_height) / 2, 1)
        self.across, self.down = _gap(x, width, other_x, other_width), _gap(y, height, other_y, other_height)
        # The lines of a slide may come one by one, but they leave together.
        self.has_same_life = (
            end - start >= _LEAST_SHARED_TIME * max(one.end - one.start, other.end - other.start)
            or abs(one.end - other.end) <= _SAME_MOMENT
        )


def graphic_of(line: Sighting, others: Sequence[Sighting]) -> list[int]:
    """Which of the others are its neighbours, or theirs, and so on."""
    joined: list[int] = []
    reached, apart = [line], list(range(len(others)))
    while reached:
        member = reached.pop()
        near = [at for at in apart if are_neighbours(member, others[at])]
        apart = [at for at in apart if at not in near]
        joined += near
        reached += [others[at] for at in near]
    return sorted(joined)


def may_share_graphic(one: Sighting, other: Sighting) -> bool:
    """Lines between the two may join them, unless one is far away and outlasts the other, as a logo does."""
    if one.kind != other.kind or not are_shown_together(one, other):
        return False
    pair = _Pair(one, other)
    return pair.has_same_life or max(pair.across, pair.down) <= _WIDEST_GAPS[-1] * pair.line_height


def are_neighbours(one: Sighting, other: Sighting) -> bool:
    if one.kind != other.kind or not are_shown_together(one, other):
        return False
    pair = _Pair(one, other)
    (x, _, width, height), (other_x, _, other_width, other_height) = pair.boxes
    has_same_background = _are_alike(one.background_colour, other.background_colour)
    if share_row(*pair.boxes):
        return pair.has_same_life and pair.across <= _WIDEST_SPACES[has_same_background] * min(
            height, other_height
        )
    edges = (abs(x + width * share - other_x - other_width * share) for share in (0, 0.5, 1))
    is_aligned = min(edges) <= _MOST_INDENT * pair.line_height
    widest_gap = _WIDEST_GAPS[is_aligned + pair.has_same_life + has_same_background] * pair.line_height
    return -pair.across >= min(width, other_width) / 2 and pair.down <= widest_gap


def are_shown_together(*lines: Sighting) -> bool:
    shared = min(line.end for line in lines) - max(line.start for line in lines)
    return shared > 0 and shared >= _LEAST_SHARED_TIME * min(line.end - line.start for line in lines)


def share_row(box: Rectangle, other: Rectangle) -> bool:
    (_, y, _, height), (_, other_y, _, other_height) = box, other
    return abs(y + height / 2 - other_y - other_height / 2) < min(height, other_height) / 2


def _gap(start: int, length: int, other_start: int, other_length: int) -> int:
    """Negative where the two overlap."""
    return max(start, other_start) - min(start + length, other_start + other_length)


def _are_alike(colour: str | None, other: str | None) -> bool:
    if not colour or not other:
        return False
    channels = zip(bytes.fromhex(colour[1:]), bytes.fromhex(other[1:]), strict=True)
    return all(abs(level - other_level) <= _SAME_COLOUR for level, other_level in channels)

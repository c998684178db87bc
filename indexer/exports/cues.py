"""Joining the lines of a caption into the cues of a subtitle file."""

from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from detection.scripts.bidi import runs_leftwards
from storage.hits import Hit
from storage.records import Rectangle
from storage.search.layout import share_row
from storage.tracks import track_order
from storage.writing.wraps import WRAPPING_KINDS, wraps

# The lines of a caption that fades are dated a few frames apart; that is no reason for another cue.
_SAME_MOMENT = 0.25
# A wider gap than this, in line heights, parts two captions in the same row.
_WIDEST_SPACE = 1.5


class Cue(NamedTuple):
    start: float
    end: float
    lines: tuple[str, ...]


def cues_of(hits: Iterable[Hit]) -> list[Cue]:
    """In the order of their starts. Captions that share the screen give cues that overlap."""
    # A phrase that wraps brings its lines along, and two such hits may share one.
    by_id = {line.id: line for hit in hits for line in hit.lines or (hit,)}
    lines = sorted(
        (line for line in by_id.values() if not line.track), key=lambda line: (line.start, line.box[1])
    )
    cues = [cue for caption in _captions(lines) for cue in _states(caption)]
    # A subtitle file holds one track.
    track = min({line.track for line in by_id.values() if line.track}, key=track_order, default=None)
    cues += [_as_stored(line) for line in by_id.values() if track and line.track == track]
    return sorted(cues, key=lambda cue: cue.start)


def _as_stored(caption: Hit) -> Cue:
    edges = pairwise([-1, *caption.line_breaks, len(caption.text)])
    return Cue(caption.start, caption.end, tuple(caption.text[space + 1 : end] for space, end in edges))


def _captions(lines: Sequence[Hit]) -> Iterable[list[Hit]]:
    leaders = list(range(len(lines)))

    def leader(number: int) -> int:
        while leaders[number] != number:
            leaders[number] = leaders[leaders[number]]
            number = leaders[number]
        return number

    wrapping = {number: line for number, line in enumerate(lines) if line.kind in WRAPPING_KINDS}
    for one, other in (*wraps(wrapping, {}), *_side_by_side(list(wrapping.items()))):
        leaders[leader(one)] = leader(other)
    captions = defaultdict(list)
    for number, line in enumerate(lines):
        captions[leader(number)].append(line)
    return captions.values()


def _side_by_side(lines: Sequence[tuple[int, Hit]]) -> Iterator[tuple[int, int]]:
    """Pieces of one row, which a wide space has parted, and neighbouring columns."""
    for at, (number, line) in enumerate(lines):
        for later in range(at + 1, len(lines)):
            other_number, other = lines[later]
            if other.start - line.start > _SAME_MOMENT:
                break
            one, two = line.box_at(other.start), other.box_at(other.start)
            (x, _, width, height), (other_x, _, other_width, _) = one, two
            if _is_column(one) and _is_column(two):
                # Columns stand side by side as the lines of a caption stand above each other.
                is_near = abs(x - other_x) <= 2 * _WIDEST_SPACE * width
            else:
                gap = max(x, other_x) - min(x + width, other_x + other_width)
                is_near = -height <= gap <= _WIDEST_SPACE * height and share_row(one, two)
            if is_near and abs(other.end - line.end) <= _SAME_MOMENT:
                yield number, other_number


def _is_column(box: Rectangle) -> bool:
    return box[3] > 2 * box[2]


def _as_row(box: Rectangle) -> Rectangle:
    """Columns are read downwards and from right to left, so a quarter turn makes them rows."""
    x, y, width, height = box
    return y, -x - width, height, width


def _states(caption: list[Hit]) -> Iterator[Cue]:
    """A cue for each stretch in which the same lines show: one line may change while the other stays."""
    snapped: dict[float, float] = {}
    moment = float("-inf")
    for time in sorted({time for line in caption for time in (line.start, line.end)}):
        snapped[time] = moment = time if time - moment > _SAME_MOMENT else moment
    if any(snapped[line.start] == snapped[line.end] for line in caption):
        # Snapping would lose a line that only flashes.
        snapped = {time: time for time in snapped}
    coming = deque(caption)
    shown: list[Hit] = []
    for start, end in pairwise(sorted(set(snapped.values()))):
        while coming and snapped[coming[0].start] <= start:
            shown.append(coming.popleft())
        if shown := [line for line in shown if snapped[line.end] > start]:
            yield Cue(start, end, _reading_order(shown, (start + end) / 2))


def _reading_order(lines: list[Hit], time: float) -> tuple[str, ...]:
    """As they stand at that time, since the rows of a live caption roll up."""
    are_columns = all(_is_column(line.box) for line in lines)
    placed = [(_as_row(line.box_at(time)) if are_columns else line.box_at(time), line.text) for line in lines]
    rows: list[list[tuple[Rectangle, str]]] = []
    for box, text in sorted(placed, key=lambda each: each[0][1] + each[0][3] / 2):
        if rows and share_row(rows[-1][0][0], box):
            rows[-1].append((box, text))
        else:
            rows.append([(box, text)])
    return tuple(" ".join(text for _, text in sorted(row, reverse=runs_leftwards(row[0][1]))) for row in rows)

"""Joining the lines of a caption into the cues of a subtitle file."""

import unicodedata
from collections import defaultdict, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from storage.hits import Hit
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
    """Pieces of one row, which a wide space has parted."""
    for at, (number, line) in enumerate(lines):
        for later in range(at + 1, len(lines)):
            other_number, other = lines[later]
            if other.start - line.start > _SAME_MOMENT:
                break
            (x, _, width, height), (other_x, _, other_width, _) = line.box, other.box
            gap = max(x, other_x) - min(x + width, other_x + other_width)
            is_near = -height <= gap <= _WIDEST_SPACE * height
            if is_near and _share_row(line, other) and abs(other.end - line.end) <= _SAME_MOMENT:
                yield number, other_number


def _share_row(line: Hit, other: Hit) -> bool:
    (_, y, _, height), (_, other_y, _, other_height) = line.box, other.box
    return abs(y + height / 2 - other_y - other_height / 2) < min(height, other_height) / 2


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
            yield Cue(start, end, _reading_order(shown))


def _reading_order(lines: list[Hit]) -> tuple[str, ...]:
    rows: list[list[Hit]] = []
    for line in sorted(lines, key=lambda line: line.box[1] + line.box[3] / 2):
        if rows and _share_row(rows[-1][0], line):
            rows[-1].append(line)
        else:
            rows.append([line])
    for row in rows:
        row.sort(key=lambda line: line.box[0], reverse=_runs_leftwards(row[0].text))
    return tuple(" ".join(line.text for line in row) for row in rows)


def _runs_leftwards(text: str) -> bool:
    return any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)

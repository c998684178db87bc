"""One row per text: joining the pieces of a sighting."""

import math
from collections.abc import Iterable
from dataclasses import replace

from detection.geometry import Box
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.scraps import deserves_a_row, is_resting_ticker
from indexer.tracking.words import join_words
from storage.records import Kind

# A flash or a damaged frame or two does not end a caption.
_GLITCH_SECONDS = 0.1
_INTERRUPTION_SECONDS = 2.5
# A later piece may be found this long after it began.
_HOLD_SECONDS = _INTERRUPTION_SECONDS + 2.5
_REMEMBERED_SECONDS = 2 * _HOLD_SECONDS
_SURE = 0.8
_JOINABLE = (Kind.OVERLAY, Kind.SCENE)


class Merger:
    def __init__(self) -> None:
        self._held: list[Appearance] = []
        self._recent: list[Appearance] = []

    def take(
        self, finished: Iterable[Appearance], in_progress: list[Appearance], now: float
    ) -> tuple[list[Appearance], list[Appearance]]:
        """What is final by now, and all else as it stands."""
        self._held = _joined([*self._held, *finished])
        others = [*self._held, *in_progress, *self._recent]
        ripe = [
            piece
            for piece in self._held
            if piece.end < now - _HOLD_SECONDS and not any(_waits_for(piece, other) for other in in_progress)
        ]
        self._held = [piece for piece in self._held if piece not in ripe]
        standing = _joined([*self._held, *in_progress])
        self._recent = [piece for piece in [*self._recent, *ripe] if piece.end > now - _REMEMBERED_SECONDS]
        return _rows(ripe, others), _rows(standing, [*standing, *self._recent])


def _rows(pieces: list[Appearance], others: list[Appearance]) -> list[Appearance]:
    extents = [(other, _extent(other)) for other in others] if pieces else []

    def near(piece: Appearance) -> list[Appearance]:
        extent = _extent(piece)
        return [other for other, reach in extents if extent.share_inside(reach)]

    kept = (piece for piece in pieces if deserves_a_row(piece, near(piece)))
    return join_words(
        [_from_its_rest(piece, others) if piece.kind is Kind.TICKER else piece for piece in kept]
    )


def _extent(piece: Appearance) -> Box:
    """All the ground that it covers in its life."""
    return Box.around([piece.box, *(Box(*point[1:]) for point in piece.path)]) if piece.path else piece.box


def _waits_for(piece: Appearance, open_one: Appearance) -> bool:
    return _belong_together(piece, open_one) or is_resting_ticker(piece, open_one)


def _joined(pieces: list[Appearance]) -> list[Appearance]:
    wholes: list[Appearance] = []
    for piece in sorted(pieces, key=lambda each: each.start):
        index = next((i for i, whole in enumerate(wholes) if _belong_together(whole, piece)), None)
        if index is None:
            wholes.append(piece)
        else:
            wholes[index] = _join(wholes[index], piece)
    return wholes


def _belong_together(one: Appearance, other: Appearance) -> bool:
    first, second = (one, other) if one.start <= other.start else (other, one)
    gap = second.start - first.end
    if gap > (_INTERRUPTION_SECONDS if first.is_interrupted else _GLITCH_SECONDS):
        return False
    if first.kind not in _JOINABLE or second.kind not in _JOINABLE:
        return False
    if not texts.is_alike(first.reading.text, second.reading.text):
        return False
    before, after = first.box_at(second.start), second.box_at(second.start)
    if first.kind is second.kind is Kind.OVERLAY:
        return before.iou(after) > 0.4 and texts.is_same(first.reading, second.reading, _SURE)
    reach = max(gap, 0) * 4 * before.height + before.height + abs(before.width - after.width) / 2
    if math.dist(before.centre, after.centre) > reach:
        return False
    return first.kind is second.kind or texts.is_same(first.reading, second.reading)


def _join(first: Appearance, second: Appearance) -> Appearance:
    best = max(
        first, second, key=lambda piece: len(texts.key(piece.reading.text)) * piece.reading.confidence**8
    )
    if first.kind is not second.kind:
        still, moving = (first, second) if first.kind is Kind.OVERLAY else (second, first)
        # A caption that was first seen fading or sliding in: the still track knows its times best.
        is_brief = moving.seconds - max(still.overlap(moving), 0) < min(still.seconds, 1.0)
        if is_brief or (not still.is_interrupted and still.start - 0.5 < moving.best_time < still.end + 0.5):
            return still
    last = max(first, second, key=lambda piece: piece.end)
    whole = replace(
        best, start=first.start, first_frame=first.first_frame, end=last.end, last_frame=last.last_frame
    )
    if Kind.SCENE in (first.kind, second.kind):
        path = first.waypoints
        path += tuple(point for point in second.waypoints if point.time > path[-1].time)
        whole = replace(whole, kind=Kind.SCENE, path=path)
    return replace(whole, is_interrupted=last.is_interrupted or first.is_interrupted)


def _from_its_rest(item: Appearance, others: list[Appearance]) -> Appearance:
    """A ticker's item that stood still at first began when it was first seen standing."""
    first = min(
        (piece for piece in others if is_resting_ticker(piece, item)),
        key=lambda each: each.start,
        default=item,
    )
    return (
        replace(item, start=first.start, first_frame=first.first_frame) if first.start < item.start else item
    )

"""One row per text: joining the pieces of a sighting, and dropping scraps of other sightings."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from detection.geometry import Box
from indexer.tracking import texts
from indexer.tracking.protocol import Appearance
from indexer.tracking.words import join_words
from storage.records import Kind, Waypoint

# A flash or a damaged frame or two does not end a caption.
_GLITCH_SECONDS = 0.1
_INTERRUPTION_SECONDS = 2.5
# A later piece may be found this long after it began.
_HOLD_SECONDS = _INTERRUPTION_SECONDS + 2.5
_LEAST_SECONDS = 0.19
_SCRAP_SECONDS, _WIPE_SECONDS = 0.3, 0.6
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
            if piece.end < now - _HOLD_SECONDS
            and not any(_belong_together(piece, other) for other in in_progress)
        ]
        self._held = [piece for piece in self._held if piece not in ripe]
        final = join_words([piece for piece in ripe if _deserves_a_row(piece, others)])
        self._recent = [piece for piece in [*self._recent, *final] if piece.end > now - 3 * _HOLD_SECONDS]
        standing = _joined([*self._held, *in_progress])
        others = [*standing, *self._recent]
        return final, join_words([piece for piece in standing if _deserves_a_row(piece, others)])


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
    before, after = _box_at(first, second.start), _box_at(second, second.start)
    if first.kind is second.kind is Kind.OVERLAY:
        return before.iou(after) > 0.4 and texts.is_same(first.reading, second.reading, _SURE)
    reach = max(gap, 0) * 4 * before.height + before.height + abs(before.width - after.width) / 2
    if math.dist(before.centre, after.centre) > reach:
        return False
    if first.kind is second.kind:
        return texts.is_alike(first.reading.text, second.reading.text)
    return texts.is_same(first.reading, second.reading)


def _join(first: Appearance, second: Appearance) -> Appearance:
    best = max(
        first, second, key=lambda piece: len(texts.key(piece.reading.text)) * piece.reading.confidence**8
    )
    if first.kind is not second.kind:
        still, moving = (first, second) if first.kind is Kind.OVERLAY else (second, first)
        # A caption that was first seen fading or sliding in: the still track knows its times best.
        is_brief = _seconds(moving) - max(_overlap(still, moving), 0) < min(_seconds(still), 1.0)
        if is_brief or (not still.is_interrupted and still.start - 0.5 < moving.best_time < still.end + 0.5):
            return still
    last = max(first, second, key=lambda piece: piece.end)
    whole = replace(
        best, start=first.start, first_frame=first.first_frame, end=last.end, last_frame=last.last_frame
    )
    if Kind.SCENE in (first.kind, second.kind):
        path = _path(first)
        path += tuple(point for point in _path(second) if point.time > path[-1].time)
        whole = replace(whole, kind=Kind.SCENE, path=path)
    return replace(whole, is_interrupted=last.is_interrupted or first.is_interrupted)


def _deserves_a_row(piece: Appearance, others: list[Appearance]) -> bool:
    if piece.kind not in _JOINABLE:
        return True
    is_brief = _seconds(piece) < _LEAST_SECONDS and piece.start > 0
    if is_brief or not texts.is_plausible(piece.reading):
        return False
    spelt = texts.key(piece.reading.text)
    if len(spelt) == 1 and piece.is_interrupted and not (spelt.isdigit() and piece.reading.confidence > 0.99):
        return False
    is_lone_letter = len(spelt) == 1 and spelt.isascii()
    if len(spelt) < 3 and not spelt.isdigit() and (is_lone_letter or texts.is_mere_shape(spelt)):
        return False
    return not any(other is not piece and _is_scrap_of(piece, other) for other in others)


def _is_scrap_of(piece: Appearance, whole: Appearance) -> bool:
    overlap = _overlap(piece, whole)
    if overlap < -_SCRAP_SECONDS:
        return False
    moment = (max(piece.start, whole.start) + min(piece.end, whole.end)) / 2
    if _box_at(piece, moment).share_inside(_box_at(whole, moment).grown(4, 4)) < 0.6:
        return False
    is_during = overlap > 0.6 * _seconds(piece)
    part, text = texts.key(piece.reading.text), texts.key(whole.reading.text)
    if (piece.kind, whole.kind) == (Kind.OVERLAY, Kind.SCENE) and not piece.is_interrupted:
        return _seconds(piece) < 1 and is_during and texts.is_alike(part, text)
    if whole.kind is Kind.JERSEY:
        return overlap > 0 and part in text
    if whole.kind is Kind.TICKER:
        return is_during and (piece.kind is Kind.SCENE or texts.is_alike(part, text))
    if (piece.kind, whole.kind) == (Kind.SCENE, Kind.OVERLAY) and is_during:
        return texts.is_alike(part, text)
    is_lesser = (len(part), _seconds(piece), piece.reading.confidence) < (
        len(text),
        _seconds(whole),
        whole.reading.confidence,
    )
    # A line that is wiped or typed on stands for a moment with its last word cut short.
    is_unfinished = (
        text.startswith(part)
        and piece.reading.text[-1].isalpha()
        and f"{piece.reading.text} " not in whole.reading.text
    )
    most = _WIPE_SECONDS if is_unfinished and len(part) > 3 else _SCRAP_SECONDS
    is_passing = _seconds(piece) < min(most, _seconds(whole)) or (piece.is_interrupted and part in text)
    return is_lesser and (is_during or is_passing) and texts.is_alike(part, text)


def _seconds(piece: Appearance) -> float:
    return piece.end - piece.start


def _overlap(one: Appearance, other: Appearance) -> float:
    return min(one.end, other.end) - max(one.start, other.start)


def _path(piece: Appearance) -> tuple[Waypoint, ...]:
    return piece.path or (Waypoint(piece.start, *piece.box), Waypoint(piece.end - 0.001, *piece.box))


def _box_at(piece: Appearance, time: float) -> Box:
    if not piece.path:
        return piece.box
    times, *sides = zip(*piece.path, strict=True)
    return Box(*(round(float(np.interp(time, times, side))) for side in sides))

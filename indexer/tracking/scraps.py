"""Which appearances deserve no row: clutter, and parts of other sightings."""

from collections.abc import Iterable

from detection.geometry import Box
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from storage.records import Kind

_LEAST_SECONDS = 0.19
_PASSING_SECONDS, _WIPE_SECONDS = 0.3, 0.6


def deserves_a_row(piece: Appearance, others: Iterable[Appearance]) -> bool:
    if piece.kind in (Kind.TICKER, Kind.JERSEY):
        return True
    return not _is_clutter(piece) and not any(
        other is not piece and _is_scrap_of(piece, other) for other in others
    )


def is_resting_ticker(piece: Appearance, item: Appearance) -> bool:
    """Whether a piece is a ticker's item, seen just before it began to crawl or while it did."""
    return (
        item.kind is Kind.TICKER
        and piece.kind in (Kind.OVERLAY, Kind.SCENE)
        and piece.overlap(item) >= -_PASSING_SECONDS
        and _lies_in(piece, item.box, item.start)
        and texts.is_alike(piece.reading.text, item.reading.text)
        and len(texts.key(piece.reading.text)) > 5
    )


def _is_clutter(piece: Appearance) -> bool:
    # The video's start may have cut a line short.
    if (piece.seconds < _LEAST_SECONDS and piece.start > 0) or not texts.is_plausible(piece.reading):
        return True
    spelt = texts.key(piece.reading.text)
    if spelt.isdigit():
        return len(spelt) == 1 and piece.is_interrupted and piece.reading.confidence < 0.99
    if len(spelt) == 1 and (spelt.isascii() or piece.is_interrupted):
        return True
    return len(spelt) < 3 and texts.is_mere_shape(spelt)


def _is_scrap_of(piece: Appearance, whole: Appearance) -> bool:
    if (overlap := piece.overlap(whole)) < -_PASSING_SECONDS:
        return False
    if is_resting_ticker(piece, whole):
        return True
    time = (max(piece.start, whole.start) + min(piece.end, whole.end)) / 2
    if not _lies_in(piece, whole.box_at(time), time):
        return False
    is_during = overlap > 0.6 * piece.seconds
    is_alike = texts.is_alike(piece.reading.text, whole.reading.text)
    match piece.kind, whole.kind:
        case _, Kind.JERSEY:
            return overlap > 0 and texts.key(piece.reading.text) in whole.reading.text
        case Kind.SCENE, Kind.TICKER:
            return is_during
        case (Kind.OVERLAY, Kind.TICKER) | (Kind.SCENE, Kind.OVERLAY) if is_during:
            return is_alike
        case Kind.OVERLAY, Kind.SCENE if not piece.is_interrupted:
            return piece.seconds < 1 and is_during and is_alike
    return is_alike and _rank(piece) < _rank(whole) and (is_during or _is_passing(piece, whole))


def _is_passing(piece: Appearance, whole: Appearance) -> bool:
    """A glimpse just before or after the whole: half covered, or being wiped or typed on."""
    part, text = piece.reading.text, whole.reading.text
    is_cut_mid_word = (
        len(part) > 3 and part[-1].isalpha() and text.startswith(part) and f"{part} " not in text
    )
    most = _WIPE_SECONDS if is_cut_mid_word else _PASSING_SECONDS
    return piece.seconds < min(most, whole.seconds) or (
        piece.is_interrupted and texts.key(part) in texts.key(text)
    )


def _lies_in(piece: Appearance, box: Box, time: float) -> bool:
    return piece.box_at(time).share_inside(box.grown(4, 4)) >= 0.6


def _rank(piece: Appearance) -> tuple[int, float, float]:
    return len(texts.key(piece.reading.text)), piece.seconds, piece.reading.confidence

"""Which appearances get no row: clutter, and fragments of other sightings."""

from collections.abc import Iterable

from detection.geometry import Box
from indexer.scan.trace import Reason
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.line.kinds import text_score
from indexer.tracking.thresholds import LINES, LINKING
from storage.records import Kind


def flaw(piece: Appearance, others: Iterable[Appearance]) -> Reason | None:
    """Why the piece gets no row, if it gets none."""
    if piece.kind in (Kind.TICKER, Kind.JERSEY):
        return None
    if (score := text_score(piece)).value < score.threshold:
        return score
    near = (other for other in others if other is not piece and piece.overlap(other) >= -LINKING.passing)
    return next(filter(None, (_as_fragment(piece, other) for other in near)), None)


def is_resting_ticker(piece: Appearance, item: Appearance) -> bool:
    """Whether a piece is a ticker's item, seen just before it began to crawl or while it did."""
    return (
        item.kind is Kind.TICKER
        and piece.kind in (Kind.OVERLAY, Kind.SCENE)
        and piece.overlap(item) >= -LINKING.passing
        and _share_in(piece, item.box, item.start) >= LINES.inside
        and texts.is_alike(piece.reading.text, item.reading.text)
        and len(texts.key(piece.reading.text)) > 5
    )


def _as_fragment(piece: Appearance, whole: Appearance) -> Reason | None:
    time = (max(piece.start, whole.start) + min(piece.end, whole.end)) / 2
    is_ticker = whole.kind is Kind.TICKER
    if (share := _share_in(piece, whole.box if is_ticker else whole.box_at(time), time)) < LINES.inside:
        return None
    overlap, part, text = piece.overlap(whole), piece.reading.text, whole.reading.text
    is_during, is_alike = overlap > LINKING.during * piece.seconds, texts.is_alike(part, text)
    if whole.kind is Kind.JERSEY:
        is_fragment = overlap > 0 and texts.key(part) in text
    elif is_ticker:
        is_fragment = is_resting_ticker(piece, whole) or (
            is_during and (is_alike or piece.kind is Kind.SCENE)
        )
    else:
        # Half covered, or being wiped on or off.
        is_broken = not texts.is_sure(piece.reading) or (
            texts.is_start_of(part, text) and f"{part} " not in text
        )
        is_passing = piece.seconds < min(LINKING.passing, whole.seconds) and is_broken
        # A label may stay for long while the rest of its row comes and goes.
        is_brief = piece.kind is Kind.SCENE or piece.seconds - overlap < LINKING.longest_gap
        is_covered = texts.key(part) in texts.key(text) and (
            (is_brief and piece.is_interrupted and not piece.features.get("appears in place"))
            or piece.seconds < LINKING.passing / 2
        )
        is_fragment = is_alike and (is_during or is_passing or is_covered) and _rank(piece) < _rank(whole)
        is_fragment = is_fragment and (score := text_score(whole)).value >= score.threshold
    return Reason(f"fragment of {whole.kind} text", share, LINES.inside) if is_fragment else None


def _share_in(piece: Appearance, box: Box, time: float) -> float:
    return piece.box_at(time).share_inside(box.grown(4, 4))


def _rank(piece: Appearance) -> tuple[float, float]:
    return texts.worth(piece.reading), piece.seconds

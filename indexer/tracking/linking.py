"""One row per text: holding finished pieces of every kind, and joining those of one sighting."""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from indexer.scan.trace import NO_TRACE, Reason, Trace
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.filters import flaw, is_resting_ticker
from indexer.tracking.line.kinds import classified, overlay_score
from indexer.tracking.thresholds import LINKING, READINGS
from indexer.tracking.words import join_words
from storage.records import Kind

JoinTest = Callable[[Appearance, Appearance], bool]
_LINES = (Kind.OVERLAY, Kind.SCENE)


class Linker:
    def __init__(self, jerseys_belong_together: JoinTest = lambda *_: False, trace: Trace = NO_TRACE) -> None:
        self._jerseys_belong_together, self._trace = jerseys_belong_together, trace
        self._held: list[Appearance] = []
        self._recent: list[Appearance] = []

    def take(
        self, finished: Iterable[Appearance], in_progress: list[Appearance], now: float
    ) -> tuple[list[Appearance], list[Appearance]]:
        """What is final by now, and all else as it stands."""
        self._held = joined([*self._held, *finished], self._belong_together, self._trace)
        others = [*self._held, *in_progress, *self._recent]
        ripe = [
            piece
            for piece in self._held
            if piece.end < now - LINKING.hold
            and not any(
                self._belong_together(piece, each) or is_resting_ticker(piece, each) for each in in_progress
            )
        ]
        self._held = [piece for piece in self._held if piece not in ripe]
        standing = joined([*self._held, *in_progress], self._belong_together)
        self._recent = [piece for piece in [*self._recent, *ripe] if piece.end > now - 2 * LINKING.hold]
        return _rows(ripe, others, self._trace), _rows(standing, [*standing, *self._recent], NO_TRACE)

    def _belong_together(self, one: Appearance, other: Appearance) -> bool:
        if one.kind is other.kind is Kind.JERSEY:
            return self._jerseys_belong_together(one, other)
        return one.kind in _LINES and other.kind in _LINES and _are_one_line(one, other)


def joined(pieces: list[Appearance], belong_together: JoinTest, trace: Trace = NO_TRACE) -> list[Appearance]:
    wholes: list[Appearance] = []
    # Longer texts first, so that each part finds the text that it is a part of.
    for piece in sorted(pieces, key=lambda each: (-len(each.reading.text), each.start)):
        while whole := next((each for each in wholes if belong_together(each, piece)), None):
            wholes.remove(whole)
            tracks, piece = [whole.track, piece.track], _join(whole, piece)
            trace.record(
                "link",
                "join",
                piece.start,
                piece.box,
                track=piece.track,
                tracks=tracks,
                text=piece.reading.text,
            )
        wholes.append(piece)
    return wholes


def _rows(pieces: list[Appearance], others: list[Appearance], trace: Trace) -> list[Appearance]:
    kept, extents = [], [(other, other.extent) for other in others if pieces]
    for piece in pieces:
        extent = piece.extent
        if reason := flaw(piece, (other for other, reach in extents if extent.share_inside(reach))):
            _record(trace, "drop", piece, reason)
        else:
            kept.append(_from_its_rest(piece, others) if piece.kind is Kind.TICKER else piece)
    rows = join_words(kept, trace)
    for row in rows if trace is not NO_TRACE else ():
        _record(trace, "keep", row, overlay_score(row) if row.kind in _LINES else None)
    return rows


def _record(trace: Trace, event: str, piece: Appearance, reason: Reason | None) -> None:
    details = {"text": piece.reading.text, "confidence": piece.reading.confidence, "kind": piece.kind}
    trace.record(
        "link",
        event,
        piece.start,
        piece.box,
        reason,
        track=piece.track,
        end=piece.end,
        path=piece.path,
        **details,
    )


def _are_one_line(one: Appearance, other: Appearance) -> bool:
    first, second = (one, other) if one.start <= other.start else (other, one)
    gap = second.start - first.end
    if first.is_interrupted:
        longest_gap = LINKING.longest_gap
    elif first.features.get("ends at a cut"):
        longest_gap = LINKING.glitch
    else:
        longest_gap = 1.5 * first.seconds / (first.last_frame - first.first_frame + 1)
    if gap > longest_gap or not texts.is_alike(first.reading.text, second.reading.text):
        return False
    before, after = first.box_at(second.start), second.box_at(second.start)
    if first.kind is second.kind is Kind.OVERLAY:
        # Two lines cannot share a place for long, so even sure letters that differ are misreadings then.
        unsure = math.inf if first.overlap(second) > LINKING.passing else READINGS.sure
        return before.iou(after) > 0.4 and texts.is_same(first.reading, second.reading, unsure)
    reach = (max(gap, 0) * LINKING.speed + 1) * before.height + abs(before.width - after.width) / 2
    is_near = math.dist(before.centre, after.centre) <= reach
    return is_near and (
        first.kind is second.kind or texts.is_same(first.reading, second.reading, READINGS.sure)
    )


def _join(one: Appearance, other: Appearance) -> Appearance:
    # A jersey's confidence comes from its score, and all of them lie within a tenth.
    places = 6 if one.kind is Kind.JERSEY else 1
    lesser, best = sorted(
        (one, other), key=lambda each: (round(texts.content(each.reading), places), each.box.height)
    )
    first, last = min(one, other, key=lambda each: each.start), max(one, other, key=lambda each: each.end)
    outside = [point for point in lesser.waypoints if not best.start <= point.time < best.end]
    features = {
        name: max(one.features.get(name, 0), other.features.get(name, 0))
        for name in one.features | other.features
    }
    whole = replace(
        best,
        start=first.start,
        first_frame=first.first_frame,
        end=last.end,
        last_frame=last.last_frame,
        path=tuple(sorted([*best.waypoints, *outside])),
        is_interrupted=last.is_interrupted,
        features=features,
    )
    if whole.kind not in _LINES:
        return whole
    features["agreeing readings"] = sum(each.features.get("agreeing readings", 0) for each in (one, other))
    for name, piece in ("appears in place", first), ("vanishes in place", last), ("ends at a cut", last):
        features[name] = piece.features.get(name, 0)
    return classified(whole if one.path or other.path else replace(whole, path=()))


def _from_its_rest(item: Appearance, others: list[Appearance]) -> Appearance:
    """A ticker's item that stood still at first began when it was first seen standing."""
    first = min(
        [item, *(each for each in others if is_resting_ticker(each, item))], key=lambda each: each.start
    )
    return replace(item, start=first.start, first_frame=first.first_frame)

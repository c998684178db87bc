"""From pieces of ink to characters: which pieces belong together, and which character each group is."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from detection.geometry import Box
from detection.pixels import Floats
from detection.recognizers.template.glyphs import Glyph
from detection.recognizers.template.matrices import Matrices

# A W cut at every neck, or a % with a broken stroke, is this many pieces.
_MOST_PIECES = 7
_WIDEST_CHARACTER = 1.6
# All costs are in units of the match quotient. This one is for being one capital's height out of place.
_MISPLACED = 1.2
_TOO_WIDE = 0.6
_ODD_BREAK = 0.18
# Without it, two fragments that each resemble something would beat the whole letter.
_PER_CHARACTER = 0.08
# Ink that is left unread costs as much as ink that matches nothing.
_SKIPPED = 1.0
_SKIPPED_PIECE = 0.06
# These tip the balance only between twins such as l and I, or O and 0.
_CHANGE_OF_KIND = 0.12
_RARE = 0.06
_COMMON_MARKS = ".,:-'"
_LOWER, _UPPER, _DIGIT, _MARK = range(4)


@dataclass(frozen=True, slots=True)
class Letter:
    character: str
    glyph: Glyph
    score: float
    """The match quotient less the cost of being out of place; 1 is perfect."""
    begins_word: bool


def spell(pieces: list[Glyph], matrices: Matrices) -> list[Letter]:
    spans, glyphs = _groups(pieces)
    quotients = matrices.match(np.array([glyph.pattern() for glyph in glyphs]))
    quotients -= [
        0 if each.isascii() and (each.isalnum() or each in _COMMON_MARKS) else _RARE
        for each in matrices.characters
    ]
    breaks = np.array([glyph.breaks() for glyph in glyphs])
    quotients -= _ODD_BREAK * np.abs(breaks[:, None] - matrices.breaks).sum(axis=2)
    boxes = np.array([glyph.box for glyph in glyphs], np.float32)
    ink = np.array([piece.ink for piece in pieces], np.float32)
    # Shape alone gives a first reading, which shows where the line lies and how large it is.
    chosen = _cheapest_cover(spans, quotients.max(axis=1), ink)
    if not chosen:
        return []
    baseline, unit, stretch = _line_metrics(boxes[chosen], quotients[chosen], matrices.places)
    scores = quotients - _misfit(boxes, matrices.places, baseline, unit)
    scores -= _TOO_WIDE * np.abs(boxes[:, 2:3] / (unit * stretch) - matrices.places[:, 2])
    chosen = _outermost(_cheapest_cover(spans, scores.max(axis=1), ink), glyphs)
    if not chosen:
        return []
    begins = _word_starts(
        boxes[chosen] / (unit * stretch), matrices.places[scores[chosen].argmax(axis=1)], matrices.space
    )
    rows = _in_context(scores[chosen], begins, matrices.characters)
    return [
        Letter(matrices.characters[row], glyphs[group], float(scores[group, row]), begins_word)
        for group, row, begins_word in zip(chosen, rows, begins, strict=True)
    ]


def _groups(pieces: list[Glyph]) -> tuple[list[tuple[int, int]], list[Glyph]]:
    """Every run of neighbouring pieces that is narrow enough to be a character, by where it ends."""
    tallest = max(piece.box.height for piece in pieces)
    spans, glyphs = [], []
    for end, glyph in enumerate(pieces, 1):
        for start in range(end - 1, max(end - _MOST_PIECES, 0) - 1, -1):
            if start < end - 1:
                box = Box.around([pieces[start].box, glyph.box])
                if (
                    box.width > _WIDEST_CHARACTER * tallest
                    or glyph.box.x - pieces[start].box.right > tallest / 5
                ):
                    break
                glyph = Glyph.joined([pieces[start], glyph])
            spans.append((start, end))
            glyphs.append(glyph)
    return spans, glyphs


def _cheapest_cover(spans: list[tuple[int, int]], scores: Floats, ink: Floats) -> list[int]:
    """The groups that account for the ink best, by dynamic programming over the pieces."""
    before = np.concatenate([[0], ink.cumsum() / np.quantile(ink, 0.9)]).tolist()
    best: list[tuple[float, int, int | None]] = [(0.0, 0, None)]
    for group, ((start, end), score) in enumerate(zip(spans, scores.tolist(), strict=True)):
        weight = before[end] - before[start]
        if end == len(best):
            best.append((best[start][0] + _SKIPPED * weight + _SKIPPED_PIECE, start, None))
        cost = best[start][0] + (1 - score) * (weight + _PER_CHARACTER) + _PER_CHARACTER / 2
        if cost < best[end][0]:
            best[end] = cost, start, group
    chosen, end = [], len(ink)
    while end:
        _, end, last = best[end]
        if last is not None:
            chosen.append(last)
    return chosen[::-1]


def _outermost(chosen: list[int], glyphs: list[Glyph]) -> list[int]:
    """What lies inside a character is footage that shows through its hole."""
    return [
        group
        for index, group in enumerate(chosen)
        if not any(
            glyphs[group].box.grown(1, 1).share_inside(glyphs[other].box) == 1
            for other in chosen[max(index - 1, 0) : index + 2]
        )
    ]


def _misfit(boxes: Floats, places: Floats, baseline: Floats, unit: float) -> Floats:
    """For each box and row, the cost of its top and bottom being where they are."""
    top = (np.polyval(baseline, boxes[:, 0:1]) - boxes[:, 1:2]) / unit
    cost: Floats = _MISPLACED * (
        np.abs(top - places[:, 0]) + np.abs(top - boxes[:, 3:4] / unit - places[:, 1])
    )
    return cost


def _line_metrics(boxes: Floats, quotients: Floats, places: Floats) -> tuple[Floats, float, float]:
    """The baseline's slope and offset, a capital's height, and how far the letters are stretched."""
    lefts, tops, widths, heights = boxes.T
    tall = np.flatnonzero(heights >= 0.5 * np.quantile(heights, 0.8))
    spans = np.maximum(places[:, 0] - places[:, 1], 0.05)

    def fitted(rows: Floats) -> tuple[float, Floats]:
        unit = float(np.median(heights[tall] / spans[rows]))
        return unit, (tops + heights)[tall] + unit * places[rows, 1]

    # An o may be an O, so a few glyphs each propose the metrics for their likeliest characters.
    proposals = []
    for index in tall[:: max(len(tall) // 6, 1)]:
        for row in np.argsort(-quotients[index])[:4]:
            unit = heights[index] / spans[row]
            level = np.array([0, tops[index] + heights[index] + unit * places[row, 1]])
            proposals.append(quotients[tall] - _misfit(boxes[tall], places, level, unit))
    rows = max(proposals, key=lambda scores: scores.max(axis=1).sum()).argmax(axis=1)
    unit, feet = fitted(rows)
    half = len(tall) // 2
    runs = lefts[tall][-half:] - lefts[tall][:half]
    slope = float(np.median((feet[-half:] - feet[:half]) / np.maximum(runs, 1))) if half > 2 else 0.0
    stretch = float(np.clip(widths[tall].sum() / (unit * places[rows, 2].sum()), 0.6, 1.5))
    return np.array([slope, np.median(feet - slope * lefts[tall])]), unit, stretch


def _word_starts(boxes: Floats, places: Floats, space: float) -> list[bool]:
    spare = boxes[1:, 0] - boxes[:-1, 0] - boxes[:-1, 2] - places[:-1, 4] - places[1:, 3]
    # Most gaps lie within words, so they show how much wider than usual the letters are set.
    tracking = min(float(np.quantile(spare, 0.35)), space) if len(spare) > 3 else 0
    return [True, *(spare - tracking > 0.55 * space).tolist()]


def _in_context(scores: Floats, begins_word: list[bool], characters: tuple[str, ...]) -> list[int]:
    """The best row for each glyph, given that a word seldom changes between small, capital and digit."""
    kinds = np.array([_kind(character) for character in characters])
    by_kind = np.where(kinds == np.arange(4)[:, None, None], scores, -np.inf)
    gains = by_kind.max(axis=2).T
    change = _CHANGE_OF_KIND * (1 - np.eye(4))
    change[_MARK] = change[:, _MARK] = _CHANGE_OF_KIND / 2
    after_initial = change.copy()
    after_initial[_UPPER, _LOWER] = 0
    total, trail = gains[0], []
    for gain, (was_first, is_first) in zip(gains[1:], pairwise(begins_word), strict=True):
        options = total[:, None] - (0 * change if is_first else after_initial if was_first else change)
        trail.append(options.argmax(axis=0))
        total = options.max(axis=0) + gain
    path = [int(total.argmax())]
    for came_from in reversed(trail):
        path.append(int(came_from[path[-1]]))
    return [int(by_kind[kind, index].argmax()) for index, kind in enumerate(reversed(path))]


def _kind(character: str) -> int:
    if character.isalpha():
        return _UPPER if character.isupper() else _LOWER
    return _DIGIT if character.isdigit() else _MARK

"""One row for each stretch in which a number is worn, however often its track broke."""

import math
from dataclasses import replace

import numpy as np

from detection.geometry import Box
from indexer.tracking.appearance import Appearance
from indexer.tracking.jersey.cloth import colour_distance
from indexer.tracking.jersey.tally import is_part

LONGEST_GAP = 2.0
"""Seconds for which a player may turn away or be hidden."""
# Shade changes a shirt's colour this much, in units of `colour_distance`.
_MOST_COLOUR_CHANGE = 2.0
# Heights of the number: from back to sleeve, and what a running player adds each second.
_BODY_REACH, _SPEED = 2.0, 5.0


def joined(pieces: list[Appearance]) -> list[Appearance]:
    wholes: list[Appearance] = []
    # Whole numbers first, so that each half finds the number that it is a half of.
    for piece in sorted(pieces, key=lambda each: (-len(each.reading.text), each.start)):
        while whole := next((each for each in wholes if belong_together(each, piece)), None):
            wholes.remove(whole)
            piece = _join(whole, piece)
        wholes.append(piece)
    return wholes


def belong_together(one: Appearance, other: Appearance) -> bool:
    gap = max(one.start, other.start) - min(one.end, other.end)
    if gap > LONGEST_GAP:
        return False
    moment = max(one.start, other.start) - gap / 2
    here, there = _box_at(one, moment), _box_at(other, moment)
    distance = math.dist(here.centre, there.centre) / max(here.height, there.height)
    a, b = one.reading.text, other.reading.text
    is_same_place = gap < 0 and distance < 0.5
    if not (a == b or is_part(a, b) or is_part(b, a) or is_same_place):
        return False
    colours = one.background_colour, other.background_colour
    if colours[0] and colours[1] and colour_distance(colours[0], colours[1]) > _MOST_COLOUR_CHANGE:
        return False
    return distance < (_BODY_REACH if a == b else _BODY_REACH / 2) + _SPEED * max(gap, 0)


def _join(one: Appearance, other: Appearance) -> Appearance:
    lesser, best = sorted(
        (one, other), key=lambda each: (len(each.reading.text), each.reading.confidence * each.box.height)
    )
    first, last = min(one, other, key=lambda each: each.start), max(one, other, key=lambda each: each.end)
    outside = [point for point in lesser.path if not best.start <= point.time < best.end]
    return replace(
        best,
        start=first.start,
        end=last.end,
        first_frame=first.first_frame,
        last_frame=last.last_frame,
        path=tuple(sorted([*best.path, *outside])),
    )


def _box_at(piece: Appearance, time: float) -> Box:
    times, *sides = zip(*piece.path, strict=True)
    return Box(*(round(float(np.interp(time, times, side))) for side in sides))

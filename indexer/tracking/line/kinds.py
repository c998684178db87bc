"""Two judgments of a line, from all that its track observed: text or clutter, and overlay or scene."""

import math
import unicodedata
from dataclasses import replace
from itertools import pairwise

from detection.geometry import Box
from detection.recognizers.lexicon import has_listed_word
from indexer.scan.trace import Reason
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.scores import Score, ramp
from indexer.tracking.thresholds import LINES, READINGS
from storage.records import Kind

# Features run from 0 to 1.
OVERLAY = Score(
    "overlay score",
    threshold=-1,
    weights={
        "outlasts a cut": 6,
        "appears in place": 2,
        "vanishes in place": 2,
        "centred": 1.5,
        "in a corner": 1.2,
        "tilted": -2,
        "mid-picture": -0.7,
        "drifts": -2,
        "drifts mid-picture": -2,
        "travels": -5,
        "moves with the scenery": -7,
    },
)
TEXT = Score(
    "text score",
    threshold=2.2,
    weights={
        "sure characters": 4,
        "doubt": -5,
        "clear detection": 0.6,
        "seen again": 0.8,
        "outlasts a cut": 0.6,
        "appears in place": 0.8,
        "vanishes in place": 0.8,
        "steady figure": 1,
        "travels": -0.8,
        "flickers": -6,
        "huge character": -3,
        "tiny with no sure word": -4,
    },
)
# What lines, rings, windows and fences spell.
_SHAPES = frozenset("1ilo一二三十口日田川丨人八工王中")
_LEAST_SECONDS = 0.19


def classified(piece: Appearance) -> Appearance:
    """With its kind. An overlay that stays within a fraction of its height has no path."""
    kind = Kind.SCENE if OVERLAY.shortfall(_features(piece)) else Kind.OVERLAY
    return replace(piece, kind=kind, path=() if kind is Kind.OVERLAY and _range(piece) < 0.25 else piece.path)


def flickers(start: float, end: float) -> bool:
    """Whether a line is too brief to be text. The video's start may have cut it short."""
    return end - start < _LEAST_SECONDS and start > 0


def overlay_score(piece: Appearance) -> Reason:
    return OVERLAY.of(_features(piece))


def text_score(piece: Appearance) -> Reason:
    # A Latin letter says less than a digit or an ideograph, as logos and clutter read as letters.
    is_lone = len(texts.key(piece.reading.text)) < 2
    evidence = sum(
        ramp(sure, 0.5, 0.95) * _weight(character, is_lone)
        for character, sure in texts.characters(piece.reading)
    )
    features = _features(piece) | {
        "sure characters": min(evidence / 4, 1),
        # A score is often a lone digit that never comes or goes.
        "steady figure": piece.reading.text.isdigit() * (1 - piece.features.get("drifts", 1)),
        "huge character": is_lone * ramp(piece.features.get("size", 0), 0.15, 0.4),
        "doubt": ramp(texts.legibility(piece.reading), 0.95, 0.7),
        "flickers": float(flickers(piece.start, piece.end)),
        "tiny with no sure word": _tiny_doubt(piece),
    }
    return TEXT.of(features)


def _tiny_doubt(piece: Appearance) -> float:
    """Where letters are some five pixels tall, a doubtful string that is no word is nearly always misread."""
    tininess = ramp(min(piece.box[2:]), LINES.tiny + 1, LINES.tiny - 1)
    doubt = tininess * ramp(texts.surest_word(piece.reading), READINGS.sure, 0.85)
    return 0.0 if not doubt or has_listed_word(piece.reading.text) else doubt


def _weight(character: str, is_lone: bool) -> float:
    if not character.isalnum():
        return 0.5 * (character in "?!？！")
    is_weak = character.casefold() in _SHAPES or (is_lone and character.isalpha())
    return (1.5 if unicodedata.east_asian_width(character) == "W" else 1) * (0.5 if is_weak else 1)


def _features(piece: Appearance) -> dict[str, float]:
    seen = piece.features
    moving = sum(b.time - a.time for a, b in pairwise(piece.path) if math.dist(a[1:3], b[1:3]) > 1.5)
    drifts, centred = seen.get("drifts", 0), ramp(seen.get("off centre", 1), 0.03, 0.01)
    return seen | {
        "outlasts a cut": seen.get("outlasts a cut", 0) * (1 - drifts),
        "centred": centred,
        # A backdrop seems to come and go in place as people pass. Titles that shake on tape are centred.
        "drifts mid-picture": drifts * (1 - centred) * ramp(seen.get("off middle", 1), 0.22, 0.17),
        "in a corner": ramp(min(seen.get("off centre", 0), seen.get("off middle", 0)), 0.25, 0.3),
        "mid-picture": ramp(seen.get("off middle", 1), 0.3, 0.2),
        "travels": ramp(_range(piece), 0.2, 0.6) * ramp(moving / piece.seconds, 0.2, 0.7),
        "moves with the scenery": ramp(seen.get("carried", 0), 0.2, 0.5),
        "clear detection": ramp(seen.get("detector score", 1), 0.6, 0.9),
        "seen again": max(seen.get("detected again", 0) / 2, ramp(seen.get("agreeing readings", 1), 1, 2)),
    }


def _range(piece: Appearance) -> float:
    """How far apart the places on its path are, in thicknesses."""
    places = Box.around(Box(x + w // 2, y + h // 2, 0, 0) for _, x, y, w, h in piece.waypoints)
    return max(places.width, places.height) / max(min(piece.box.width, piece.box.height), 1)

"""Counting which symbols follow which in a writer's lines."""

import math
from collections import Counter
from collections.abc import Iterable
from random import Random

from detection.scripts.beam import CONTEXT
from detection.scripts.ngrams import UNITS_IN_NAT, NGrams, folded
from detection.scripts.symbols import symbols_of
from training.scripts.words import Writer

_LINES, _LINE_LENGTH = 15_000, 60
# They take about 350 kB of a head's file.
_MOST_NGRAMS = 50_000
# Witten and Bell's weight is 1. More leaves room for names, and for words that the list lacks.
_NOVELTY = 4


def ngrams_of_writer(writer: Writer) -> NGrams:
    random = Random("spelling")
    lines = ("".join(writer.line(_LINE_LENGTH, lambda _: True, random)) for _ in range(_LINES))
    return ngrams_of(map(symbols_of, lines))


def ngrams_of(lines: Iterable[str]) -> NGrams:
    """Witten-Bell smoothing, over the n-grams that tell the most beyond their shorter endings."""
    text = folded(" ".join(lines))
    counts = Counter(
        text[start : start + size] for size in range(1, CONTEXT + 2) for start in range(len(text) - size + 1)
    )
    counts[""] = len(text)
    followers = Counter(ngram[:-1] for ngram in counts if ngram)
    chances, worths = {"": 1 / followers[""]}, {}
    for ngram, count in counts.items():
        if ngram and (count > 1 or len(ngram) == 1):
            shorter, novel = chances[ngram[1:]], _NOVELTY * followers[ngram[:-1]]
            chances[ngram] = (count + novel * shorter) / (counts[ngram[:-1]] + novel)
            worths[ngram] = count * abs(math.log(chances[ngram] / shorter)) if ngram[1:] else math.inf
    kept = sorted(worths, key=lambda ngram: -worths[ngram])[:_MOST_NGRAMS]
    # What the kept symbols leave of a context's probability is shared as its shorter ending would share it.
    left: dict[str, tuple[float, float]] = {}
    for ngram in kept:
        own, shorter = left.get(ngram[:-1], (1, 1))
        left[ngram[:-1]] = own - chances[ngram], shorter - chances[ngram[1:]]
    back_offs = {
        context: _cost(own / shorter)
        for context, (own, shorter) in left.items()
        if context and own > 1e-9 and shorter > 1e-9
    }
    back_offs = {context: cost for context, cost in back_offs.items() if cost} | {"": _cost(1 / len(text))}
    return NGrams({ngram: _cost(chances[ngram]) for ngram in kept}, back_offs)


def _cost(chance: float) -> int:
    return round(-UNITS_IN_NAT * math.log(chance))

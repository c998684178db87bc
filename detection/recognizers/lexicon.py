"""Mending doubtful words in very small type, where thin letters blur away, with a list of English words."""

import math
import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from itertools import pairwise

import numpy as np
from rapidfuzz import process
from rapidfuzz.distance import Levenshtein

from detection.pixels import Floats

_WORD = re.compile(r"(?<![^\W\d])[A-Za-z]{3,}(?![^\W\d])")
_COMMON_WORDS = 30_000
# How often an unlisted string, such as a name or a foreign word, is taken to occur among English words.
_UNLISTED_FREQUENCY = 1e-7
# However common a word is, the network must give it this share of the chance of what it read.
_LEAST_RATIO = 0.002


def corrections(
    text: str, steps: list[int], scores: Floats, indices: Mapping[str, int]
) -> Iterator[tuple[int, int, str]]:
    """Where an unlisted word stands, from the last to the first, and the listed one that is likelier.

    `steps` gives each character's row of `scores`, and `indices` each character's column.
    """
    for found in reversed(list(_WORD.finditer(text))):
        (start, stop), word = found.span(), found[0].lower()
        first, last = steps[start - 1] + 1 if start else 0, steps[stop] if stop < len(text) else len(scores)
        if first >= last or not (rivals := _rivals(word)):
            continue
        own = _chance(word, scores[first:last], indices)
        ratios = {rival: _chance(rival, scores[first:last], indices) / max(own, 1e-30) for rival in rivals}
        best = max(rivals, key=lambda rival: ratios[rival] * _frequencies()[rival])
        if ratios[best] > max(_LEAST_RATIO, _UNLISTED_FREQUENCY / _frequencies()[best]):
            is_capitals = sum(map(str.isupper, found[0])) > len(word) / 2
            yield (
                start,
                stop,
                best.upper() if is_capitals else best.title() if found[0][0].isupper() else best,
            )


def has_listed_word(text: str) -> bool:
    return any(word.lower() in _frequencies() for word in _WORD.findall(text))


@lru_cache(1024)
def _rivals(word: str) -> list[str]:
    if word in _frequencies():
        return []
    edits = 1 + (len(word) > 5)
    words = _words_of_length(len(word) - edits, len(word) + edits)
    near = process.extract(word, words, scorer=Levenshtein.distance, score_cutoff=edits, limit=20)
    return [rival for rival, _, _ in near]


def _chance(word: str, scores: Floats, indices: Mapping[str, int]) -> float:
    """CTC's forward sum over all the ways in which the steps can spell the word, in either case."""
    blank = scores[:, 0] + (scores[:, indices[" "]] if indices.get(" ", math.inf) < scores.shape[1] else 0)
    states = np.repeat(blank[:, None], 2 * len(word) + 1, axis=1).astype(float)
    for place, letter in enumerate(word):
        states[:, 2 * place + 1] = scores[
            :, [indices[each] for each in (letter, letter.upper()) if each in indices]
        ].sum(axis=1)
    may_skip = np.zeros(states.shape[1])
    may_skip[3::2] = [before != after for before, after in pairwise(word)]
    reached = np.zeros(states.shape[1] + 2)
    reached[2:4] = states[0, :2]
    for row in states[1:]:
        reached[2:] = (reached[2:] + reached[1:-1] + may_skip * reached[:-2]) * row
    return float(reached[-2:].sum())


@cache
def _frequencies() -> dict[str, float]:
    from spellchecker import SpellChecker

    counts = SpellChecker("en").word_frequency.dictionary
    total, listed = sum(counts.values()), sorted(counts, key=counts.__getitem__, reverse=True)
    return {
        word: counts[word] / total for word in listed[:_COMMON_WORDS] if word.isalpha() and word.isascii()
    }


@lru_cache(32)
def _words_of_length(least: int, most: int) -> list[str]:
    """The commonest first."""
    return [word for word in _frequencies() if least <= len(word) <= most]

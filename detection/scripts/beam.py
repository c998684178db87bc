"""CTC's beam search: where a head is unsure of a dot or an accent, the likelier spelling decides."""

import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from detection.pixels import Floats
from detection.scripts.ngrams import NGrams, folded

CONTEXT = 5
"""How many symbols before a symbol bear on it."""
_BEAM = 6
# A symbol that the head gives less than this is never read, however well it would fit.
_LEAST_CHANCE = 0.002
_SPELLING_WEIGHT = 0.5
# In nats. Without it, every symbol would cost something, and faint ones would be left out.
_USUAL_COST = 3.5
_LEAST_SHARE = 1e-4

_Run: TypeAlias = tuple[int, int, int]
"""An output of the network, with its first step and the step after its last."""


@dataclass(slots=True)
class _Path:
    """Stands for all paths that give the same symbols, with the steps of the likeliest."""

    chance: float
    runs: tuple[_Run, ...]


def likeliest_runs(scores: Floats, alphabet: str, ngrams: NGrams | None) -> tuple[_Run, ...]:
    """`scores` has a row for each step, and a column for the blank and then for each symbol."""
    offers: list[list[tuple[int, float]]] = [[] for _ in scores]
    is_offered = scores >= np.minimum(scores.max(axis=1, keepdims=True), _LEAST_CHANCE)
    for (step, output), chance in zip(
        np.argwhere(is_offered).tolist(), scores[is_offered].tolist(), strict=True
    ):
        offers[step].append((output, chance))
    # By the symbols so far, and the output at the last step.
    beam = {(" ", 0): _Path(1, ())}
    for step, offered in enumerate(offers):
        grown: dict[tuple[str, int], _Path] = {}
        for (text, last), path in beam.items():
            for output, chance in offered:
                longer, runs, fit = text, path.runs, 1.0
                if output and output == last:
                    runs = (*runs[:-1], (output, runs[-1][1], step + 1))
                elif output:
                    longer, runs = text + alphabet[output - 1], (*runs, (output, step, step + 1))
                    fit = _fit(longer, ngrams)
                _join(grown, (longer, output), _Path(path.chance * chance * fit, runs))
        beam = _pruned(grown)
    by_text: dict[tuple[str, int], _Path] = {}
    for (text, _), path in beam.items():
        _join(by_text, (text, 0), path)
    return max(by_text.values(), key=lambda path: path.chance).runs


def _fit(text: str, ngrams: NGrams | None) -> float:
    """Above 1 if its last symbol is likelier than usual after the others."""
    if ngrams is None:
        return 1
    end = folded(text[-CONTEXT - 1 :])
    return math.exp(_SPELLING_WEIGHT * (_USUAL_COST - ngrams.cost(end[:-1], end[-1])))


def _join(paths: dict[tuple[str, int], _Path], key: tuple[str, int], path: _Path) -> None:
    if other := paths.get(key):
        path = _Path(path.chance + other.chance, (path if path.chance > other.chance else other).runs)
    paths[key] = path


def _pruned(paths: dict[tuple[str, int], _Path]) -> dict[tuple[str, int], _Path]:
    """The likeliest few, scaled so that a long line does not run out of precision."""
    kept = sorted(paths.items(), key=lambda each: -each[1].chance)[:_BEAM]
    most = kept[0][1].chance
    return {
        key: _Path(path.chance / most, path.runs) for key, path in kept if path.chance >= _LEAST_SHARE * most
    }

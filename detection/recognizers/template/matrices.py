"""Section II.C.2: a weight matrix for each character, and how well a pattern matches it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from detection.geometry import Box
from detection.pixels import Floats
from detection.recognizers.template.glyphs import Glyph


class Place(NamedTuple):
    """Where a character's ink sits, in heights of a capital. Scaling loses this, and with it c from C."""

    top: float
    bottom: float
    """Like `top`, upwards from the baseline."""
    width: float
    before: float
    after: float
    """Like `before`, the blank that belongs to the character."""

    @classmethod
    def of(cls, box: Box, baseline: float, unit: float, before: float = 0, after: float = 0) -> "Place":
        lengths = baseline - box.y, baseline - box.bottom, box.width, before, after
        return cls(*(length / unit for length in lengths))


class Sample(NamedTuple):
    character: str
    glyph: Glyph
    place: Place


@dataclass(frozen=True, slots=True)
class Matrices:
    """A row for each character of each typeface."""

    characters: tuple[str, ...]
    weights: Floats
    places: Floats
    breaks: Floats
    """The share of the samples that had each of `Glyph.breaks`."""
    space: float
    """The width of a space, in heights of a capital."""

    @classmethod
    def learn(cls, samples: Iterable[Sample], space: float) -> "Matrices":
        """Each sample adds 1 to the weights under its ink and takes 1 from all others."""
        groups: defaultdict[str, list[Sample]] = defaultdict(list)
        for sample in samples:
            groups[sample.character].append(sample)
        weights = [
            np.sum([2 * each.glyph.pattern().ravel() - 1 for each in group], axis=0)
            for group in groups.values()
        ]
        places = [np.mean([each.place for each in group], axis=0) for group in groups.values()]
        breaks = [np.mean([each.glyph.breaks() for each in group], axis=0) for group in groups.values()]
        return cls(tuple(groups), np.array(weights, np.float32), np.array(places), np.array(breaks), space)

    @classmethod
    def joined(cls, typefaces: list["Matrices"]) -> "Matrices":
        return cls(
            tuple(character for each in typefaces for character in each.characters),
            np.vstack([each.weights for each in typefaces]),
            np.vstack([each.places for each in typefaces]),
            np.vstack([each.breaks for each in typefaces]),
            float(np.median([each.space for each in typefaces])),
        )

    def match(self, patterns: Floats) -> Floats:
        """For each pattern and row: the sum of the products, over the sum of the positive weights."""
        ideal = np.maximum(self.weights, 0).sum(axis=1)
        quotients: Floats = patterns.reshape(len(patterns), -1) @ self.weights.T / np.maximum(ideal, 1e-6)
        return quotients

"""Grouping regions into candidates for lines of text (section 6)."""

from dataclasses import dataclass

import numpy as np

from detection.detectors.boxes import Boxes, Ints, linked_groups
from detection.detectors.profiles import LEAST_HEIGHT
from detection.geometry import Box

# In its heights. A longer region is a rule or a panel rather than letters that touch.
_LONGEST_WORD = 12


@dataclass(frozen=True, slots=True)
class Candidate:
    box: Box
    cluster: int
    """What its regions have in common: top-down their background, bottom-up their own colour."""
    baseline: float


@dataclass(frozen=True, slots=True)
class Grouper:
    reach: float = 5.0
    """The paper's theta, as a multiple of a region's longer side."""
    tolerance: float = 2 / 3
    """How far the upper and lower borders of two regions may differ, as a share of their height."""
    least_regions: int = 4

    def lines(self, regions: Boxes, clusters: Ints) -> list[Candidate]:
        usable = (regions.height >= LEAST_HEIGHT) & (regions.width <= _LONGEST_WORD * regions.height)
        regions, clusters = regions[usable], clusters[usable]
        theta = self.reach * np.maximum(regions.width, regions.height)
        a, b = regions.side_by_side(theta, clusters + 1)
        one, other = regions[a], regions[b]
        offset = np.maximum(np.abs(one.top - other.top), np.abs(one.bottom - other.bottom))
        is_level = offset <= self.tolerance * np.minimum(one.height, other.height)
        linked = is_level & (one.gap(other) < np.minimum(theta[a], theta[b]))
        line_of = linked_groups(len(regions), a[linked], b[linked])
        # Small letters touch, so a long region counts for as many as would fill it.
        letters = np.bincount(line_of, np.maximum(regions.width // regions.height, 1))
        baselines = np.bincount(line_of, regions.bottom) / np.bincount(line_of)
        shared = clusters[np.unique(line_of, return_index=True)[1]]
        kept = letters >= self.least_regions
        boxes = regions.merged(line_of)[kept].each()
        return [
            Candidate(*line)
            for line in zip(boxes, shared[kept].tolist(), baselines[kept].tolist(), strict=True)
        ]

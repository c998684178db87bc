"""Identifying text by what both analyses agree on (section 7)."""

import itertools
import statistics

import numpy as np

from detection.colours import ColourClusters
from detection.detectors.boxes import Boxes
from detection.detectors.colour.grouping import Candidate
from detection.geometry import Box

# A bottom-up candidate corresponds to the top-down one that holds this share of it.
_INSIDE = 0.8
# The overlap of boxes that are "more or less the same".
_SAME_BOX = 0.5


def agreed(top_down: list[Candidate], bottom_up: list[Candidate], clusters: ColourClusters) -> list[Box]:
    """The lines that both analyses vote for: one line, words on one baseline, or lines on several."""
    grown = Boxes.of(line.box for line in bottom_up)
    text: list[Box] = []
    for whole in top_down:
        inside = [
            bottom_up[index] for index in np.flatnonzero(grown.shared_area(whole.box) >= _INSIDE * grown.area)
        ]
        # This leaves out the holes in letters, which are lines of the background's colour.
        areas = np.bincount(clusters.labels[whole.box.slices].ravel(), minlength=len(clusters.colours))
        colour = clusters.boldest(areas, whole.cluster)
        parts = [part for part in inside if part.cluster == colour]
        if not parts or Box.around(part.box for part in parts).iou(whole.box) < _SAME_BOX:
            continue
        height = statistics.fmean(part.box.height for part in parts)
        steps = [b - a for a, b in itertools.pairwise(sorted(part.baseline for part in parts))]
        if sum(steps) < height / 2:
            text.append(whole.box)
        elif min(steps) > height:
            text += [part.box for part in parts]
    return text

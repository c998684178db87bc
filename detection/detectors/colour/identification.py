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


def agreed(
    top_down: list[Candidate], bottom_up: list[Candidate], clusters: ColourClusters
) -> list[Candidate]:
    """The lines that both analyses vote for, each with the cluster of its text."""
    grown = Boxes.of(line.box for line in bottom_up)
    text: list[Candidate] = []
    for whole in top_down:
        inside = [
            bottom_up[index] for index in np.flatnonzero(grown.shared_area(whole.box) >= _INSIDE * grown.area)
        ]
        # This leaves out the holes in letters, which are lines of the background's colour.
        colour = text_cluster(clusters, whole.box, whole.cluster)
        parts = [part for part in inside if part.cluster == colour]
        if not parts or Box.around(part.box for part in parts).iou(whole.box) < _SAME_BOX:
            continue
        height = statistics.fmean(part.box.height for part in parts)
        steps = [b - a for a, b in itertools.pairwise(sorted(part.baseline for part in parts))]
        if sum(steps) < height / 2:
            text.append(Candidate(whole.box, colour, whole.baseline))
        elif min(steps) > height:
            text += parts
    return text


def text_cluster(clusters: ColourClusters, box: Box, background: int) -> int:
    """The cluster that stands out most from the background, by its area and its difference in colour."""
    counts = np.bincount(clusters.labels[box.slices].ravel(), minlength=len(clusters.colours))
    return int((counts * clusters.distances(background) ** 2).argmax())

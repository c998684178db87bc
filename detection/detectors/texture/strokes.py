"""Strokes, and which of them belong together (sections 3.1 to 3.3)."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.detectors.boxes import Boxes, Ints, spans
from detection.detectors.texture.energy import DERIVATIVES, smoothed
from detection.pixels import Grey, Mask

# A path is followed past this many other strokes at most; by then nearer ones have made the link.
_MOST_CROSSINGS = 8


def significant_edges(grey: Grey, sigma: float, threshold: float) -> Mask:
    edges: Mask = np.abs(cv2.filter2D(smoothed(grey, sigma), -1, DERIVATIVES["xx"])) > threshold
    return edges


@dataclass(frozen=True, slots=True)
class Likeness:
    """Definitions 1 and 2."""

    height_ratio: float = 0.4
    """The paper's h_tau: the least height of the shorter stroke, as a share of the taller's."""
    overlap: float = 0.5
    """The paper's o_tau: the least share of the shorter stroke's rows that the other has too."""

    def holds(self, one: Boxes, other: Boxes) -> Mask:
        shorter, taller = np.minimum(one.height, other.height), np.maximum(one.height, other.height)
        alike: Mask = (shorter >= self.height_ratio * taller) & (
            one.shared_rows(other) >= self.overlap * shorter
        )
        return alike


@dataclass(frozen=True, slots=True)
class Paths:
    """Horizontal runs of pixels, all in the text regions, that lead from a stroke to another on its right."""

    start: Ints
    end: Ints
    length: Ints


@dataclass(frozen=True, slots=True)
class Strokes:
    labels: Ints
    """Each pixel's stroke, counted from 1."""
    boxes: Boxes
    share_in_regions: Ints
    paths: Paths

    @classmethod
    def of(cls, edges: Mask, regions: Mask) -> "Strokes":
        count, labels, stats, _ = cv2.connectedComponentsWithStats(edges.view(np.uint8), connectivity=8)
        inside = np.bincount(labels[edges & regions], minlength=count)[1:]
        share = inside / stats[1:, cv2.CC_STAT_AREA]
        return cls(labels, Boxes.sized(stats[1:]), share, _paths(labels, edges, regions))

    def mask(self, chosen: Mask) -> Mask:
        return np.append(False, chosen).take(self.labels)


def _paths(labels: Ints, edges: Mask, regions: Mask) -> Paths:
    # An extra column outside the regions keeps runs and paths from wrapping onto the next row.
    on, passable = (np.pad(mask, ((0, 0), (0, 1))).ravel() for mask in (edges, regions))
    starts, stops = np.flatnonzero(np.diff(on, prepend=False)).reshape(-1, 2).T
    stroke = labels[np.divmod(starts, edges.shape[1] + 1)] - 1
    barriers = np.flatnonzero(~passable & np.append(True, passable[:-1]))
    furthest = np.where(passable[stops], np.append(barriers, on.size)[barriers.searchsorted(stops)], stops)
    reachable = starts.searchsorted(furthest, side="right")
    following = np.arange(1, len(starts) + 1)
    here, there = spans(following, np.minimum(reachable, following + _MOST_CROSSINGS))
    apart = stroke[here] != stroke[there]
    here, there = here[apart], there[apart]
    return Paths(stroke[here], stroke[there], starts[there] - stops[here])

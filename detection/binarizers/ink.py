"""Estimates of stroke width and contrast, which stand in for the parameters that the papers set by eye."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.levels import LEAST_CONTRAST, histogram, otsu, quantiles
from detection.pixels import Explain, Grey

# The paper's level is sought in cells of this many pixels a side, for speed...
_CELL = 4
# ...and across this many pixels at least, or this share of the picture's shorter side.
_LEAST_REACH = 60
_REACH_SHARE = 0.1
# Blots and junctions are thicker than any stroke; this share of the ink lies no deeper than a stroke's core.
_CORE_QUANTILE = 0.97
_GRAIN_DEVIATIONS = 3
# A histogram of this many rows is as good as one of all.
_COUNTED_ROWS = 256
_WIDEST_OVER_ORDINARY = 2.5


@dataclass(frozen=True, slots=True)
class Ink:
    stroke_width: int
    """Of the widest ordinary strokes, in pixels."""
    cut: int
    """How many levels below the paper a pixel must lie to be ink."""
    level: int
    """The median grey level of the ink."""

    @property
    def widest(self) -> int:
        """A width that junctions, blots and headings do not exceed either."""
        return round(_WIDEST_OVER_ORDINARY * self.stroke_width)

    @classmethod
    def of(cls, grey: Grey, explain: Explain | None = None) -> "Ink":
        depth = cv2.subtract(_paper(grey), grey)
        rows = slice(None, None, 1 + len(grey) // _COUNTED_ROWS)
        sample = depth[rows]
        low, median = quantiles(sample, 0.16, 0.5)
        # Where ink is scarce, Otsu's method splits the paper's own grain in two.
        above_grain = min(median + _GRAIN_DEVIATIONS * (median - low), quantiles(sample, 0.995)[0] * 2 // 3)
        cut = max(otsu(sample), above_grain, LEAST_CONTRAST)
        marked = (depth > cut).view(np.uint8)
        if explain:
            explain("rough ink for the estimates", marked.view(bool))
        if not cv2.countNonZero(marked[rows]):
            return cls(1, cut, 0)
        inside = cv2.distanceTransform(marked, cv2.DIST_L1, 3, dstType=cv2.CV_8U)
        deeper = histogram(inside[rows])[1:].cumsum(dtype=np.float64)
        core = float(np.interp(_CORE_QUANTILE * deeper[-1], [0, *deeper], np.arange(256)))
        return cls(max(round(2 * core), 2), cut, quantiles(grey[rows], 0.5, where=marked[rows])[0])


def _paper(grey: Grey) -> Grey:
    """The picture with everything dark and narrow wiped off."""
    height, width = grey.shape
    cells = cv2.blur(np.ascontiguousarray(grey[::_CELL, ::_CELL]), (2, 2))
    side = round(max(_LEAST_REACH, _REACH_SHARE * min(height, width)) / _CELL) | 1
    # The black border of a scan is taken to go on outside the picture, so that it is not narrow.
    padded = cv2.copyMakeBorder(cells, side, side, side, side, cv2.BORDER_REPLICATE)
    wiped = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))
    # Cells blur the side of a dark area, which would then pass for a stroke.
    wiped = cv2.erode(wiped, np.ones((3, 3), np.uint8))[side:-side, side:-side]
    return cv2.resize(wiped, (width, height), interpolation=cv2.INTER_LINEAR)

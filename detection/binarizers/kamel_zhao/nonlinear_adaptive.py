"""Section 2.3: White and Rohrer's running average, taken along each row and then down each column."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from detection.binarizers.dark import DarkTextBinarizer
from detection.binarizers.ink import Ink
from detection.binarizers.kamel_zhao.neighbours import shifter
from detection.binarizers.levels import as_levels
from detection.pixels import Explain, Floats, Grey, Mask

# The average climbs back to the paper this many times faster than it sinks into ink.
RISE_OVER_FALL = 4
# The average lies below the paper, though not far, since it sinks slowly.
_BIAS_PER_CUT = 0.75


@dataclass(frozen=True, slots=True)
class NonlinearAdaptiveBinarizer(DarkTextBinarizer):
    rate: float | None = None
    """The slope of both update functions towards lighter levels, up to 1. Estimated as 1 / stroke width."""
    bias: float | None = None
    """The bias function adds this many levels."""
    look_ahead: int | None = None
    """L: a pixel is compared with the average this far to its right. Estimated as the stroke width."""

    def dark_text(self, grey: Grey, explain: Explain | None = None) -> Mask:
        ink = Ink.of(grey, explain)
        rate = self.rate or 1 / ink.stroke_width
        ahead = ink.stroke_width if self.look_ahead is None else self.look_ahead
        along_rows = _running_average(grey.T, rate).T
        local = _running_average(along_rows, rate)
        if explain:
            explain("horizontal average", as_levels(along_rows))
            explain("local average", as_levels(local))
        bias = _BIAS_PER_CUT * ink.cut if self.bias is None else self.bias
        strokes: Mask = grey + np.float32(bias) < shifter(local, ahead)(ahead, 0)
        return strokes


def _running_average(levels: Floats, rate: float) -> Floats:
    """Down the columns. Each row depends on the one before, so only the work across a row is vectorised."""
    averages = np.array(levels, np.float32, order="C")
    for before, row in pairwise(averages):
        step = (row - before) * np.float32(rate)
        np.add(before, np.maximum(step, step / RISE_OVER_FALL), out=row)
    return averages

"""Section 3.1: a stroke is darker than the local averages on opposite sides of it."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.dark import DarkTextBinarizer
from detection.binarizers.ink import Ink
from detection.binarizers.kamel_zhao.neighbours import shifter
from detection.pixels import Explain, Grey, Mask

# P0 to P3; P4 to P7 lie opposite them.
_COMPASS = ((1, 0), (1, -1), (0, -1), (-1, -1))
# The averages take in some ink, so they lie well below the paper.
_THRESHOLD_PER_CUT = 0.42
# A 3x3 filter would wash out strokes any narrower.
_NARROWEST_SMOOTHED = 4


@dataclass(frozen=True, slots=True)
class LogicalLevelBinarizer(DarkTextBinarizer):
    stroke_width: int | None = None
    """W, of the widest stroke."""
    threshold: int | None = None
    """T: how many levels below the averages a stroke lies."""
    smooth: bool | None = None
    """Whether g is the smoothed picture. Estimated as true unless the strokes are hairlines."""

    def dark_text(self, grey: Grey, explain: Explain | None = None) -> Mask:
        ink = Ink.of(grey, explain)
        width = self.stroke_width or ink.widest
        threshold = round(_THRESHOLD_PER_CUT * ink.cut) if self.threshold is None else self.threshold
        smooth = ink.stroke_width >= _NARROWEST_SMOOTHED if self.smooth is None else self.smooth
        levels = cv2.GaussianBlur(grey, (3, 3), 0) if smooth else grey
        average = cv2.blur(grey, (2 * width + 1, 2 * width + 1), borderType=cv2.BORDER_REPLICATE)
        at = shifter(average, width)
        # Both of two tests hold if the darker average passes, and either holds if the lighter does.
        pairs = [np.minimum(at(x * width, y * width), at(-x * width, -y * width)) for x, y in _COMPASS]
        straight, diagonal = (
            cv2.subtract(np.maximum(pairs[first], pairs[first + 2]), levels) > threshold for first in (0, 1)
        )
        if explain:
            explain("local average", average)
            explain("darker than a straight pair", straight)
            explain("darker than a diagonal pair", diagonal)
        strokes: Mask = straight & diagonal
        return strokes

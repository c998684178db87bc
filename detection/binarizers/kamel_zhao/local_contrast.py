"""Section 2.5: the window of Giuliano, Paitra and Stringa, a 3x3 block against four diagonal ones."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.dark import DarkTextBinarizer
from detection.binarizers.ink import Ink
from detection.binarizers.kamel_zhao.neighbours import shifter
from detection.binarizers.levels import as_levels
from detection.pixels import Explain, Floats, Grey, Mask

PAPER_REACH = 3
# The surround takes in the blurred sides of strokes, so it lies below the paper.
_OFFSET_PER_CUT = 0.55


@dataclass(frozen=True, slots=True)
class LocalContrastBinarizer(DarkTextBinarizer):
    ink_level: int | None = None
    """T1: anything darker is ink."""
    ignored_level: int | None = None
    """T2: pixels no lighter than this are left out of the surround."""
    surround_weight: float = 1
    """T3."""
    centre_weight: float = 1
    """T4."""
    offset: float | None = None
    """T5, negative: how much darker than its surround the centre must be."""
    reach: int | None = None
    """How far off the diagonal blocks lie: the paper's 3, or more where they would lie inside a stroke."""

    def dark_text(self, grey: Grey, explain: Explain | None = None) -> Mask:
        ink = Ink.of(grey, explain)
        reach = self.reach or max(PAPER_REACH, ink.stroke_width)
        counted = (grey > (ink.level if self.ignored_level is None else self.ignored_level)).view(np.uint8)
        centre = _block_sums(grey) / 9
        total, count = (_diagonal_sums(_block_sums(each), reach) for each in (grey * counted, counted))
        surround = total / np.maximum(count, 1)
        is_dark = grey < (ink.level if self.ink_level is None else self.ink_level)
        if explain:
            explain("ink by level alone", is_dark)
            explain("centre average", as_levels(centre))
            explain("surround average", as_levels(surround))
        offset = -_OFFSET_PER_CUT * ink.cut if self.offset is None else self.offset
        strokes: Mask = is_dark | (self.surround_weight * surround + offset > self.centre_weight * centre)
        return strokes


def _block_sums(levels: Grey) -> Floats:
    return cv2.boxFilter(levels, cv2.CV_32F, (3, 3), normalize=False, borderType=cv2.BORDER_REPLICATE)


def _diagonal_sums(blocks: Floats, reach: int) -> Floats:
    at = shifter(blocks, reach)
    sums: Floats = at(-reach, -reach) + at(reach, -reach) + at(-reach, reach) + at(reach, reach)
    return sums

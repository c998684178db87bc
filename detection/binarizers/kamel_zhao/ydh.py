"""Section 2.2: the technique of Yasuda, Dubois and Huang, which stretches the contrast block by block."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.dark import DarkTextBinarizer
from detection.binarizers.ink import Ink
from detection.binarizers.levels import as_levels
from detection.pixels import Explain, Floats, Grey, Mask

PAPER_BLOCK_SIZE = 16
# Grain reaches as far above the paper's mean as below it.
_BLANK_PER_CUT = 1.6
_SQUARE = np.ones((3, 3), np.uint8)
_RING = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], np.uint8)


@dataclass(frozen=True, slots=True)
class YdhBinarizer(DarkTextBinarizer):
    """All levels are those of the picture once it is stretched from 0 to 255."""

    edge_range: float | None = None
    """T1: a pixel whose neighbours differ by more lies on an edge, and is not smoothed."""
    block_size: int | None = None
    """T2, an even number: the paper's 16, or more where a stroke would fill such a block."""
    blank_range: float | None = None
    """T3: a block whose levels differ by less holds no text."""
    ink_level: float = 128
    """T4."""
    edge_deviation: float = 20
    """T5."""

    def dark_text(self, grey: Grey, explain: Explain | None = None) -> Mask:
        ink = Ink.of(grey, explain)
        gain = 255 / max(int(np.ptp(grey)), 1)
        expanded = (grey - grey.min()) * np.float32(gain)
        smooth = _smooth(expanded, gain * ink.cut if self.edge_range is None else self.edge_range)
        stretched = _stretch_blocks(
            smooth,
            self.block_size or max(PAPER_BLOCK_SIZE, 4 * ink.stroke_width),
            gain * _BLANK_PER_CUT * ink.cut if self.blank_range is None else self.blank_range,
        )
        if explain:
            explain("range expanded", as_levels(expanded))
            explain("smoothed", as_levels(smooth))
            explain("stretched by block", as_levels(stretched))
        mean, mean_square = (
            cv2.blur(each, (3, 3), borderType=cv2.BORDER_REPLICATE) for each in (stretched, stretched**2)
        )
        on_edge = mean_square - mean**2 > self.edge_deviation**2
        strokes: Mask = (cv2.erode(stretched, _SQUARE) < self.ink_level) | on_edge
        return strokes


def _smooth(levels: Floats, edge_range: float) -> Floats:
    spread = cv2.morphologyEx(levels, cv2.MORPH_GRADIENT, _RING, borderType=cv2.BORDER_REPLICATE)
    around = cv2.filter2D(levels, -1, _RING / 8, borderType=cv2.BORDER_REPLICATE)
    return np.where(spread > edge_range, levels, around)


def _stretch_blocks(levels: Floats, size: int, blank_range: float) -> Floats:
    """Blocks overlap by half, and each decides the pixels of the tile at its centre."""
    height, width = levels.shape
    tile = max(size // 2, 1)
    rows, columns = (
        np.minimum(np.arange(length) // tile * tile + tile // 2, length - 1) for length in (height, width)
    )
    block, centres = np.ones((size, size), np.uint8), np.ix_(rows, columns)
    darkest, lightest = cv2.erode(levels, block)[centres], cv2.dilate(levels, block)[centres]
    mean = cv2.blur(levels, (size, size), borderType=cv2.BORDER_REPLICATE)[centres]
    is_paper = (lightest - darkest < blank_range) | (levels >= mean)
    return np.where(is_paper, 255, 255 * (levels - darkest) / np.maximum(mean - darkest, 1e-3))

"""Section 3.2: mask what may be a stroke, paint the ground in behind it, and subtract."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.dark import DarkTextBinarizer
from detection.binarizers.ink import Ink
from detection.binarizers.kamel_zhao.neighbours import distances_along, shifter
from detection.binarizers.levels import as_levels
from detection.pixels import Explain, Floats, Grey, Mask

# The logical filter's time grows with the width, and its counts must fit a byte.
_WIDEST = 127


@dataclass(frozen=True, slots=True)
class MaskSubtractionBinarizer(DarkTextBinarizer):
    least_width: int = 2
    """Wmin. The paper measures from ground to ground, so a hairline is 2 wide."""
    stroke_width: int | None = None
    """W, of the widest stroke, up to 127."""
    threshold: float | None = None
    """T: how many levels below the ground a stroke lies."""
    tolerance: int | None = None
    """A neighbour counts as lighter by more than this. The paper's 0 masks most of a grainy ground."""

    def dark_text(self, grey: Grey, explain: Explain | None = None) -> Mask:
        ink = Ink.of(grey, explain)
        width = min(self.stroke_width or ink.widest, _WIDEST)
        half_cut = round(ink.cut / 2)
        possible = _logical_filter(grey, width, half_cut if self.tolerance is None else self.tolerance)
        span = np.minimum(*(np.add(*distances_along(~possible, axis)) for axis in (0, 1)))
        narrow = possible & (span >= self.least_width) & (span <= width)
        ground = _interpolate_ground(grey, narrow, width)
        if explain:
            explain("mask", possible)
            explain("modified mask", narrow)
            explain("estimated ground", as_levels(ground))
            explain("ground subtracted", as_levels(255 - (ground - grey)))
        strokes: Mask = ground - grey > (half_cut if self.threshold is None else self.threshold)
        return strokes


def _logical_filter(grey: Grey, width: int, tolerance: int) -> Mask:
    """Pixels that are darker than half of a line through them, at any of four slopes."""
    at, raised = shifter(grey, width), as_levels(grey + np.float32(tolerance))
    diagonal = round(width / 2**0.5)
    possible = np.zeros(grey.shape, bool)
    for x, y, reach in ((1, 0, width), (0, 1, width), (1, 1, diagonal), (-1, 1, diagonal)):
        lighter = np.zeros(grey.shape, np.uint8)
        for step in range(-reach, reach + 1):
            lighter += (at(x * step, y * step) > raised).view(np.uint8)
        possible |= lighter >= reach
    return possible


def _interpolate_ground(grey: Grey, masked: Mask, width: int) -> Floats:
    """Weighs the nearest ground on four sides by 1 / distance, but not along the length of a stroke."""
    rows, columns = np.nonzero(masked)
    (up, down), (left, right) = (
        [distances[masked] for distances in distances_along(~masked, axis)] for axis in (0, 1)
    )
    use_across = np.maximum(left, right) <= width
    use_down = ~use_across | (np.maximum(up, down) <= width)
    padded = cv2.copyMakeBorder(grey, 1, 1, 1, 1, cv2.BORDER_REPLICATE)
    total, weights = np.zeros((2, len(rows)), np.float32)
    sides = (
        (0, -1, up, use_down),
        (0, 1, down, use_down),
        (-1, 0, left, use_across),
        (1, 0, right, use_across),
    )
    for x, y, distance, is_used in sides:
        weight = is_used / distance.astype(np.float32)
        total += weight * padded[rows + 1 + y * distance, columns + 1 + x * distance]
        weights += weight
    ground = grey.astype(np.float32)
    ground[masked] = total / weights
    return ground

"""The parts of a background that are most like digits: patches of one shade on another (MSER)."""

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Grey

_LEAST_HEIGHT, _MOST_HEIGHT = 14, 90
# Width over height, from a thin 1 to two wide digits that have run together.
_NARROWEST, _WIDEST = 0.12, 1.7
_LEAST_SPREAD = 5.5


def digit_like_patches(grey: Grey) -> list[Box]:
    """Those of the highest contrast first."""
    finder = cv2.MSER.create(4, round(_LEAST_HEIGHT**2 / 5), round(_MOST_HEIGHT**2 * 0.7), 0.6, 0.0)
    boxes = np.reshape(finder.detectRegions(grey)[1], (-1, 4))
    widths, heights = boxes[:, 2], boxes[:, 3]
    is_shaped = (widths >= _NARROWEST * heights) & (widths <= _WIDEST * heights)
    boxes = boxes[is_shaped & (heights >= _LEAST_HEIGHT) & (heights <= _MOST_HEIGHT)]
    kept = cv2.dnn.NMSBoxes(boxes.tolist(), _spreads(grey, boxes).tolist(), _LEAST_SPREAD, 0.5)
    return [Box(*boxes[index].tolist()) for index in kept]


def _spreads(grey: Grey, boxes: Grey) -> Grey:
    """The standard deviation of the grey levels in each box."""
    sums, squares = cv2.integral2(grey, sdepth=cv2.CV_64F)
    left, top, width, height = boxes.T.astype(np.intp)
    right, bottom = left + width, top + height
    mean, mean_square = (
        (table[bottom, right] - table[top, right] - table[bottom, left] + table[top, left]) / (width * height)
        for table in (sums, squares)
    )
    spreads: Grey = np.sqrt(np.maximum(mean_square - mean**2, 0))
    return spreads

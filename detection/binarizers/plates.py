"""Dark panels on a light page, such as banners and buttons, whose text is of the other polarity."""

from collections.abc import Iterator

import cv2
import numpy as np

from detection.binarizers.levels import otsu
from detection.geometry import Box
from detection.pixels import Grey, Mask

_LEAST_SIDE = 12
# No letter has more than two holes, and no word fills its box as a panel does.
_LEAST_LETTERS = 3
_LEAST_FILL = 0.88
_LEAST_DARK = 0.55


def dark_plates(grey: Grey) -> Iterator[tuple[Box, Mask]]:
    """Each panel's box, and which pixels in that box belong to it."""
    dark = (grey <= otsu(grey)).view(np.uint8)
    outlines, family = cv2.findContours(dark, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    if not outlines:
        return
    parents = family[0, :, 3]
    for index in np.flatnonzero(np.bincount(parents[parents >= 0]) >= _LEAST_LETTERS).tolist():
        box = Box(*cv2.boundingRect(outlines[index]))
        if min(box.width, box.height) < _LEAST_SIDE:
            continue
        inside = np.zeros((box.height, box.width), np.uint8)
        cv2.drawContours(inside, [outlines[index]], 0, (1,), cv2.FILLED, offset=(-box.x, -box.y))
        if inside.mean() >= _LEAST_FILL and _LEAST_DARK <= cv2.mean(dark[box.slices], inside)[0] < 0.99:
            yield box, inside.view(bool)

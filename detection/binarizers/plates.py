"""Dark panels on a light page, such as banners and buttons, whose text is of the other polarity."""

from collections.abc import Iterator

import cv2
import numpy as np

from detection.binarizers.blobs import Blobs, rim
from detection.binarizers.levels import otsu
from detection.geometry import Box
from detection.pixels import Grey, Mask

_LEAST_SIDE = 15
_LEAST_LENGTH = 40
# A light patch larger than this share of the picture is no letter.
_LARGEST_LETTER = 0.01
# No letter has more than two holes, and no word fills its box as a panel does.
_LEAST_LETTERS = 3
_LEAST_FILL = 0.88
_MOST_LETTERING = 0.45
# A stain has soft sides and only grain in it; a panel's sides and letters are steps of this many levels.
_LEAST_STEP = 50


def dark_plates(grey: Grey, strokes: Mask) -> Iterator[tuple[Box, Mask]]:
    """Each panel's box, and which pixels in it belong to the panel. A narrow one has passed for a stroke."""
    taken: list[Box] = []
    for dark in (grey <= otsu(grey), strokes.copy()):
        for box, inside in _lettered_blocks(grey, dark):
            if all(box.share_inside(other) < 0.5 for other in taken):
                taken.append(box)
                yield box, inside


def _lettered_blocks(grey: Grey, dark: Mask) -> Iterator[tuple[Box, Mask]]:
    densest = cv2.blur(dark * np.uint8(255), (_LEAST_LENGTH, _LEAST_SIDE)).max() / 255
    if densest < 1 - _MOST_LETTERING:
        return
    light = Blobs.of(~dark, connectivity=4)
    solid = ~light.mask(light.area >= _LARGEST_LETTER * grey.size)
    # Opening frees a panel from the rules and the text that touch it.
    square = np.ones((_LEAST_SIDE, _LEAST_SIDE), np.uint8)
    blocks = Blobs.of(cv2.morphologyEx(solid.view(np.uint8), cv2.MORPH_OPEN, square).view(bool))
    is_panel = (blocks.area >= _LEAST_FILL * blocks.width * blocks.height) & (blocks.width >= _LEAST_LENGTH)
    for label in (np.flatnonzero(is_panel[1:]) + 1).tolist():
        box = blocks.box(label)
        around = box.grown(3, 3).clipped(*grey.shape[::-1]).slices
        inside, levels = blocks.labels[around] == label, grey[around]
        letters, border = inside & ~dark[around], rim(inside)
        if len(np.unique(light.labels[around][letters])) < _LEAST_LETTERS or not border.any():
            continue
        side = np.median(cv2.morphologyEx(levels, cv2.MORPH_GRADIENT, np.ones((5, 5), np.uint8))[border])
        lettering = np.quantile(levels[letters], 0.8) - np.median(levels[inside])
        if min(side, lettering) >= _LEAST_STEP and letters.sum() < _MOST_LETTERING * inside.sum():
            yield box, blocks.labels[box.slices] == label

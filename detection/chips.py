"""Cutting the picture of one line out of a larger one."""

import cv2
import numpy as np

from detection.geometry import TextLine
from detection.pixels import Image


def cut_chip(image: Image, line: TextLine) -> Image:
    """A copy of the line's pixels, turned so that the text runs from left to right."""
    box = line.box.clipped(image.shape[1], image.shape[0])
    if line.is_upright and box.area:
        return image[box.slices].copy()
    width, height = max(round(line.length), 1), max(round(line.thickness), 1)
    origin, along, _, below = np.array(line.corners)
    across, down = (along - origin) / width, (below - origin) / height
    # Corners lie on pixel edges, whereas OpenCV addresses pixel centres.
    to_image = np.column_stack([across, down, origin + (across + down - 1) / 2])
    flags = cv2.INTER_CUBIC | cv2.WARP_INVERSE_MAP
    return cv2.warpAffine(image, to_image, (width, height), flags=flags, borderMode=cv2.BORDER_REPLICATE)

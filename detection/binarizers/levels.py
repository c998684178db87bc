"""Grey levels read from a picture's histogram."""

import cv2
import numpy as np

from detection.pixels import Floats, Grey

# Noise and compression make differences of up to this many grey levels in a blank area.
LEAST_CONTRAST = 12


def histogram(grey: Grey) -> Floats:
    return cv2.calcHist([grey], [0], None, [256], [0, 256]).ravel()


def quantiles(grey: Grey, *shares: float) -> list[int]:
    """The level that each share of the pixels does not exceed."""
    below = histogram(grey).cumsum(dtype=np.float64)
    return [int(level) for level in below.searchsorted([share * below[-1] for share in shares])]


def otsu(grey: Grey) -> int:
    """The highest level of the darker of the two classes that lie furthest apart."""
    return int(cv2.threshold(grey, 0, 255, cv2.THRESH_OTSU)[0])

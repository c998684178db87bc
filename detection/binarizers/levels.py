"""Grey levels read from a picture's histogram."""

import cv2
import numpy as np

from detection.pixels import Floats, Grey, Image

# Noise and compression make differences of up to this many grey levels in a blank area.
LEAST_CONTRAST = 12
_PLOT_HEIGHT = 128


def is_blank(image: Image | Grey) -> bool:
    """Whether the picture is empty or of one colour."""
    if not image.size:
        return True
    # The middle row settles it for most pictures.
    return all(
        np.ptp(rows, axis=(0, 1)).max() < LEAST_CONTRAST for rows in (image[len(image) // 2 :][:1], image)
    )


def histogram(grey: Grey, where: Grey | None = None) -> Floats:
    return cv2.calcHist([grey], [0], where, [256], [0, 256]).ravel()


def quantiles(grey: Grey, *shares: float, where: Grey | None = None) -> list[int]:
    """The level that each share of the pixels does not exceed."""
    below = histogram(grey, where).cumsum(dtype=np.float64)
    return [int(level) for level in below.searchsorted([share * below[-1] for share in shares])]


def otsu(grey: Grey) -> int:
    """The highest level of the darker of the two classes that lie furthest apart."""
    return int(cv2.threshold(grey, 0, 255, cv2.THRESH_OTSU)[0])


def as_levels(values: Floats) -> Grey:
    """Rounded to the nearest level from 0 to 255."""
    levels: Grey = np.clip(values + 0.5, 0, 255).astype(np.uint8)
    return levels


def plot_histogram(counts: Floats, threshold: int) -> Image:
    """Bars on a square-root scale, so that the ink's peak shows beside the paper's."""
    bars = np.arange(_PLOT_HEIGHT, 0, -1)[:, None] <= _PLOT_HEIGHT * np.sqrt(counts / counts.max())
    plot = np.full((*bars.shape, 3), 255, np.uint8)
    plot[bars] = 90
    plot[:, threshold] = (0, 0, 255)
    return plot

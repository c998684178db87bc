"""Looking from every pixel at once to others nearby."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from detection.pixels import Mask


def shifter(picture: NDArray[Any], reach: int) -> Callable[[int, int], NDArray[Any]]:
    """A function of (across, down) that gives each pixel's neighbour there; the border is repeated."""
    height, width = picture.shape
    padded = np.pad(picture, reach, mode="edge")
    return lambda across, down: padded[reach + down :, reach + across :][:height, :width]


def distances_along(marked: Mask, axis: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """How far back and how far on the nearest marked pixel lies; what is outside counts as marked."""
    length = marked.shape[axis]
    places = np.expand_dims(np.arange(1, length + 1, dtype=np.min_scalar_type(-2 * length - 2)), 1 - axis)

    def back(marks: Mask) -> NDArray[Any]:
        distances: NDArray[Any] = places - np.maximum.accumulate(places * marks, axis)
        return distances

    return back(marked), np.flip(back(np.flip(marked, axis)), axis)

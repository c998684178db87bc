"""Counting corners by block."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from detection.detectors.corners.fast import RADIUS, FastCorners
from detection.pixels import Grey, Mask
from detection.scales import pyramid

BLOCK = 32
# The circle round a corner must fit, with a few rows to spare.
SMALLEST_LEVEL = 2 * RADIUS + 3


def count_by_block(corners: Mask, block: int = BLOCK) -> NDArray[Any]:
    """The blocks at the right and the bottom may be cut short."""
    rows, columns = (-(-side // block) for side in corners.shape)
    ys, xs = np.divmod(np.flatnonzero(corners), corners.shape[1])
    return np.bincount(ys // block * columns + xs // block, minlength=rows * columns).reshape(rows, columns)


def corner_density(grey: Grey, enough: float = math.inf) -> int:
    """The corners in the densest block, at the best scale: thick strokes have none until shrunk.

    No further scale is tried once one has `enough`.
    """
    fast, most = FastCorners(), 0
    for _, level in pyramid(grey, SMALLEST_LEVEL) if grey.size else ():
        most = max(most, int(count_by_block(fast.find(fast.smooth(level))).max()))
        if most >= enough:
            break
    return most

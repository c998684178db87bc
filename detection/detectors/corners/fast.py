"""FAST corners as Yadav and Ragot use them. OpenCV's are 9 of 16, with a threshold that is not relative."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from detection.pixels import Grey, Mask

RADIUS = 3
# Across and down from the centre, clockwise from north.
_QUARTER = ((0, -3), (1, -3), (2, -2), (3, -1))
_CIRCLE = (
    *_QUARTER,
    *((-y, x) for x, y in _QUARTER),
    *((-x, -y) for x, y in _QUARTER),
    *((y, -x) for x, y in _QUARTER),
)
_ARC = 12


@dataclass(frozen=True, slots=True)
class FastCorners:
    sigma: float = 0.5
    """Of the smoothing, which the paper leaves open. More than this wipes out print at 72 dpi."""
    contrast: float = 0.2
    """How much the arc must differ from the centre, as a share of the centre's level."""
    least_contrast: int = 24
    """In grey levels. A share of a dark pixel's level is less than the noise."""

    def smooth(self, grey: Grey) -> Grey:
        return cv2.GaussianBlur(grey, (0, 0), self.sigma) if self.sigma else np.ascontiguousarray(grey)

    def find(self, smooth: Grey) -> Mask:
        """The pixels with 12 in a row, of the 16 round them, all lighter or all darker than they are."""
        corners = np.zeros(smooth.shape, bool)
        height, width = smooth.shape
        if min(height, width) <= 2 * RADIUS:
            return corners
        # In the flattened picture every neighbour is one slice; the wrapped columns are wiped last.
        flat, first = smooth.ravel(), RADIUS * width + RADIUS
        count = flat.size - 2 * first
        circle = [flat[first + y * width + x :][:count] for x, y in _CIRCLE]
        centre = flat[first:][:count]
        margin = np.maximum(cv2.convertScaleAbs(centre[None], alpha=self.contrast), self.least_contrast)
        upper, lower = cv2.add(centre[None], margin)[0], cv2.subtract(centre[None], margin)[0]
        second_darkest, second_lightest = _middle_two(*circle[::4])
        # Any arc of 12 holds three of the four compass points, which rules out most pixels at once.
        for is_beyond, third, bound in (
            (np.greater, second_darkest, upper),
            (np.less, second_lightest, lower),
        ):
            places = np.flatnonzero(is_beyond(third, bound))
            beyond = is_beyond([side.take(places) for side in circle], bound.take(places))
            patterns = (beyond * _BITS).sum(axis=0, dtype=np.uint16)
            corners.ravel()[first + places[_patterns_with_arc().take(patterns)]] = True
        corners[:, :RADIUS] = corners[:, -RADIUS:] = False
        return corners


_BITS = (1 << np.arange(len(_CIRCLE), dtype=np.uint16))[:, None]


def _middle_two(a: Grey, b: Grey, c: Grey, d: Grey) -> tuple[Grey, Grey]:
    one = np.maximum(np.minimum(a, b), np.minimum(c, d))
    other = np.minimum(np.maximum(a, b), np.maximum(c, d))
    return np.minimum(one, other), np.maximum(one, other)


@cache
def _patterns_with_arc() -> NDArray[Any]:
    """For every 16-bit pattern, whether it has 12 set bits in a row, going round."""
    patterns = np.arange(1 << 16, dtype=np.uint32)
    twice = patterns << 16 | patterns
    table: NDArray[Any] = np.bitwise_and.reduce([twice >> shift for shift in range(_ARC)]) > 0
    return table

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
_BITS = (1 << np.arange(len(_CIRCLE), dtype=np.uint16))[:, None]
# This many pixels at a time stay in the cache.
_BATCH = 1 << 16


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
        offsets = [y * width + x for x, y in _CIRCLE]
        for start in range(first, flat.size - first, _BATCH):
            stop = min(start + _BATCH, flat.size - first)
            circle = [flat[start + offset : stop + offset] for offset in offsets]
            corners.ravel()[start + self._passing(flat[start:stop], circle)] = True
        corners[:, :RADIUS] = corners[:, -RADIUS:] = False
        return corners

    def _passing(self, centre: Grey, circle: list[Grey]) -> NDArray[Any]:
        margin = cv2.convertScaleAbs(centre[None], alpha=self.contrast)[0]
        margin = np.maximum(margin, np.full_like(margin, self.least_contrast))
        upper, lower = centre + np.minimum(margin, ~centre), centre - np.minimum(margin, centre)
        second_darkest, second_lightest = _middle_two(*circle[::4])
        # Any arc of 12 holds three of the four compass points, which rules out most pixels at once.
        places = np.flatnonzero((second_darkest > upper) | (second_lightest < lower))
        ring = np.array([side.take(places) for side in circle])
        lighter, darker = (
            _patterns_with_arc().take((beyond * _BITS).sum(axis=0, dtype=np.uint16))
            for beyond in (ring > upper.take(places), ring < lower.take(places))
        )
        passing: NDArray[Any] = places[lighter | darker]
        return passing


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

"""Sightings as the cloud services report text: sampled in time, and placed in fractions of the picture."""

import math
from collections.abc import Iterator
from typing import NamedTuple, Self

from indexer.exports.selection import metadata_of
from storage.hits import Hit

_DECIMALS = 5


class Place(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def of(cls, hit: Hit, time: float) -> Self:
        """A ticker's item reaches beyond the picture, and so does its place until it is clipped."""
        x, y, width, height = hit.box_at(time)
        picture = metadata_of(hit.video)
        return cls(
            x / picture.width, y / picture.height, (x + width) / picture.width, (y + height) / picture.height
        )

    def clipped(self) -> Self:
        return type(self)(*(round(min(max(edge, 0.0), 1.0), _DECIMALS) for edge in self))

    @property
    def size(self) -> tuple[float, float]:
        return round(self.right - self.left, _DECIMALS), round(self.bottom - self.top, _DECIMALS)

    @property
    def corners(self) -> list[tuple[float, float]]:
        """Clockwise from the top left."""
        return [
            (self.left, self.top),
            (self.right, self.top),
            (self.right, self.bottom),
            (self.left, self.bottom),
        ]


def sample_times(hit: Hit) -> Iterator[float]:
    """Its first frame, and each whole second of the video after that."""
    start = round(hit.start, 3)
    yield start
    yield from range(math.floor(start) + 1, math.ceil(round(hit.end, 3)))

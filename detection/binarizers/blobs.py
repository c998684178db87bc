"""The connected components of a mask, and sums over each of them."""

from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from detection.geometry import Box
from detection.pixels import Floats, Mask

_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))


@dataclass(frozen=True, slots=True)
class Blobs:
    """Every array but `labels` has an entry for each blob; entry 0 stands for the pixels outside them."""

    labels: NDArray[Any]
    left: NDArray[Any]
    top: NDArray[Any]
    width: NDArray[Any]
    height: NDArray[Any]
    area: NDArray[Any]

    @classmethod
    def of(cls, mask: Mask, connectivity: int = 8) -> "Blobs":
        _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8), connectivity=connectivity)
        return cls(labels, *stats.T)

    def box(self, label: int) -> Box:
        return Box(*(int(side[label]) for side in (self.left, self.top, self.width, self.height)))

    def count(self, where: Mask) -> NDArray[Any]:
        """How many of each blob's pixels are marked."""
        return np.bincount(self.labels[where], minlength=len(self.area))

    def total(self, values: Floats, where: Mask) -> Floats:
        """The sum of the values at each blob's marked pixels."""
        return np.bincount(self.labels[where], values[where], minlength=len(self.area))

    def border_contact(self) -> NDArray[Any]:
        """How many of each blob's pixels lie on the picture's border."""
        sides = (self.labels[0], self.labels[-1], self.labels[:, 0], self.labels[:, -1])
        return np.bincount(np.concatenate(sides), minlength=len(self.area))

    def mask(self, chosen: Mask) -> Mask:
        """The pixels of the chosen blobs."""
        table = chosen.copy()
        table[0] = False
        return table.take(self.labels)


def thin_bands(mask: Mask) -> list[tuple[int, int]]:
    """The ranges of a few rows that the mask fills from side to side, as a rule or a frame does."""
    is_full = cv2.reduce(mask.view(np.uint8), 1, cv2.REDUCE_SUM, dtype=cv2.CV_32S) > 0.9 * mask.shape[1]
    if not is_full.any():
        return []
    padded = np.concatenate([[False], is_full.ravel(), [False]])
    bands = np.flatnonzero(padded[1:] != padded[:-1]).reshape(-1, 2).tolist()
    return [(first, end) for first, end in bands if end - first <= max(min(mask.shape) / 10, 2)]


def rim(mask: Mask) -> Mask:
    """The pixels of the mask that have a neighbour outside it."""
    return mask > cv2.erode(mask.view(np.uint8), _CROSS).view(bool)

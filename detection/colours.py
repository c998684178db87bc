"""The graph-theoretical colour clustering of Sobottka, Bunke and Kronenberg (section 3)."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from detection.pixels import Image, Mask

CELLS_PER_CHANNEL = 15
# Enough pixels to find the commonest colour of a chip.
_SAMPLE = 1500


@dataclass(frozen=True, slots=True)
class ColourClusters:
    labels: NDArray[Any]
    """Each pixel's cluster, as uint16."""
    colours: NDArray[Any]
    """Each cluster's mean colour, as a row of uint8."""

    @classmethod
    def of(cls, image: Image, cells_per_channel: int = CELLS_PER_CHANNEL) -> "ColourClusters":
        labels = cluster_labels(image, cells_per_channel)
        flat = labels.ravel().astype(np.intp)
        sums = np.column_stack([np.bincount(flat, channel.ravel()) for channel in cv2.split(image)])
        return cls(labels, np.rint(sums / np.bincount(flat)[:, None]).astype(np.uint8))

    def boldest(self, areas: NDArray[Any], background: int) -> int:
        """Given each cluster's area, the one that stands out most; the background if there is no other."""
        boldness = areas * ((self.colours - self.colours[background].astype(float)) ** 2).sum(axis=1)
        return int(boldness.argmax()) if boldness.any() else background

    def picture(self) -> Image:
        return self.colours.take(self.labels, axis=0)


def cluster_labels(pixels: NDArray[Any], cells_per_channel: int = CELLS_PER_CHANNEL) -> NDArray[Any]:
    """Each cell of the colour histogram points to its fullest neighbour; chains to one peak are a cluster."""
    # A shell of empty cells gives every colour all its 27 neighbours.
    side = cells_per_channel + 2
    steps = (pixels.astype(np.uint16) * cells_per_channel >> 8) + 1
    cells = (steps[..., 0].astype(np.intp) * side + steps[..., 1]) * side + steps[..., 2]
    counts = np.bincount(cells.ravel(), minlength=side**3)
    used = np.flatnonzero(counts)
    offsets = [(b * side + g) * side + r for b, g, r in itertools.product((-1, 0, 1), repeat=3)]
    neighbours = used[:, None] + offsets
    # Ties go to the lowest cell, so that a plateau has one peak and pointers never circle.
    fullest = neighbours[np.arange(len(used)), counts[neighbours].argmax(axis=1)]
    pointers = used.searchsorted(fullest)
    while not np.array_equal(further := pointers[pointers], pointers):
        pointers = further
    cluster_of_cell = np.zeros(len(counts), np.uint16)
    cluster_of_cell[used] = np.unique(pointers, return_inverse=True)[1]
    labels: NDArray[Any] = cluster_of_cell.take(cells)
    return labels


def text_and_background(chip: Image, mask: Mask) -> tuple[str, str]:
    """The colours of the strokes and of what is behind them, as #rrggbb; the same if either is absent."""
    if not mask.size:
        return "#000000", "#000000"
    # Outlines, shadows and blur hug the strokes, and are not the background.
    reach = 2 * max(len(mask) // 16, 1) + 1
    near = cv2.dilate(mask.astype(np.uint8), np.ones((reach, reach), np.uint8)).view(bool)
    behind = next(where for where in (~near, ~mask, mask) if where.any())
    background = _commonest(_sample(chip, behind))
    if not mask.any():
        return _as_hex(background), _as_hex(background)
    # A stroke's rim is blended with the background; its core is the half least like it.
    strokes = _sample(chip, mask)
    unlikeness = np.abs(strokes - background).sum(axis=1)
    return _as_hex(_commonest(strokes[unlikeness >= np.median(unlikeness)])), _as_hex(background)


def _sample(chip: Image, where: Mask) -> NDArray[Any]:
    places = np.flatnonzero(where)
    return chip.reshape(-1, 3).take(places[:: math.ceil(len(places) / _SAMPLE)], axis=0)


def _commonest(pixels: NDArray[Any]) -> NDArray[Any]:
    labels = cluster_labels(pixels)
    colour: NDArray[Any] = np.median(pixels[labels == np.bincount(labels).argmax()], axis=0)
    return colour


def _as_hex(bgr: NDArray[Any]) -> str:
    return "#" + bytes(round(level) for level in bgr[::-1]).hex()

"""Sections II.B and II.C.1: cutting characters out, and scaling each to a matrix of fixed size."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from detection.binarizers.blobs import Blobs
from detection.geometry import Box
from detection.pixels import Floats, Grey, Mask
from detection.recognizers.template.cleaning import stroke_width
from detection.recognizers.template.thinning import thin

MATRIX_SIDE = 20
# A bar is not stretched into a square: its frame is at least this share as wide as it is long.
_SLIMMEST_FRAME = 0.45
_SQUARE = np.ones((3, 3), np.uint8)
# Letters that touch do so in a neck of at most this many stroke widths.
_THICKEST_NECK = 1.6


@dataclass(frozen=True, slots=True)
class Glyph:
    """Some ink that may be a character, or a part of one."""

    box: Box
    pixels: Grey
    """The box's content in two channels, the strokes and their medial lines."""

    @classmethod
    def cut(cls, layers: Grey, across: int = 0, down: int = 0) -> "Glyph":
        """All the ink in `layers`, whose top left corner lies at the given place."""
        box = Box(*cv2.boundingRect(np.ascontiguousarray(layers[..., 0])))
        return cls(box.moved(across, down), layers[box.slices])

    @classmethod
    def joined(cls, parts: Sequence["Glyph"]) -> "Glyph":
        if len(parts) == 1:
            return parts[0]
        box = Box.around(part.box for part in parts)
        pixels = np.zeros((box.height, box.width, 2), np.uint8)
        for part in parts:
            pixels[part.box.moved(-box.x, -box.y).slices] |= part.pixels
        return cls(box, pixels)

    @property
    def ink(self) -> int:
        return int(np.count_nonzero(self.pixels[..., 0]))

    def breaks(self) -> tuple[bool, bool]:
        """Whether a blank column and a blank row run through it. They tell rn from m, and i from l."""
        strokes = self.pixels[..., 0]
        return not strokes.any(axis=0).all(), not strokes.any(axis=1).all()

    def pattern(self) -> Floats:
        """Two matrices from 0 to 1, one above the other: the scaled strokes and the scaled medial lines."""
        height, width = self.pixels.shape[:2]
        across, down = (
            max(round((_SLIMMEST_FRAME * a - b) / 2), 0) for a, b in ((height, width), (width, height))
        )
        framed = cv2.copyMakeBorder(self.pixels, down, down, across, across, cv2.BORDER_CONSTANT)
        strokes, medial = cv2.split(
            cv2.resize(framed, (MATRIX_SIDE, MATRIX_SIDE), interpolation=cv2.INTER_AREA)
        )
        # Two lines of one pixel would miss each other by the least shift.
        widened = cv2.dilate(medial, _SQUARE) > 24
        return np.vstack([strokes / np.float32(255), widened])


def layers_of(strokes: Mask) -> Grey:
    layers: Grey = np.dstack([strokes, thin(strokes)]) * np.uint8(255)
    return layers


def clusters(strokes: Mask) -> list[Glyph]:
    """The 8-connected clusters from left to right, which the paper takes for the characters."""
    blobs, layers = Blobs.of(strokes), layers_of(strokes)
    found = [
        Glyph(box, layers[box.slices] * (blobs.labels[box.slices] == label)[..., None])
        for label, box in enumerate(map(blobs.box, range(1, len(blobs.area))), 1)
    ]
    return sorted(found, key=lambda glyph: glyph.box.centre[0])


def pieces(strokes: Mask) -> list[Glyph]:
    """The clusters, cut at each neck where two letters may have run together."""
    whole = clusters(strokes)
    if not whole:
        return []
    tallest, neck = max(glyph.box.height for glyph in whole), _THICKEST_NECK * stroke_width(strokes)
    band = Box.around(glyph.box for glyph in whole if glyph.box.height > 0.4 * tallest)
    # Only dots and accents lie wholly outside the band of the letters, and just above it.
    whole = [
        glyph for glyph in whole if glyph.box.y < band.bottom and glyph.box.bottom > band.y - tallest / 3
    ]
    parts = [part for glyph in whole for part in _cut_at_necks(glyph, max(tallest // 7, 2), neck)]
    return sorted(parts, key=lambda glyph: glyph.box.centre[0])


def _cut_at_necks(glyph: Glyph, least_width: int, neck: float) -> list[Glyph]:
    depth = np.count_nonzero(glyph.pixels[..., 0], axis=0)
    smooth = np.convolve(np.pad(depth, 1, mode="edge"), [1, 4, 1], "valid")
    cuts = [0, len(depth)]
    for column in np.argsort(smooth, kind="stable").tolist():
        if depth[column] > neck:
            break
        if (
            all(abs(column - cut) >= least_width for cut in cuts)
            and smooth[column] == smooth[column - 1 : column + 2].min()
        ):
            cuts.append(column)
    return [
        Glyph.cut(glyph.pixels[:, left:right], glyph.box.x + left, glyph.box.y)
        for left, right in pairwise(sorted(cuts))
    ]

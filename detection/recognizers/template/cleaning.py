"""Section II.A: grey scaling, then the removal of lines, discontinuities and dots."""

import cv2
import numpy as np

from detection.binarizers import Binarizer
from detection.binarizers.blobs import Blobs, rim
from detection.pixels import Explain, Image, Mask, to_grey

# Chips are brought to between this height and twice it, where a stroke is a few pixels wide.
_LEAST_HEIGHT = 48
# The paper asks for a wholly black row, which a single speck of noise would spoil.
RULED_SHARE = 0.92
# The blurred side of a rule is black only in part.
_RULE_SIDE_SHARE = 0.7
# A full stop is about a stroke width square.
DOT_AREA_PER_SQUARE_STROKE = 0.5
# A median filter would wipe out the hairlines of a lighter font.
_THINNEST_SMOOTHED = 4


def clean_strokes(chip: Image, binarizer: Binarizer, explain: Explain | None = None) -> Mask:
    """The text alone, at a working size."""
    scaled = _at_working_size(chip)
    binary = binarizer.binarize(scaled)
    rows, columns = find_rules(binary), find_rules(binary.T)
    unruled = binary & ~rows[:, None] & ~columns
    mended = mend(mend(unruled, rows).T, columns).T
    width = stroke_width(mended)
    clean = remove_dots(_without_burrs(mended, width), DOT_AREA_PER_SQUARE_STROKE * width**2)
    if explain:
        explain("grey scaled", to_grey(scaled))
        explain("binary", binary)
        explain("lines removed", unruled)
        explain("discontinuities removed", mended)
        explain("dots removed", clean)
    return clean


def find_rules(strokes: Mask) -> Mask:
    """The rows that a line runs right through."""
    share = strokes.mean(axis=1)
    ruled: Mask = share >= RULED_SHARE
    ruled |= (np.convolve(ruled, [1, 1, 1])[1:-1] > 0) & (share >= _RULE_SIDE_SHARE)
    # In a chip without a margin, the letters themselves reach from side to side.
    if ruled.mean() > 0.3 or strokes[~ruled][:, [0, -1]].mean(axis=0).min() > 0.12:
        ruled[:] = False
    return ruled


def mend(strokes: Mask, ruled: Mask) -> Mask:
    """Blacken a pixel of a removed row again if it lies between black ones, upright or diagonally."""
    mended = np.array(strokes, order="C")
    width = strokes.shape[1]
    for first, end in np.flatnonzero(np.diff(ruled, prepend=False, append=False)).reshape(-1, 2).tolist():
        if first == 0 or end == len(strokes):
            continue
        reach = end - first
        above, below = np.pad(strokes[first - 1], reach), np.pad(strokes[end], reach)
        for row in range(first, end):
            for slant in (-1, 0, 1):
                up, down = slant * (row - first + 1), slant * (end - row)
                mended[row] |= above[reach - up :][:width] & below[reach + down :][:width]
    return mended


def remove_dots(strokes: Mask, least_area: float) -> Mask:
    blobs = Blobs.of(np.ascontiguousarray(strokes))
    return blobs.mask(blobs.area >= least_area)


def stroke_width(strokes: Mask) -> float:
    """A stroke has two sides, so its width is twice its area over its outline. Specks do not count."""
    strokes = np.ascontiguousarray(strokes)
    blobs = Blobs.of(strokes)
    area, outline = blobs.area[1:], blobs.count(rim(strokes))[1:]
    return float(np.average(2 * area / np.maximum(outline, 1), weights=area)) if len(area) else 0.0


def _without_burrs(strokes: Mask, width: float) -> Mask:
    """A dot that touches a letter would grow a branch on its medial line."""
    if width < _THINNEST_SMOOTHED:
        return strokes
    return cv2.medianBlur(np.ascontiguousarray(strokes).view(np.uint8), 3).view(bool)


def _at_working_size(chip: Image) -> Image:
    """Whole factors keep a rule's sides on the borders between rows."""
    height, width = chip.shape[:2]
    if height < _LEAST_HEIGHT:
        factor = min(-(-_LEAST_HEIGHT // height), 6)
        return cv2.resize(chip, (width * factor, height * factor), interpolation=cv2.INTER_CUBIC)
    factor = height // _LEAST_HEIGHT
    return cv2.resize(chip, (max(width // factor, 1), height // factor), interpolation=cv2.INTER_AREA)

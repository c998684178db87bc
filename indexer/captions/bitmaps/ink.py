"""From a subtitle's bitmap to a chip of each line, without outlines, boxes or colours."""

from collections.abc import Iterator
from itertools import pairwise

import cv2
import numpy as np

from detection.pixels import Floats, Grey, Mask

_BLACK = np.array([16, 128, 128])
# Colours that differ by less than this in each of Y, Cr and Cb count as one.
_LEAST_CONTRAST = 48
_LEAST_OPACITY = 0.25
# Letters in an outline or a box hardly touch its edge. With a shadow, they make up about half of the edge.
_MOST_EXPOSED = 0.2
# Anything under this share of the tallest band is accents or dots, and no line.
_LEAST_LINE_SHARE = 0.45
# Where only descenders and ascenders join two lines, a row has under this share of the ink of their fullest.
_VALLEY_SHARE = 0.12
# In heights of the line.
_MARGIN = 0.2


def ink_of(indices: Grey, palette: Grey) -> Grey:
    """How far each pixel stands out from what surrounds the letters. The palette is of Y, Cr, Cb, opacity."""
    counts = cv2.calcHist([indices], [0], None, [256], [0, 256]).ravel()
    colours, opacity = palette[:, :3].astype(int), palette[:, 3] * (counts > 0)
    if not opacity.any():
        return np.zeros_like(indices)
    # Relative, so that a subtitle reads the same while it fades.
    opacity = opacity / opacity.max()
    for background in (_outline_colour(indices, colours, counts * (opacity > _LEAST_OPACITY)), _BLACK):
        contrast = np.abs(colours - background).max(axis=1) * opacity
        if contrast.max() >= _LEAST_CONTRAST:
            break
    else:
        contrast = 255 * opacity  # Black letters on nothing.
    return cv2.LUT(indices, contrast.astype(np.uint8))


def line_chips(ink: Grey) -> Iterator[Grey]:
    """Light on dark, from top to bottom."""
    strokes = ink >= _LEAST_CONTRAST
    for top, bottom in _line_bands(strokes):
        columns = np.flatnonzero(strokes[top:bottom].any(axis=0))
        line = ink[top:bottom, columns[0] : columns[-1] + 1]
        yield np.pad(cv2.convertScaleAbs(line, alpha=255 / line.max()), max(round(_MARGIN * len(line)), 2))


def _outline_colour(indices: Grey, colours: Floats, solid_counts: Floats) -> Floats:
    """The colour that encloses the others, or else black."""
    solid = cv2.LUT(indices, (solid_counts > 0).astype(np.uint8))
    inner = cv2.erode(solid, np.ones((3, 3), np.uint8), borderType=cv2.BORDER_CONSTANT, borderValue=(0,))
    edge_counts = np.bincount(indices[solid > inner], minlength=256)
    commonest: Floats = colours[edge_counts.argmax()]
    is_other = np.abs(colours - commonest).max(axis=1) >= _LEAST_CONTRAST
    exposed = edge_counts[is_other].sum()
    is_enclosing = exposed <= _MOST_EXPOSED * min(edge_counts.sum(), solid_counts[is_other].sum())
    return commonest if is_enclosing else _BLACK


def _line_bands(strokes: Mask) -> list[tuple[int, int]]:
    profile = strokes.sum(axis=1)
    edges = np.flatnonzero(np.diff(profile > 0, prepend=False, append=False)).tolist()
    bands = [band for run in zip(edges[::2], edges[1::2], strict=True) for band in _parted(profile, *run)]
    tallest = max((bottom - top for top, bottom in bands), default=0)
    while joinable := [
        (lower[0] - upper[1], place)
        for place, (upper, lower) in enumerate(pairwise(bands))
        if min(upper[1] - upper[0], lower[1] - lower[0]) < _LEAST_LINE_SHARE * tallest
        and lower[0] - upper[1] < _LEAST_LINE_SHARE * tallest
    ]:
        _, place = min(joinable)
        bands[place : place + 2] = [(bands[place][0], bands[place + 1][1])]
    return bands


def _parted(profile: Floats, top: int, bottom: int) -> list[tuple[int, int]]:
    """Parts lines that are set so closely that no empty row lies between them."""
    quarter = (bottom - top) // 4
    if quarter < 4:
        return [(top, bottom)]
    valley = top + quarter + int(profile[top + quarter : bottom - quarter].argmin())
    if profile[valley] >= _VALLEY_SHARE * min(profile[top:valley].max(), profile[valley:bottom].max()):
        return [(top, bottom)]
    return _parted(profile, top, valley) + _parted(profile, valley, bottom)

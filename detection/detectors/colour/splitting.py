"""Top-down analysis (section 4): cut regions at their rows and columns of one colour, by turns."""

import cv2
import numpy as np

from detection.detectors.boxes import Boxes, Ints, spans
from detection.pixels import Mask

_UNKNOWN = -1
# A row of another colour than the background is a letter's bar in a region no wider than this many heights...
_WIDEST_LETTER = 1.5
# ...and such columns are its stem unless they are wider than this share of their height.
_WIDEST_STEM = 0.5


def split_regions(labels: Ints) -> tuple[Boxes, Ints]:
    """The regions that no row or column splits further, and the cluster that each was cut out of."""
    views = [(view, _changes_along(view)) for view in (labels, np.ascontiguousarray(labels.T))]
    # A region is a row of left, top, right, bottom, background, and how many turns it has stayed whole.
    regions = np.array([[0, 0, labels.shape[1], labels.shape[0], _UNKNOWN, 0]])
    finished = []
    turn = 0
    while len(regions):
        if turn % 2:
            regions = _transposed(_split(_transposed(regions), *views[1], are_columns=True))
        else:
            regions = _split(regions, *views[0], are_columns=False)
        is_finished = regions[:, 5] == 2
        finished.append(regions[is_finished])
        regions, turn = regions[~is_finished], turn + 1
    left, top, right, bottom, background, _ = np.vstack(finished).T
    return Boxes(left, top, right, bottom), background


def _changes_along(labels: Ints) -> Ints:
    """Left of each pixel, how often its row has changed cluster: a stretch is uniform if its ends agree."""
    changes = np.zeros(labels.shape, np.uint8)
    np.not_equal(labels[:, 1:], labels[:, :-1], out=changes[:, 1:].view(bool))
    return np.diff(cv2.integral(changes)[:, 1:], axis=0)


def _transposed(regions: Ints) -> Ints:
    return regions[:, [1, 0, 3, 2, 4, 5]]


def _split(regions: Ints, labels: Ints, changes: Ints, are_columns: bool) -> Ints:
    """Cut every region at once at its uniform rows, and drop those rows."""
    owner, y = spans(regions[:, 1], regions[:, 3])
    left, top, right, bottom, background, _ = regions[owner].T
    colour = np.where(changes[y, left] == changes[y, right - 1], labels[y, left].astype(np.intp), _UNKNOWN)
    is_first = y == top
    if are_columns:
        band = np.cumsum(is_first | (colour != np.roll(colour, 1)))
        could_be_stroke = np.bincount(band)[band] <= _WIDEST_STEM * (right - left)
    else:
        could_be_stroke = right - left <= _WIDEST_LETTER * (bottom - top)
    is_stroke = could_be_stroke & (background != _UNKNOWN) & (colour != background)
    kept = (colour == _UNKNOWN) | is_stroke
    first, last = _ends_of_runs(kept, is_first)
    parts = regions[owner[first]]
    is_cut_above, is_cut_below = y[first] > parts[:, 1], y[last] + 1 < parts[:, 3]
    below = np.where(is_cut_below, colour.take(last + 1, mode="clip"), parts[:, 4])
    parts[:, 4] = np.where(is_cut_above, colour[first - 1], below)
    parts[:, 5] = np.where(is_cut_above | is_cut_below, 1, parts[:, 5] + 1)
    parts[:, 1], parts[:, 3] = y[first], y[last] + 1
    return parts


def _ends_of_runs(kept: Mask, is_first: Mask) -> tuple[Ints, Ints]:
    starts = kept & (is_first | ~np.roll(kept, 1))
    ends = kept & np.roll(is_first | ~kept, -1)
    return np.flatnonzero(starts), np.flatnonzero(ends)

"""Section II.C.1: peeling strokes down to their medial lines, by Guo and Hall's two-pass rule."""

import cv2
import numpy as np

from detection.pixels import Grey, Mask

# Packs a pixel's neighbours into a byte: bit 0 is north, and the others follow clockwise.
_BITS = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32)


def _survivors(is_second_pass: bool) -> Grey:
    """For each of the 256 neighbourhoods, 1 if the pixel stays."""
    n, ne, e, se, s, sw, w, nw = (np.arange(256) >> bit & 1 for bit in range(8))
    branches = (1 - n & (ne | e)) + (1 - e & (se | s)) + (1 - s & (sw | w)) + (1 - w & (nw | n))
    company = np.minimum((nw | n) + (ne | e) + (se | s) + (sw | w), (n | ne) + (e | se) + (s | sw) + (w | nw))
    faces_away = (n | ne | 1 - se) & e if is_second_pass else (s | sw | 1 - nw) & w
    stays: Grey = (branches != 1) | (company < 2) | (company > 3) | (faces_away == 1)
    return stays.astype(np.uint8)


_PASSES = (_survivors(False), _survivors(True))


def thin(strokes: Mask) -> Mask:
    """One pixel wide, with every blob still in one piece and every hole still there."""
    left: Grey = strokes.astype(np.uint8)
    count = -1
    while count != (count := cv2.countNonZero(left)):
        for survivors in _PASSES:
            left &= cv2.LUT(cv2.filter2D(left, -1, _BITS, borderType=cv2.BORDER_CONSTANT), survivors)
    return left.view(bool)

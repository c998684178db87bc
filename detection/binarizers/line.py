"""The strokes of one line of text, without the footage behind it."""

import cv2
import numpy as np

from detection.binarizers.blobs import Blobs
from detection.binarizers.levels import LEAST_CONTRAST, as_levels, quantiles
from detection.binarizers.polarity import sketch
from detection.pixels import Explain, Floats, Grey, Mask

# Where the contrast falls below this share of the line's, there is a gap rather than faded text.
_FAINTEST = 0.55
# How near the ink's level a blob must come somewhere, on a plain ground and on a cluttered one.
_CORE_WHEN_PLAIN = 0.42
_CORE_WHEN_CLUTTERED = 0.15
_CLUTTERED_BORDER = 0.12


def line_strokes(grey: Grey, explain: Explain | None = None) -> Mask:
    """Cut halfway between ink and ground, then drop the blobs that belong to the ground."""
    small = sketch(grey)
    ink, contrast = _levels_along(small)
    if contrast.max() < LEAST_CONTRAST:
        return np.zeros(grey.shape, bool)
    threshold = as_levels(ink + contrast / 2)
    candidates = small < threshold
    blobs = Blobs.of(candidates, connectivity=4)
    contact = blobs.border_contact()
    height, width = small.shape
    is_ground = contact > 0.9 * height
    is_ground |= (contact > 0) & ((blobs.top > 0.7 * height) | (blobs.top + blobs.height < 0.3 * height))
    is_cluttered = contact[1:].sum() > _CLUTTERED_BORDER * 2 * (height + width)
    if is_cluttered and blobs.area[contact == 0].sum() > 0.04 * small.size:
        is_ground |= contact > 0
    core = _CORE_WHEN_CLUTTERED if is_cluttered else _CORE_WHEN_PLAIN
    strokes = blobs.mask(~is_ground & (blobs.count(small <= as_levels(ink + core * contrast)) > 0))
    if explain:
        explain("threshold along the line", np.tile(threshold, (height, 1)))
        explain("darker than the threshold", candidates)
    if small is grey:
        return strokes
    size = grey.shape[::-1]
    near = cv2.dilate(strokes.view(np.uint8), np.ones((3, 3), np.uint8))
    sharp: Mask = grey < cv2.resize(near * threshold, size, interpolation=cv2.INTER_NEAREST)
    return sharp


def _levels_along(grey: Grey) -> tuple[Floats, Floats]:
    """The ink's level and its contrast with the ground near each column; light varies along a line."""
    height = len(grey)
    middle = grey[height // 4 : height - height // 4]
    window = np.ones((1, 2 * height + 1), np.uint8)
    darkest = cv2.erode(middle.min(axis=0, keepdims=True), window)
    lightest = cv2.dilate(middle.max(axis=0, keepdims=True), window)
    is_ground = (middle > darkest // 2 + lightest // 2).view(np.uint8)
    sums = [cv2.reduce(each, 0, cv2.REDUCE_SUM, dtype=cv2.CV_32F) for each in (middle * is_ground, is_ground)]
    ink, levels, counts = cv2.blur(np.vstack([darkest, *sums]), (window.size, 1))
    ground = np.where(counts > 0.01, levels / np.maximum(counts, 0.01), lightest[0])
    # The darkest pixel overshoots the ink's level by the noise.
    ink = np.maximum(ink, min(quantiles(middle, 0.02)[0], ink.min() + LEAST_CONTRAST))
    contrast = np.maximum(ground - ink, _FAINTEST * (ground - ink).max())
    return ground - contrast, contrast

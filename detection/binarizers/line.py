"""The strokes of one line of text, without the footage behind it."""

import cv2
import numpy as np

from detection.binarizers.blobs import Blobs, thin_bands
from detection.binarizers.levels import LEAST_CONTRAST, as_levels, quantiles
from detection.binarizers.polarity import sketch
from detection.pixels import Explain, Floats, Grey, Mask

# Where the contrast falls below this share of the line's, there is a gap rather than faded text.
_FAINTEST = 0.55
# How near the ink's level a blob must come somewhere, on a plain ground and on a cluttered one.
_CORE_WHEN_PLAIN = 0.5
_CORE_WHEN_CLUTTERED = 0.15
_CLUTTERED_BORDER = 0.12
# The least share of the contrast that a hairline has.
_HAIRLINE = 0.33
_SQUARE = np.ones((3, 3), np.uint8)


def line_strokes(grey: Grey, explain: Explain | None = None) -> Mask:
    """Cut halfway between ink and ground, then drop the blobs that belong to the ground."""
    small = sketch(grey)
    ink, contrast = _levels_along(small)
    if contrast.max() < LEAST_CONTRAST:
        return np.zeros(grey.shape, bool)
    threshold = as_levels(ink + contrast / 2)
    candidates = _without_frame(small < threshold)
    sides = (candidates[0], candidates[-1], candidates[:, 0], candidates[:, -1])
    is_cluttered = np.concatenate(sides).mean() > _CLUTTERED_BORDER
    if not is_cluttered:
        ink, contrast = _usual_ink(small, ink, contrast)
        threshold = as_levels(ink + contrast / 2)
        candidates = _without_frame((small < threshold) | _hairlines(small, ink, contrast))
    blobs = Blobs.of(candidates, connectivity=4 if is_cluttered else 8)
    core = small <= as_levels(ink + contrast * (_CORE_WHEN_CLUTTERED if is_cluttered else _CORE_WHEN_PLAIN))
    is_inky = blobs.count(core) > 0
    is_stroke = is_inky & ~_is_ground(blobs, is_cluttered)
    # In a chip without a margin, every letter runs along the border.
    strokes = blobs.mask(is_stroke if is_stroke[1:].any() else is_inky)
    if explain:
        explain("threshold along the line", np.tile(threshold, (len(small), 1)))
        explain("darker than the threshold", candidates)
    if small is grey:
        return strokes
    size = grey.shape[::-1]
    near = cv2.dilate(strokes.view(np.uint8), _SQUARE)
    sharp: Mask = grey < cv2.resize(near * threshold, size, interpolation=cv2.INTER_NEAREST)
    return sharp


def _without_frame(mask: Mask) -> Mask:
    """Clears the edge of a plate, which would join whatever touches it to the ground."""
    for view in (mask, mask.T):
        for first, end in thin_bands(view):
            if first == 0 or end == len(view):
                view[first:end] = False
    return mask


def _usual_ink(grey: Grey, ink: Floats, contrast: Floats) -> tuple[Floats, Floats]:
    """Thin strokes reach the darkest level only where they cross."""
    paleness = (grey.min(axis=0) - ink) / contrast
    inked = np.sort(paleness[paleness < 1 - _HAIRLINE])
    fade = contrast * max(inked[len(inked) // 2], 0) if len(inked) else 0
    return ink + fade, contrast - fade


def _hairlines(grey: Grey, ink: Floats, contrast: Floats) -> Mask:
    """A stroke thinner than a pixel never gets halfway to the ink, but is darker than both its sides."""
    depth = cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, _SQUARE)
    hairlines: Mask = (depth > as_levels(_HAIRLINE * contrast)) & (
        grey < as_levels(ink + (1 - _HAIRLINE) * contrast)
    )
    return hairlines


def _is_ground(blobs: Blobs, is_cluttered: bool) -> Mask:
    """Footage runs along the border, and so do scraps of the lines above and below."""
    height, contact = len(blobs.labels), blobs.border_contact()
    has_free_letters = blobs.area[contact == 0].sum() > 0.04 * blobs.labels.size
    is_aside = (blobs.top > 0.7 * height) | (blobs.top + blobs.height < 0.3 * height)
    is_ground: Mask = (contact > 0.9 * height) | (
        (contact > 0) & (is_aside | (is_cluttered and has_free_letters))
    )
    return is_ground


def _levels_along(grey: Grey) -> tuple[Floats, Floats]:
    """The ink's level and its contrast with the ground near each column; light varies along a line."""
    height = len(grey)
    middle = grey[height // 4 : height - height // 4]
    window = np.ones((1, 2 * height + 1), np.uint8)
    darkest = middle.min(axis=0, keepdims=True)
    if grey.shape[1] > height:
        # What lies in the margins at both ends is no ink, however dark.
        darkest[:, : height // 8] = darkest[:, grey.shape[1] - height // 8 :] = 255
    darkest = cv2.erode(darkest, window)
    lightest = cv2.dilate(middle.max(axis=0, keepdims=True), window)
    is_ground = (middle > darkest // 2 + lightest // 2).view(np.uint8)
    sums = [cv2.reduce(each, 0, cv2.REDUCE_SUM, dtype=cv2.CV_32F) for each in (middle * is_ground, is_ground)]
    ink, levels, counts = cv2.blur(np.vstack([darkest, *sums]), (window.size, 1))
    ground = np.where(counts > 0.01, levels / np.maximum(counts, 0.01), lightest[0])
    # The darkest pixel overshoots the ink's level by the noise.
    ink = np.maximum(ink, min(quantiles(middle, 0.02)[0], ink.min() + LEAST_CONTRAST))
    contrast = np.maximum(ground - ink, _FAINTEST * (ground - ink).max())
    return ground - contrast, contrast

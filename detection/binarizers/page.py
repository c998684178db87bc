"""The strokes on a page, without its stains, shadows and show-through."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.blobs import Blobs, rim
from detection.binarizers.ink import Ink
from detection.binarizers.levels import LEAST_CONTRAST, as_levels, otsu, quantiles
from detection.pixels import Explain, Floats, Grey, Mask

_SMOOTHING = 0.7
# Finer print is smoothed and thickened less, or its letters would run together.
_STURDY_WIDTH = 6
_SOBEL_GAIN = 4
# The paper is sought across this many stroke widths, so that bold headings are not taken for it.
_PAPER_REACH = 2.5
_LEAST_REACH = 15
# Grain rarely makes a slope this many times its usual one.
_ABOVE_GRAIN = 4
# Otsu's cut of the slopes still admits the edges of show-through.
_ABOVE_OTSU = 1.25
# An edge lies halfway down a blurred stroke; the eye puts the stroke's border a little further out.
_TOWARDS_PAPER = 0.2
# Ink with less than this share of the usual slope is lost among stains, however crisp it is.
_FAINTEST = 0.25
# Show-through is both fainter and more blurred than print; grey or faded print is only fainter.
_CRISPNESS_POWER = 4
_LEAST_LIKENESS = 0.42
# A faint edge counts at this share of the usual crispness. Only paper has show-through to keep out.
_CRISPNESS_ON_PAPER = 1.1
_CRISPNESS_ON_SCREEN = 0.8
# A blob with this share of the usual slope is print, however blurred.
_NEARLY_AS_STEEP = 0.72
# So is one with this share of its pixels as dark as the usual ink, unless its rim is softer still.
_CORE_SHARE = 0.15
_SOFTEST = 0.5


@dataclass(frozen=True, slots=True)
class _Slopes:
    across: Floats
    down: Floats
    steepness: Grey
    """The height of the sharp step that would be as steep."""
    relief: Grey
    """The range of levels nearby. Steepness over relief is crispness, which faint print keeps."""
    grain: float
    """The steepness that the paper itself reaches."""
    is_scanned: bool

    @classmethod
    def of(cls, flat: Grey) -> "_Slopes":
        across, down = cv2.spatialGradient(flat)
        magnitude = cv2.magnitude(across.astype(np.float32), down.astype(np.float32))
        steepness = cv2.convertScaleAbs(magnitude, alpha=1 / _SOBEL_GAIN)
        relief = cv2.morphologyEx(flat, cv2.MORPH_GRADIENT, np.ones((7, 7), np.uint8))
        # A page full of small print has no blank paper to measure the grain on.
        usual, steepest = quantiles(steepness, 0.4, 1)
        grain = min(_ABOVE_GRAIN * usual, 0.55 * steepest)
        return cls(across, down, steepness, relief, max(grain, LEAST_CONTRAST), is_scanned=usual > 0)


def page_strokes(grey: Grey, explain: Explain | None = None) -> Mask:
    """Divide by the paper, cut at the level of the edges nearby, and keep the blobs that look printed."""
    width = Ink.of(grey, explain).stroke_width
    heft = min(max(width - 1.5, 0.5) / (_STURDY_WIDTH - 1.5), 1)
    smooth = cv2.GaussianBlur(grey, (0, 0), heft * _SMOOTHING)
    flat = _evenly_lit(smooth, max(round(_PAPER_REACH * width), _LEAST_REACH) | 1)
    slopes = _Slopes.of(flat)
    edges = _edges_of_print(slopes)
    if explain:
        explain("evenly lit", flat)
        explain("edges", edges)
    if not edges.any():
        return edges
    level = _edge_level(flat, edges, width)
    threshold = level + heft * _TOWARDS_PAPER * (quantiles(flat, 0.6)[0] - level)
    candidates = flat < threshold
    if explain:
        explain("threshold", as_levels(threshold))
        explain("darker than the threshold", candidates)
    return _printed_blobs(candidates, flat, slopes)


def _evenly_lit(smooth: Grey, reach: int) -> Grey:
    paper = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((reach, reach), np.uint8))
    return cv2.divide(cv2.max(smooth, 1), cv2.max(paper, 1), scale=255)


def _edge_level(flat: Grey, edges: Mask, width: int) -> Floats:
    """The mean level of the edges nearby; where they are few, of those further off."""
    marks = edges.view(np.uint8)
    level: Floats = np.array(cv2.mean(flat, marks)[0], np.float32)
    for side in (4 * width | 1, max(width, 3) | 1):
        total, count = (
            cv2.boxFilter(each, cv2.CV_32F, (side, side), normalize=False) for each in (flat * marks, marks)
        )
        level = (total + 2 * level) / (count + 2)
    return level


def _edges_of_print(slopes: _Slopes) -> Mask:
    """The steep edges, and the faint ones that are crisp."""
    steepness, least = slopes.steepness, _SOBEL_GAIN * slopes.grain
    edges = cv2.Canny(slopes.across, slopes.down, least, least, L2gradient=True) > 0
    steep: Mask = edges & (steepness >= _ABOVE_OTSU * otsu(steepness))
    if not steep.any():
        return edges
    strictness = _CRISPNESS_ON_PAPER if slopes.is_scanned else _CRISPNESS_ON_SCREEN
    crisp = np.float32(strictness * steepness[steep].sum() / slopes.relief[steep].sum())
    edges &= (steepness > _FAINTEST * np.median(steepness[steep])) & (steepness > crisp * slopes.relief)
    return steep | edges


def _printed_blobs(candidates: Mask, flat: Grey, slopes: _Slopes) -> Mask:
    blobs, border = Blobs.of(candidates), rim(candidates)
    if not border.any():
        return border
    rise, relief = blobs.total(slopes.steepness, border), blobs.total(slopes.relief, border)
    steepness = rise / np.maximum(blobs.count(border), 1)
    relative = steepness / max(np.median(slopes.steepness[border]), 1)
    crispness = rise / np.maximum(relief, 1) * relief.sum() / max(rise.sum(), 1)
    is_print = (relative * crispness**_CRISPNESS_POWER > _LEAST_LIKENESS) | (relative > _NEARLY_AS_STEEP)
    # A rim lies just inside the steepest line.
    is_above_grain = steepness > 0.8 * slopes.grain
    printed = blobs.mask(is_print & is_above_grain)
    # A letter in a stain takes the stain's soft rim, but keeps its dark core.
    is_inky = flat <= quantiles(flat, 0.5, where=printed.view(np.uint8))[0]
    has_core = blobs.count(is_inky & candidates) > _CORE_SHARE * blobs.area
    return blobs.mask(is_above_grain & (is_print | (has_core & (relative > _SOFTEST))))

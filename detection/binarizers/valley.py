"""The text clean-up of Wu, Manmatha and Riseman (section 5): cut at the histogram's first valley."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers.dark import DarkTextBinarizer
from detection.binarizers.levels import LEAST_CONTRAST, histogram, otsu, plot_histogram
from detection.pixels import Explain, Floats, Grey, Image, Mask, to_grey

# A dip counts as a valley if it lies this far below the peaks on both sides...
_DEEPEST_RIPPLE = 0.9
# ...and has this share of the pixels on each side.
_LEAST_CLASS = 0.01


@dataclass(frozen=True, slots=True)
class ValleyBinarizer(DarkTextBinarizer):
    picture_sigma: float = 0.7
    """Blends fine shading into grey and leaves the strokes dark."""
    histogram_sigma: float = 0.07
    """The low-pass filter on the histogram, as a share of the range of levels."""

    def both_polarities(self, image: Image | Grey) -> tuple[Mask, Mask]:
        """The paper's two outputs: the strokes if the text is dark, and if it is light."""
        grey = to_grey(image)
        return self.dark_text(grey), self.dark_text(cv2.bitwise_not(grey))

    def dark_text(self, grey: Grey, explain: Explain | None = None) -> Mask:
        smooth = cv2.GaussianBlur(grey, (0, 0), self.picture_sigma)
        darkest, lightest = cv2.minMaxLoc(smooth)[:2]
        if lightest - darkest < LEAST_CONTRAST:
            return np.zeros(grey.shape, bool)
        counts = histogram(smooth)
        sigma = self.histogram_sigma * (lightest - darkest)
        envelope = cv2.GaussianBlur(counts[None], (0, 0), sigma, borderType=cv2.BORDER_CONSTANT)[0]
        # Thin strokes leave no peak of their own, and so no valley.
        threshold = first_valley(envelope) or otsu(smooth)
        if explain:
            explain("smoothed", smooth)
            explain("histogram", plot_histogram(counts, threshold))
            explain("smoothed histogram", plot_histogram(envelope, threshold))
        return smooth <= threshold


def first_valley(counts: Floats) -> int | None:
    """The level at the bottom of the first true dip from the dark side; of a flat bottom, its middle."""
    peak_before = np.maximum.accumulate(counts)
    peak_after = np.maximum.accumulate(counts[::-1])[::-1]
    share = counts.cumsum() / counts.sum()
    in_dip = counts < _DEEPEST_RIPPLE * np.minimum(peak_before, peak_after)
    levels = np.flatnonzero(in_dip & (share > _LEAST_CLASS) & (share < 1 - _LEAST_CLASS))
    if not len(levels):
        return None
    dip = levels[levels - levels[0] == np.arange(len(levels))]
    return int(np.median(dip[counts[dip] == counts[dip].min()]))

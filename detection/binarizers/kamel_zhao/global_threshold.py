"""Section 2.1: one threshold for the whole picture."""

from dataclasses import dataclass

from detection.binarizers.dark import DarkTextBinarizer
from detection.binarizers.levels import histogram, otsu, plot_histogram
from detection.pixels import Explain, Grey, Mask


@dataclass(frozen=True, slots=True)
class GlobalBinarizer(DarkTextBinarizer):
    threshold: int | None = None
    """T, the lightest level of ink. Estimated by Otsu's method, which the paper cites for it."""

    def dark_text(self, grey: Grey, explain: Explain | None = None) -> Mask:
        threshold = otsu(grey) if self.threshold is None else self.threshold
        if explain:
            explain("histogram", plot_histogram(histogram(grey), threshold))
        return grey <= threshold

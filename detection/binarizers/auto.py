"""The binarizer for any input: one method for a line of text, another for a page."""

from detection.binarizers.line import line_strokes
from detection.binarizers.polarity import as_print
from detection.pixels import Explain, Grey, Image, Mask


class AutoBinarizer:
    def binarize(self, image: Image | Grey, explain: Explain | None = None) -> Mask:
        return line_strokes(as_print(image, explain).grey, explain)

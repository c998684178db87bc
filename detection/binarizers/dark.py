"""What the papers' methods share: they are written for dark text on a light ground."""

from abc import ABC, abstractmethod

import numpy as np

from detection.binarizers.levels import is_blank
from detection.binarizers.polarity import as_print
from detection.pixels import Explain, Grey, Image, Mask


class DarkTextBinarizer(ABC):
    __slots__ = ()

    def binarize(self, image: Image | Grey, explain: Explain | None = None) -> Mask:
        if is_blank(image):
            return np.zeros(image.shape[:2], bool)
        return self.dark_text(as_print(image, explain).grey, explain)

    @abstractmethod
    def dark_text(self, grey: Grey, explain: Explain | None = None) -> Mask:
        """The strokes, given that they are darker than their ground."""

"""Binarizers say which pixels are strokes of text."""

from typing import Protocol

from detection.pixels import Explain, Grey, Image, Mask


class Binarizer(Protocol):
    """Takes a chip or a whole page, and finds out by itself whether the text is light or dark."""

    def binarize(self, image: Image | Grey, explain: Explain | None = None) -> Mask: ...

"""Detectors say where the lines of text are."""

from typing import Protocol

from detection.geometry import TextLine
from detection.pixels import Explain, Image


class Detector(Protocol):
    """Safe to call from several threads at once, on a picture of any size."""

    def detect(self, image: Image, explain: Explain | None = None) -> list[TextLine]: ...

"""Text is of one colour: Sobottka, Bunke and Kronenberg, on coloured book and journal covers."""

from detection.detectors.colour.binarizer import ColourBinarizer
from detection.detectors.colour.detector import ColourDetector

__all__ = ["ColourBinarizer", "ColourDetector"]

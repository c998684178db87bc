"""Text is of one colour: Sobottka, Bunke and Kronenberg, "Identification of Text on Colored Book and Journal Covers"."""

from detection.detectors.colour.binarizer import ColourBinarizer
from detection.detectors.colour.detector import ColourDetector

__all__ = ["ColourBinarizer", "ColourDetector"]

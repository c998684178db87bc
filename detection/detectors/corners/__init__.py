"""Text is dense in corners: Yadav and Ragot, "Text extraction in document images"."""

from detection.detectors.corners.density import corner_density
from detection.detectors.corners.detector import CornerDetector

__all__ = ["CornerDetector", "corner_density"]

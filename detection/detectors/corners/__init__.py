"""Text is dense in corners: Yadav and Ragot, "Text extraction in document images"."""

from detection.detectors.corners.density import corner_density

__all__ = ["corner_density"]

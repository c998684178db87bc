"""Text is a texture: Wu, Manmatha and Riseman, "Finding Text In Images"."""

from detection.detectors.texture.detector import TextureDetector

__all__ = ["TextureDetector"]

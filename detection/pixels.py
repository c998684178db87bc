"""The array types that pictures travel in."""

from collections.abc import Callable
from typing import Any, TypeAlias

import cv2
from numpy.typing import NDArray

# The element types are left open because OpenCV's stubs do not carry them through a call.
Image: TypeAlias = NDArray[Any]
"""uint8, height x width x 3, in OpenCV's BGR order."""
Grey: TypeAlias = NDArray[Any]
"""uint8, height x width."""
Mask: TypeAlias = NDArray[Any]
"""bool, height x width, true on the strokes of text."""
Floats: TypeAlias = NDArray[Any]

Explain: TypeAlias = Callable[[str, NDArray[Any]], None]
"""Receives the name and the picture (Image, Grey or Mask) of each stage of a method."""


def to_grey(image: Image | Grey) -> Grey:
    return image if image.ndim == 2 else cv2.cvtColor(image, cv2.COLOR_BGR2GRAY)

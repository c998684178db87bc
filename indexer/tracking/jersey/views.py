"""Cutting turned rectangles out of a frame without converting all of it to colour."""

import numpy as np

from detection.digits.pose import Pose
from detection.pixels import Image
from indexer.decoding.frame import Frame


def view_of(frame: Frame, window: Pose, height: int, width: int | None = None) -> Image:
    """The window upright and `height` pixels tall; in its own shape unless a width is given."""
    width = width or max(round(height * window.width / window.height), 1)
    box = window.box.grown(2, 2).intersection(frame.bounds)
    if min(box.width, box.height) < 2:
        return np.zeros((height, width, 3), np.uint8)
    scale = min(2 * height / window.height, 1.0)
    return (
        window.transformed(1, -box.x, -box.y).transformed(scale).cut(frame.colour(box, scale), width, height)
    )

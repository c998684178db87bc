"""What the tiny recognizer's backbone sees in a chip, at every 4 px of its width."""

import cv2
import numpy as np

from detection.neural.network import Network
from detection.pixels import Floats, Image

# Channels times rows of its last stage, and of the one before, which still has the dots and accents.
SHAPE_FEATURES = 160 * 3
FEATURES = 96 * 6 + SHAPE_FEATURES
_HEIGHT = 48
_MOST_WIDTH = 9600


def features_of(chip: Image, backbone: Network, stretch: float = 1, multiple: int = 8) -> Floats:
    """A row for each step. The chip is resized to a width that is a multiple of `multiple`, not padded."""
    width = min(chip.shape[1] * _HEIGHT / len(chip) * stretch, _MOST_WIDTH)
    method = cv2.INTER_AREA if len(chip) > 1.5 * _HEIGHT else cv2.INTER_LINEAR
    resized = cv2.resize(chip, (max(round(width / multiple), 2) * multiple, _HEIGHT), interpolation=method)
    batch = resized.transpose(2, 0, 1)[None] * np.float32(2 / 255) - 1
    return np.hstack([as_steps(maps) for maps in backbone.run_all(batch)])


def as_steps(maps: Floats) -> Floats:
    """From a stage's output for one chip to a row for each step."""
    return maps.reshape(-1, maps.shape[-1]).T

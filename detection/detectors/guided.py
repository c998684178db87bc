"""The neural detector at full size, but only where it notices something at half size."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.detectors.neural import NeuralDetector
from detection.geometry import Box, TextLine
from detection.pixels import Explain, Floats, Image

# Lines too small to be found at half size still raise the network's output above this.
_HINT = 1.5e-4
# In pixels at half size. The mean over a small word ignores specks, and the network needs room around a line.
_SMALLEST_WORD = (9, 3)
_MARGIN = np.ones((11, 25), np.uint8)
# In pixels at half size. Thinner lines are parted better at full size.
_LARGE = 26
# At half the size of a smaller picture, small text leaves no hint.
_LEAST_AREA = 1024 * 576
# The network pads a picture to multiples of this, so a tile may as well fill them.
_CELL = 32
# Pixels that take as long as one more call does.
_CALL_COST = 6000


@dataclass(frozen=True, slots=True)
class GuidedDetector:
    """Finds nearly the same lines in a frame of video as its `detector`, in under half the time."""

    detector: NeuralDetector
    tile_detector: NeuralDetector
    """It must see a tile as the other sees the same place in the frame, which takes fixed gates."""

    def detect(self, image: Image, explain: Explain | None = None) -> list[TextLine]:
        height, width = image.shape[:2]
        if height * width < _LEAST_AREA or min(height, width) < 2 * _CELL:
            return self.detector.detect(image, explain)
        half = cv2.resize(image[: height // 2 * 2, : width // 2 * 2], (width // 2, height // 2))
        hints = self.detector.mark_cores(half)
        cores = np.zeros((height, width), np.float32)
        for tile in tiles_around(hints, Box(0, 0, width, height)):
            place = cores[tile.slices]
            np.maximum(place, self.tile_detector.mark_cores(image[tile.slices]), out=place)
        lines = self.detector.lines_around(cores)
        large = [line for line in self.detector.lines_around(hints) if min(line.box[2:]) >= _LARGE]
        coarser = [(2.0, large), *self.detector.coarser_levels(half, 2.0)]
        return self.detector.with_large_text(lines, coarser)


def tiles_around(hints: Floats, picture: Box) -> list[Box]:
    """Boxes of the full-size picture that hold every hint with its margin."""
    near = cv2.dilate((cv2.blur(hints, _SMALLEST_WORD) > _HINT).view(np.uint8), _MARGIN)
    outlines = cv2.findContours(near, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    tiles: list[Box] = []
    for outline in outlines:
        tile = _in_whole_cells(Box(*cv2.boundingRect(outline)).scaled(2), picture)
        while other := next((each for each in tiles if _are_better_joined(each, tile)), None):
            tiles.remove(other)
            tile = _in_whole_cells(Box.around([tile, other]), picture)
        tiles.append(tile)
    return tiles


def _in_whole_cells(box: Box, picture: Box) -> Box:
    across, down = -box.width % _CELL, -box.height % _CELL
    grown = Box(box.x - across // 2, box.y - down // 2, box.width + across, box.height + down)
    return grown.intersection(picture)


def _are_better_joined(one: Box, other: Box) -> bool:
    whole = Box.around([one, other])
    return whole.area < one.area + other.area + _CALL_COST

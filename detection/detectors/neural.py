"""PP-OCR's detector, a DB network: it marks the shrunken core of every line of text."""

import math
from dataclasses import dataclass
from itertools import islice
from typing import TypeAlias

import cv2
import numpy as np

from detection.geometry import Box, TextLine
from detection.neural.network import Network
from detection.pixels import Explain, Floats, Image
from detection.scales import fuse, pyramid, share_covered

Level: TypeAlias = tuple[float, list[TextLine]]
"""How many times a picture was shrunk, and the lines found in it."""

_STRIDE = 32
_MEAN = (0.485 * 255, 0.456 * 255, 0.406 * 255)
_GAIN = (1 / (0.229 * 255), 1 / (0.224 * 255), 1 / (0.225 * 255))
# The network finds lines about 8 to 100 px thick, so levels can lie far apart and add little work.
_PYRAMID_STEP = 4
_SMALLEST_LEVEL = 40
_THINNEST_COARSE_LINE = 13
# Activations take about 250 bytes a pixel; a larger picture is searched in overlapping tiles.
_TILE = 1280
_TILE_OVERLAP = 128


@dataclass(frozen=True, slots=True)
class NeuralDetector:
    """Searches the picture at the size given, and at coarser ones for large text. It never enlarges."""

    network: Network
    core_threshold: float = 0.25
    least_score: float = 0.5
    unclip_ratio: float = 1.5
    """How far a core is grown to hold its whole line."""

    def detect(self, image: Image, explain: Explain | None = None) -> list[TextLine]:
        lines = self.detect_at_size(image, explain)
        return self.with_large_text(lines, self.coarser_levels(image, 1.0, explain))

    def coarser_levels(self, image: Image, factor: float, explain: Explain | None = None) -> list[Level]:
        """Those of the pyramid above a picture that is itself `factor` times smaller than the original."""
        levels = islice(pyramid(image, _SMALLEST_LEVEL, _PYRAMID_STEP), 1, None)
        return [(factor * step, self.detect_at_size(level, explain)) for step, level in levels]

    @staticmethod
    def with_large_text(finest: list[TextLine], coarser: list[Level]) -> list[TextLine]:
        lines = list(finest)
        blots: list[TextLine] = []
        for factor, level in coarser:
            found = [line.transformed(factor) for line in level]
            found = [line for line in found if _adds_large_text(line, factor, [*lines, *blots])]
            # From afar a person looks like one big character, which must not swallow the name on the shirt.
            blots += [line for line in found if line.length < 2 * line.thickness]
            lines += [line for line in found if line not in blots]
        return fuse(lines) + fuse(blots)

    def detect_at_size(self, image: Image, explain: Explain | None = None) -> list[TextLine]:
        """One level of the pyramid."""
        cores = self.mark_cores(image)
        if explain:
            explain(f"text cores at {image.shape[1]}x{image.shape[0]}", (cores * 255).astype(np.uint8))
        return self.lines_around(cores)

    def mark_cores(self, image: Image) -> Floats:
        height, width = image.shape[:2]
        if height * width <= _TILE * _TILE:
            return self._run(image)
        cores = np.empty((height, width), np.float32)
        step = _TILE - 2 * _TILE_OVERLAP
        for y in range(0, height, step):
            for x in range(0, width, step):
                inner = Box(x, y, step, step).clipped(width, height)
                tile = inner.grown(_TILE_OVERLAP, _TILE_OVERLAP).clipped(width, height)
                cores[inner.slices] = self._run(image[tile.slices])[inner.moved(-tile.x, -tile.y).slices]
        return cores

    def _run(self, image: Image) -> Floats:
        cores: Floats = self.network.run(as_batch(image))[0, 0, : len(image), : image.shape[1]]
        return cores

    def lines_around(self, cores: Floats) -> list[TextLine]:
        marked = (cores > self.core_threshold).view(np.uint8)
        lines = []
        for outline in cv2.findContours(marked, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]:
            box = Box(*cv2.boundingRect(outline))
            if min(box.width, box.height) < 2 or box.area < 12:
                continue
            inside = np.zeros((box.height, box.width), np.uint8)
            cv2.drawContours(inside, [outline], -1, (1,), cv2.FILLED, offset=(-box.x, -box.y))
            score = cv2.mean(cores[box.slices], inside)[0]
            if score >= self.least_score:
                lines.append(self._grow(outline, box, score))
        return lines

    def _grow(self, outline: Floats, box: Box, score: float) -> TextLine:
        (x, y), (length, thickness), degrees = cv2.minAreaRect(outline)
        quarters = round(degrees / 90)
        if quarters % 2:
            length, thickness = thickness, length
        # An outline runs through pixel centres, half a pixel inside the core.
        length, thickness, angle = length + 1, thickness + 1, math.radians(degrees - 90 * quarters)
        margin = self.unclip_ratio * length * thickness / (2 * (length + thickness))
        rise = abs(math.sin(angle)) * max(length, thickness)
        is_stubby = max(length, thickness) < 1.5 * min(length, thickness)
        if is_stubby or rise < 0.2 * (min(length, thickness) + 2 * margin):
            return TextLine.upright(box.grown(margin, margin), score)
        along = complex(math.cos(angle), math.sin(angle))
        a, b, c, d = (
            complex(x + 0.5, y + 0.5)
            + along * complex(u * (length / 2 + margin), v * (thickness / 2 + margin))
            for u, v in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        )
        return TextLine(((a.real, a.imag), (b.real, b.imag), (c.real, c.imag), (d.real, d.imag)), score)


def as_batch(image: Image) -> Floats:
    """The network's input."""
    height, width = image.shape[:2]
    padded = cv2.copyMakeBorder(image, 0, -height % _STRIDE, 0, -width % _STRIDE, cv2.BORDER_REPLICATE)
    batch = np.empty((1, 3, *padded.shape[:2]), np.float32)
    for plane, channel, mean, gain in zip(batch[0], cv2.split(padded), _MEAN, _GAIN, strict=True):
        cv2.addWeighted(channel, gain, channel, 0, -mean * gain, plane, cv2.CV_32F)
    return batch


def _adds_large_text(line: TextLine, factor: float, finer: list[TextLine]) -> bool:
    """A coarse level blurs a paragraph into one line, so it counts only where finer ones saw scraps."""
    if min(line.thickness, line.length) < _THINNEST_COARSE_LINE * factor or line.score < 0.7:
        return False
    inside = [other for other in finer if share_covered(other, line) > 0.5]
    clear = [other for other in inside if other.score > 0.75]
    # A scrap of a large line is a letter or a stroke; a long, thin, clear line is text in its own right.
    if any(
        other.length > 0.75 * line.length or other.thickness < min(other.length / 2.5, line.thickness / 2)
        for other in clear
    ):
        return False
    return sum(other.area for other in inside if other.length > 3 * other.thickness) < 0.35 * line.area

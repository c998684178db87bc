"""Splitting regions of text into lines, where the paper stops short."""

import cv2
import numpy as np

from detection.detectors.boxes import Boxes
from detection.detectors.profiles import Slopes
from detection.geometry import Box
from detection.pixels import Grey, Mask

# In grey levels across two pixels: above compression noise, below the faintest legible stroke.
_LEAST_EDGE = 24
# An edge counts if it has this share of the strength of the strongest nearby, which leaves out footage.
_SHARE_OF_STRONGEST = 0.45
_NEARBY = np.ones((9, 25), np.uint8)
# Bridges the letters of small print, but not a gutter.
_BRIDGE = np.ones((1, 7), np.uint8)
# In heights of the word on the left.
_WORD_GAP = 1.2
_LEAST_CORNERS = 4


def stroke_edges(slope: Grey) -> Mask:
    """The sides of upright strokes."""
    strong = cv2.convertScaleAbs(cv2.dilate(slope, _NEARBY), alpha=_SHARE_OF_STRONGEST)
    edges: Mask = slope > np.maximum(strong, _LEAST_EDGE)
    return edges


def split_into_lines(edges: Mask, corners: Mask, least_height: int) -> list[Box]:
    """Smear the edges into words, part those that touch the line below, and chain the words."""
    smeared = cv2.morphologyEx(edges.view(np.uint8), cv2.MORPH_CLOSE, _BRIDGE)
    strokes = Slopes(edges.view(np.uint8))
    words: list[Box] = []
    for outline in cv2.findContours(smeared, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        x, y, width, height = cv2.boundingRect(outline)
        # The outline of a hole runs the other way round.
        if height < least_height or cv2.contourArea(outline, oriented=True) > 0:
            continue
        blob = Box(x, y, width, height)
        # Two lines that touch are tall, and each is longer than it is high.
        if not width > height > 2.5 * least_height:
            words.append(blob)
        elif np.count_nonzero(corners[blob.slices]) >= _LEAST_CORNERS:
            words += strokes.lines_in(blob)
    lines = Boxes.of(words).chained(_WORD_GAP)
    lines = lines[lines.width > np.maximum(lines.height, 2 * least_height)]
    return [line for line in lines.each() if np.count_nonzero(corners[line.slices]) >= _LEAST_CORNERS]

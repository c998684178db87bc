"""From new, settled edges to the patches of the picture that may hold a new line of text."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.detectors.corners import corner_density
from detection.geometry import Box
from detection.pixels import Grey
from indexer.scan.scheduling.glance import Edges

_BLOCK_WIDTH, _BLOCK_HEIGHT = 8, 2
_NEIGHBOURHOOD = (3, 3)
_WORD_GAP = np.ones((1, 3), np.uint8)
# Of 255: a tenth of the pixels around a block are new edges.
_LEAST_DENSITY = 22
# In moving foliage or a crowd, a few edges hold still by chance; in a caption most of them do.
_LEAST_SETTLED_SHARE = 0.55
_LEAST_NEW_PIXELS = 24
_LEAST_CORNER_DENSITY = 5
_MOST_PATCHES = 48


@dataclass(frozen=True, slots=True)
class Patch:
    """In the glance's pixels."""

    box: Box
    core: Box
    """The part of the box that is new."""
    line_height: int
    promise: float
    """The share of its strong edges that settled: near 1 for a caption."""


def find_patches(edges: Edges) -> list[Patch]:
    """The most promising first."""
    if cv2.countNonZero(edges.new) < _LEAST_NEW_PIXELS or min(edges.new.shape) < _BLOCK_WIDTH:
        return []
    dense = cv2.blur(_by_block(edges.new), _NEIGHBOURHOOD) >= _LEAST_DENSITY
    if not dense.any():
        return []
    settled = _by_block(edges.settled)
    around_strong = cv2.blur(_by_block(edges.strong), _NEIGHBOURHOOD)
    hot = dense & (cv2.blur(settled, _NEIGHBOURHOOD) >= around_strong * np.float32(_LEAST_SETTLED_SHARE))
    joined = cv2.morphologyEx(hot.view(np.uint8), cv2.MORPH_CLOSE, _WORD_GAP)
    outlines = cv2.findContours(joined, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    seeds = sorted((Box(*cv2.boundingRect(outline)) for outline in outlines), key=lambda box: -box.area)
    patches: list[Patch] = []
    for seed in seeds[:_MOST_PATCHES]:
        core = _in_pixels(seed)
        if any(core.share_inside(patch.box) > 0.7 for patch in patches) or not _looks_like_text(edges, core):
            continue
        promise = cv2.countNonZero(edges.settled[core.slices]) / cv2.countNonZero(edges.strong[core.slices])
        height = _line_height(edges.settled[core.slices])
        patches.append(Patch(_in_pixels(_along_row(seed, settled, height)), core, height, promise))
    return sorted(patches, key=lambda patch: -patch.promise)


def _by_block(pixels: Grey) -> Grey:
    columns, rows = pixels.shape[1] // _BLOCK_WIDTH, pixels.shape[0] // _BLOCK_HEIGHT
    # Halving is the one reduction for which OpenCV has a fast path.
    halved = cv2.resize(pixels[: rows * _BLOCK_HEIGHT, : columns * _BLOCK_WIDTH], (columns * 4, rows))
    return cv2.resize(cv2.resize(halved, (columns * 2, rows)), (columns, rows))


def _in_pixels(blocks: Box) -> Box:
    x, y, width, height = blocks
    return Box(x * _BLOCK_WIDTH, y * _BLOCK_HEIGHT, width * _BLOCK_WIDTH, height * _BLOCK_HEIGHT)


def _looks_like_text(edges: Edges, core: Box) -> bool:
    if core.height < 4 or cv2.countNonZero(edges.new[core.slices]) < _LEAST_NEW_PIXELS:
        return False
    surroundings = core.grown(4, 4).clipped(edges.picture.shape[1], edges.picture.shape[0])
    return corner_density(edges.picture[surroundings.slices]) >= _LEAST_CORNER_DENSITY


def _line_height(settled: Grey) -> int:
    """The height of the typical run of busy rows, so that a paragraph gives that of one of its lines."""
    counts = np.count_nonzero(settled, axis=1)
    borders = np.flatnonzero(np.diff(counts > 0.2 * counts.max(), prepend=False, append=False))
    runs = borders[1::2] - borders[::2]
    return max(int(runs[runs >= runs.max() / 3].min()), 3)


def _along_row(seed: Box, settled: Grey, line_height: int) -> Box:
    """One changed word or digit makes a new line, so take in the older text to either side of it."""
    busy = np.flatnonzero(settled[seed.y : seed.bottom].mean(axis=0) >= _LEAST_DENSITY).tolist()
    widest_gap = 2 + line_height // _BLOCK_WIDTH
    left, right = seed.x, seed.right - 1
    for column in busy:
        right = column if 0 < column - right <= widest_gap else right
    for column in reversed(busy):
        left = column if 0 < left - column <= widest_gap else left
    return Box(left, seed.y, right - left + 1, seed.height)

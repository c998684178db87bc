"""From new, settled edges to the patches of the picture that may hold a new line of text."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.detectors.corners import corner_density
from detection.geometry import Box
from detection.pixels import Grey
from indexer.scan.scheduling.edges import EdgeSample
from indexer.scan.scheduling.thresholds import SCHEDULING
from indexer.scan.trace import Reason, above, below

_BLOCK_WIDTH, _BLOCK_HEIGHT = 8, 2
_NEIGHBOURHOOD = (3, 3)
_WORD_GAP = np.ones((1, 3), np.uint8)


@dataclass(frozen=True, slots=True)
class Patch:
    """In the sample's pixels."""

    box: Box
    core: Box
    """The part of the box that is new."""
    line_height: int
    settled_share: float
    """Of its strong edges: near 1 for a caption."""
    flaw: Reason | None
    """Why it is not worth a search."""


def find_patches(edges: EdgeSample) -> list[Patch]:
    """The stillest first."""
    if cv2.countNonZero(edges.new) < SCHEDULING.least_new_pixels or min(edges.new.shape) < _BLOCK_WIDTH:
        return []
    dense = cv2.blur(_by_block(edges.new), _NEIGHBOURHOOD) >= SCHEDULING.least_density
    if not dense.any():
        return []
    settled = _by_block(edges.settled)
    around_strong = cv2.blur(_by_block(edges.strong), _NEIGHBOURHOOD)
    hot = dense & (
        cv2.blur(settled, _NEIGHBOURHOOD) >= around_strong * np.float32(SCHEDULING.least_settled_share)
    )
    joined = cv2.morphologyEx(hot.view(np.uint8), cv2.MORPH_CLOSE, _WORD_GAP)
    outlines = cv2.findContours(joined, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    seeds = sorted((Box(*cv2.boundingRect(outline)) for outline in outlines), key=lambda box: -box.area)
    patches: list[Patch] = []
    for rank, seed in enumerate(seeds):
        core = _in_pixels(seed)
        if any(core.share_inside(each.box) > SCHEDULING.covered_share for each in patches if not each.flaw):
            continue
        if flaw := above("patches in one frame", rank + 1, SCHEDULING.most_patches) or _flaw(edges, core):
            patches.append(Patch(core, core, 0, 0, flaw))
            continue
        share = cv2.countNonZero(edges.settled[core.slices]) / cv2.countNonZero(edges.strong[core.slices])
        height = _line_height(edges.settled[core.slices])
        patches.append(Patch(_in_pixels(_along_row(seed, settled, height)), core, height, share, None))
    return sorted(patches, key=lambda patch: -patch.settled_share)


def _by_block(pixels: Grey) -> Grey:
    """The mean of each block."""
    columns, rows = pixels.shape[1] // _BLOCK_WIDTH, pixels.shape[0] // _BLOCK_HEIGHT
    # A block's row is one 64-bit word, with eight set bits for each true pixel.
    bits = np.bitwise_count(pixels[: rows * _BLOCK_HEIGHT, : columns * _BLOCK_WIDTH].view(np.uint64))
    weight = 255 / (8 * _BLOCK_WIDTH * _BLOCK_HEIGHT)
    return cv2.addWeighted(bits[::2], weight, bits[1::2], weight, 0)


def _in_pixels(blocks: Box) -> Box:
    x, y, width, height = blocks
    return Box(x * _BLOCK_WIDTH, y * _BLOCK_HEIGHT, width * _BLOCK_WIDTH, height * _BLOCK_HEIGHT)


def _flaw(edges: EdgeSample, core: Box) -> Reason | None:
    surroundings = core.grown(4, 4).clipped(edges.picture.shape[1], edges.picture.shape[0])
    least = SCHEDULING.least_corners
    return (
        below("patch height", core.height, 2 * _BLOCK_HEIGHT)
        or below("new edges", cv2.countNonZero(edges.new[core.slices]), SCHEDULING.least_new_pixels)
        or below("corner density", corner_density(edges.picture[surroundings.slices], least), least)
    )


def _line_height(settled: Grey) -> int:
    """The height of the typical run of busy rows, so that a paragraph gives that of one of its lines."""
    counts = np.count_nonzero(settled, axis=1)
    borders = np.flatnonzero(np.diff(counts > 0.2 * counts.max(), prepend=False, append=False))
    runs = borders[1::2] - borders[::2]
    return max(int(runs[runs >= runs.max() / 3].min()), 3)


def _along_row(seed: Box, settled: Grey, line_height: int) -> Box:
    """One changed word or digit makes a new line, so take in the older text to either side of it."""
    busy = np.flatnonzero(settled[seed.y : seed.bottom].mean(axis=0) >= SCHEDULING.least_density).tolist()
    widest_gap = 2 + line_height // _BLOCK_WIDTH
    left, right = seed.x, seed.right - 1
    for column in busy:
        right = column if 0 < column - right <= widest_gap else right
    for column in reversed(busy):
        left = column if 0 < left - column <= widest_gap else left
    return Box(left, seed.y, right - left + 1, seed.height)

"""Blocks dense in corners, joined into regions and split into lines."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from detection.detectors.boxes import Boxes, outlined, readable_lines
from detection.detectors.corners.density import BLOCK, SMALLEST_LEVEL, count_by_block
from detection.detectors.corners.fast import FastCorners
from detection.detectors.corners.lines import split_into_lines, stroke_edges
from detection.detectors.profiles import LEAST_HEIGHT, Slopes
from detection.geometry import Box, TextLine
from detection.pixels import Explain, Grey, Image, Mask, to_grey
from detection.scales import pyramid

_NEIGHBOURS = np.ones((3, 3), np.uint8)
# A title this many pixels tall is small print in a picture this many times smaller.
_SHORTEST_TITLE = 56
_THUMBNAIL = 6


@dataclass(frozen=True, slots=True)
class CornerDetector:
    fast: FastCorners = field(default_factory=FastCorners)
    block: int = BLOCK
    share_of_densest: float = 0.2
    """The paper's T1: a text block has more than this share of the corners of the densest block."""
    least_corners: int = 8
    """A floor under T1, for pictures whose densest block holds no text."""
    fringe_corners: int | None = 6
    """A block beside a text block needs only this many, for the ends of lines. None follows the paper."""
    levels: int = 3
    """Strokes over 4 px wide have no corners until the picture is halved. The paper has one level."""
    least_clearance: float = 0.6

    def detect(self, image: Image, explain: Explain | None = None) -> list[TextLine]:
        if min(image.shape[:2]) < SMALLEST_LEVEL:
            return []
        grey = to_grey(image)
        slopes = Slopes.of(grey)
        found = self._lines(grey, slopes, LEAST_HEIGHT, explain) + self._titles(grey, slopes)
        lines = slopes.best_lines(found, self.least_clearance)
        if explain:
            explain("lines", outlined(image, lines))
        return readable_lines(lines)

    def corners(self, grey: Grey, explain: Explain | None = None) -> Mask:
        """The corners of every level, marked where they lie in the picture."""
        corners = np.zeros(grey.shape, bool)
        for _, (factor, level) in zip(range(self.levels), pyramid(grey, SMALLEST_LEVEL), strict=False):
            smooth = self.fast.smooth(level)
            coarse = corners[:: int(factor), :: int(factor)]
            coarse[: level.shape[0], : level.shape[1]] |= self.fast.find(smooth)[
                : len(coarse), : coarse.shape[1]
            ]
            if explain and factor == 1:
                explain("smoothed", smooth)
        if explain:
            explain("corners", corners)
        return corners

    def text_blocks(self, corners: Mask, explain: Explain | None = None) -> Mask:
        """A value for each block: whether it holds text."""
        counts = count_by_block(corners, self.block)
        blocks: Mask = counts > max(self.share_of_densest * counts.max(), self.least_corners)
        if self.fringe_corners is not None:
            blocks |= cv2.dilate(blocks.view(np.uint8), _NEIGHBOURS).view(bool) & (
                counts >= self.fringe_corners
            )
        if explain:
            density = (counts * 255 // max(counts.max(), 1)).astype(np.uint8)
            for name, picture in (("corners in each block", density), ("text blocks", blocks)):
                enlarged = picture.repeat(self.block, axis=0).repeat(self.block, axis=1)
                explain(name, enlarged[: len(corners), : corners.shape[1]])
        return blocks

    def _lines(
        self, grey: Grey, slopes: Slopes, least_height: int, explain: Explain | None = None
    ) -> list[Box]:
        corners = self.corners(grey, explain)
        regions = self._regions(self.text_blocks(corners, explain), grey)
        edges = np.zeros(grey.shape, bool)
        for region in regions:
            edges[region.slices] = stroke_edges(slopes.picture[region.slices])
        if explain:
            explain("regions", outlined(grey, regions))
            explain("stroke edges", edges)
        return split_into_lines(edges, corners, least_height)

    def _titles(self, grey: Grey, slopes: Slopes) -> list[Box]:
        """Letters larger than a block leave every block sparse, so they are sought in a thumbnail."""
        if min(grey.shape) < _SHORTEST_TITLE:
            return []
        small = grey
        # Halving is several times faster than any other shrinking, so it goes first.
        for share in (1 / 2, 2 / _THUMBNAIL):
            small = cv2.resize(small, None, fx=share, fy=share, interpolation=cv2.INTER_AREA)
        found = self._lines(small, Slopes.of(small), _SHORTEST_TITLE // _THUMBNAIL)
        boxes = (box.scaled(_THUMBNAIL).clipped(*grey.shape[::-1]) for box in found)
        # In a thumbnail a paragraph looks like a line.
        parts = (part for box in boxes for part in slopes.lines_in(box))
        return slopes.whole_lines(part for part in parts if part.width > part.height >= _SHORTEST_TITLE)

    def _regions(self, blocks: Mask, grey: Grey) -> list[Box]:
        stats = cv2.connectedComponentsWithStats(blocks.view(np.uint8), connectivity=8)[2]
        # A letter can reach into a block in which it has no corner.
        reach = self.block // 2
        regions = (box.scaled(self.block).grown(reach, reach) for box in Boxes.sized(stats[1:]).each())
        return [region.clipped(grey.shape[1], grey.shape[0]) for region in regions]

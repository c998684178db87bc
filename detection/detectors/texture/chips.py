"""Chip generation (section 3): from strokes to boxes round strings of text."""

from dataclasses import dataclass, field

import numpy as np

from detection.detectors.boxes import Boxes, Ints, linked_groups, outlined
from detection.detectors.texture.strokes import Likeness, Paths, Strokes, significant_edges
from detection.geometry import Box
from detection.pixels import Explain, Grey, Mask


@dataclass(frozen=True, slots=True)
class ChipGenerator:
    edge_sigma: float = 1.0
    edge_threshold: float = 10.0
    """The paper's tau."""
    likeness: Likeness = field(default_factory=Likeness)
    least_share_in_regions: float = 0.3
    longest_path: float = 3.0
    """In heights of the shorter stroke."""
    least_width: int = 15
    least_height: int = 7
    least_aspect: float = 1.1

    def chips(self, grey: Grey, regions: Mask, explain: Explain | None = None) -> list[Box]:
        edges = significant_edges(grey, self.edge_sigma, self.edge_threshold)
        strokes = Strokes.of(edges, regions)
        in_regions = strokes.share_in_regions >= self.least_share_in_regions
        chip_of, connectable = self._aggregate(strokes.boxes, strokes.paths, in_regions)
        chips = strokes.boxes.merged(chip_of)
        # In small print a whole word is one stroke, and has no other to connect to.
        kept = connectable | (in_regions & self.fits(strokes.boxes))
        is_made = np.bincount(chip_of, kept) > 0
        is_fit = is_made & self.fits(chips)
        between_chips = Paths(chip_of[strokes.paths.start], chip_of[strokes.paths.end], strokes.paths.length)
        extended_of, _ = self._aggregate(chips, between_chips, is_fit)
        extended = chips.merged(extended_of)[np.unique(extended_of[is_fit])].each()
        if explain:
            explain("strokes", edges)
            explain("filtered strokes", strokes.mask(kept))
            explain("aggregated chips", outlined(grey, chips[is_made].each()))
            explain("filtered chips", outlined(grey, chips[is_fit].each()))
            explain("extended chips", outlined(grey, extended))
        return extended

    def fits(self, chips: Boxes) -> Mask:
        """Section 3.4, which by a slip drops the chips whose aspect ratio is over the limit."""
        is_large = (chips.width >= self.least_width) & (chips.height >= self.least_height)
        fit: Mask = is_large & (chips.width >= self.least_aspect * chips.height)
        return fit

    def _aggregate(self, boxes: Boxes, paths: Paths, eligible: Mask) -> tuple[Ints, Mask]:
        """Each box's group, and whether it has another that is connectable at any distance."""
        usable = eligible[paths.start] & eligible[paths.end] & (paths.start != paths.end)
        a, b, length = paths.start[usable], paths.end[usable], paths.length[usable]
        one, other = boxes[a], boxes[b]
        alike = self.likeness.holds(one, other)
        connected = alike & (length < self.longest_path * np.minimum(one.height, other.height))
        connectable = np.zeros(len(boxes), bool)
        connectable[a[alike]] = connectable[b[alike]] = True
        return linked_groups(len(boxes), a[connected], b[connected]), connectable

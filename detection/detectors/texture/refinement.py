"""Text clean-up and chip refinement (sections 5 and 6)."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from detection.binarizers.valley import ValleyBinarizer
from detection.detectors.boxes import Boxes, Ints, linked_groups
from detection.detectors.texture.strokes import Likeness
from detection.geometry import Box
from detection.pixels import Grey, Mask

# A chip is cleaned with this much round it, in its heights, so that the letters it cuts come out whole.
_ROOM_ACROSS = 0.5
_ROOM_DOWN = 0.25
# In pixels: shorter items are specks, dots and accents.
_SHORTEST_ITEM = 4
# The paper's 10 pixels suit 300 dpi. In small print the limit is this share of the shorter item's height.
_MOST_OFFSET_SHARE = 0.35


@dataclass(frozen=True, slots=True)
class CleanedChip:
    """One of a chip's two outputs: that for dark text, or that for light."""

    chip: Box
    patch: Box
    """The chip and the room round it."""
    mask: Mask
    items: Ints
    """A row of x, y, width and height, in the whole picture, for each blob that could be a letter."""


@dataclass(frozen=True, slots=True)
class Refiner:
    binarizer: ValleyBinarizer = field(default_factory=lambda: ValleyBinarizer(picture_sigma=0.3))
    """It smooths little, or the letters of small print would run together."""
    likeness: Likeness = field(default_factory=Likeness)
    widest_gap: float = 2.0
    """In heights of the shorter item."""
    most_offset: int = 10
    """In pixels, between the tops or between the bottoms of two items."""

    def clean_up(self, grey: Grey, chips: list[Box]) -> list[CleanedChip]:
        """For each chip, its output for dark text and then its output for light text."""
        picture = Box(0, 0, grey.shape[1], grey.shape[0])
        cleaned = []
        for chip in chips:
            room = chip.grown(_ROOM_ACROSS * chip.height, max(_ROOM_DOWN * chip.height, 2))
            patch = room.intersection(picture)
            for mask in self.binarizer.both_polarities(grey[patch.slices]):
                cleaned.append(CleanedChip(chip, patch, mask, _items(mask, patch, room)))
        return cleaned

    def refine(self, cleaned: list[CleanedChip]) -> Boxes:
        """Filter and aggregate the items as if they were strokes, under tighter constraints."""
        if not cleaned:
            return Boxes.of([])
        items = Boxes.sized(np.vstack([each.items for each in cleaned]))
        output = np.repeat(np.arange(len(cleaned)), [len(each.items) for each in cleaned])
        a, b = items.side_by_side(self.widest_gap * items.height, output)
        connected = self._are_connected(items[a], items[b])
        chip_of = linked_groups(len(items), a[connected], b[connected])
        chips = items.merged(chip_of)
        # A lone item counts only if it is long enough to be letters that touch.
        return chips[(np.bincount(chip_of) > 1) | (chips.width > 2 * chips.height)]

    def _are_connected(self, one: Boxes, other: Boxes) -> Mask:
        shorter = np.minimum(one.height, other.height)
        offset = np.minimum(np.abs(one.top - other.top), np.abs(one.bottom - other.bottom))
        is_level = offset <= np.minimum(self.most_offset, _MOST_OFFSET_SHARE * shorter)
        connected: Mask = (
            self.likeness.holds(one, other) & is_level & (one.gap(other) <= self.widest_gap * shorter)
        )
        return connected


def pasted(cleaned: list[CleanedChip], grey: Grey) -> Mask:
    """The items of the outputs, mapped back onto an empty page."""
    page = np.zeros(grey.shape, bool)
    for each in cleaned:
        for item in Boxes.sized(each.items).each():
            page[item.slices] |= each.mask[item.moved(-each.patch.x, -each.patch.y).slices]
    return page


def _items(mask: Mask, patch: Box, room: Box) -> Ints:
    """What runs out of the room is ground; text may well touch the picture's own edge."""
    stats = cv2.connectedComponentsWithStats(mask.view(np.uint8), connectivity=8)[2]
    rows: Ints = stats[1:, :4] + np.array([patch.x, patch.y, 0, 0], np.int32)
    x, y, width, height = rows.T
    is_enclosed = (x > room.x) & (y > room.y) & (x + width < room.right) & (y + height < room.bottom)
    is_item: Mask = is_enclosed & (height >= _SHORTEST_ITEM) & (height < patch.height) & (width < patch.width)
    return rows[is_item]

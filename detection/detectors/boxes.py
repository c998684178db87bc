"""Many boxes at once, and joining them into lines."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from detection.geometry import Box, TextLine
from detection.pixels import Grey, Image, Mask

Ints: TypeAlias = NDArray[Any]

# Recognizers expect this much room round the letters, as shares of their height.
_MARGIN_ACROSS = 0.3
_MARGIN_DOWN = 0.18
# A word of short letters has this share of the rows of one with ascenders and descenders.
_SAME_LINE = 0.55
_OUTLINE_COLOUR = (0, 0, 200)


@dataclass(frozen=True, slots=True)
class Boxes:
    """An array for each side. As in a slice, `right` and `bottom` lie just outside."""

    left: Ints
    top: Ints
    right: Ints
    bottom: Ints

    @classmethod
    def of(cls, boxes: Iterable[Box]) -> "Boxes":
        return cls.sized(np.array(list(boxes), np.int32).reshape(-1, 4))

    @classmethod
    def sized(cls, rows: Ints) -> "Boxes":
        """From rows that begin with x, y, width and height."""
        x, y, width, height = np.ascontiguousarray(rows.T[:4])
        return cls(x, y, x + width, y + height)

    def __len__(self) -> int:
        return len(self.left)

    def __getitem__(self, chosen: Ints | Mask) -> "Boxes":
        return Boxes(self.left[chosen], self.top[chosen], self.right[chosen], self.bottom[chosen])

    @property
    def width(self) -> Ints:
        return np.subtract(self.right, self.left)

    @property
    def height(self) -> Ints:
        return np.subtract(self.bottom, self.top)

    @property
    def area(self) -> Ints:
        return np.multiply(self.width, self.height)

    def each(self) -> list[Box]:
        return [Box(*row) for row in np.column_stack([self.left, self.top, self.width, self.height]).tolist()]

    def shared_rows(self, other: "Boxes") -> Ints:
        return np.subtract(np.minimum(self.bottom, other.bottom), np.maximum(self.top, other.top))

    def shared_area(self, box: Box) -> Ints:
        across = np.minimum(self.right, box.right) - np.maximum(self.left, box.x)
        down = np.minimum(self.bottom, box.bottom) - np.maximum(self.top, box.y)
        shared: Ints = np.maximum(across, 0) * np.maximum(down, 0)
        return shared

    def gap(self, other: "Boxes") -> Ints:
        """The columns between each box and its counterpart; negative where they overlap."""
        return np.subtract(np.maximum(self.left, other.left), np.minimum(self.right, other.right))

    def merged(self, groups: Ints) -> "Boxes":
        """The box round each group; groups are numbered from 0 without gaps."""
        member = np.unique(groups, return_index=True)[1]
        around = self[member]
        np.minimum.at(around.left, groups, self.left)
        np.minimum.at(around.top, groups, self.top)
        np.maximum.at(around.right, groups, self.right)
        np.maximum.at(around.bottom, groups, self.bottom)
        return around

    def side_by_side(self, reach: NDArray[Any], layers: Ints | None = None) -> tuple[Ints, Ints]:
        """The pairs in one layer that share a row, the second starting within the first's reach."""
        if not len(self):
            return self.left, self.left
        # Each box is listed in every band of rows that it crosses, so only its bands need searching.
        band_height = max(int(np.median(self.height)), 4)
        first_band = self.top // band_height
        owner, band = spans(first_band, (self.bottom - 1) // band_height + 1)
        stride = int(self.right.max() + reach.max()) + 1
        origin = (band + (0 if layers is None else layers[owner] * (band.max() + 1))) * stride
        order = np.argsort(origin + self.left[owner], kind="stable")
        owner, band, origin = owner[order], band[order], origin[order]
        ends = (origin + self.left[owner]).searchsorted(origin + (self.right + reach)[owner], side="right")
        here, there = spans(np.arange(1, len(owner) + 1), ends)
        a, b = owner[here], owner[there]
        is_first_meeting = band[here] == np.maximum(first_band[a], first_band[b])
        a, b = a[is_first_meeting], b[is_first_meeting]
        share_a_row = self[a].shared_rows(self[b]) > 0
        return a[share_a_row], b[share_a_row]

    def chained(self, widest_gap: float) -> "Boxes":
        """Joined into lines, across gaps of up to so many heights of the box on the left."""
        a, b = self.side_by_side(widest_gap * self.height)
        in_line = self[a].shared_rows(self[b]) >= _SAME_LINE * np.maximum(self.height[a], self.height[b])
        return self.merged(linked_groups(len(self), a[in_line], b[in_line]))


def spans(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """The numbers of many ranges one after another, and before them which range each came from."""
    lengths = stops - starts
    owner = np.repeat(np.arange(len(starts)), lengths)
    return owner, np.arange(len(owner)) + (stops - lengths.cumsum())[owner]


def linked_groups(count: int, a: Ints, b: Ints) -> Ints:
    """Number the groups that arise when each `a` is linked to its `b`."""
    root = np.arange(count)
    while (apart := root[a] != root[b]).any():
        a, b = root[a[apart]], root[b[apart]]
        np.minimum.at(root, np.maximum(a, b), np.minimum(a, b))
        while not np.array_equal(further := root[root], root):
            root = further
    return (np.cumsum(root == np.arange(count)) - 1)[root]


def with_margin(line: Box) -> Box:
    """A tight box with the room that a recognizer needs. Where it leaves the picture, the line may go on."""
    return line.grown(_MARGIN_ACROSS * line.height + 1, max(_MARGIN_DOWN * line.height, 1.6))


def readable_lines(boxes: Iterable[Box]) -> list[TextLine]:
    """Tight boxes with their margins, in reading order."""
    return [TextLine.upright(with_margin(box)) for box in sorted(boxes, key=lambda box: (box.y, box.x))]


def outlined(image: Image | Grey, boxes: Iterable[Box]) -> Image:
    """The picture, faded, with the boxes drawn on it."""
    drawn = (image if image.ndim == 3 else cv2.cvtColor(image, cv2.COLOR_GRAY2BGR)) // 3 + 170
    for box in boxes:
        cv2.rectangle(drawn, box, _OUTLINE_COLOUR)
    return drawn

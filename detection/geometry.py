"""Upright boxes and tilted lines of text, in pixels."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

Point: TypeAlias = tuple[float, float]


class Box(NamedTuple):
    x: int
    y: int
    width: int
    height: int

    @classmethod
    def between(cls, left: float, top: float, right: float, bottom: float) -> "Box":
        x, y = round(left), round(top)
        return cls(x, y, max(round(right) - x, 0), max(round(bottom) - y, 0))

    @classmethod
    def around(cls, boxes: Iterable["Box"]) -> "Box":
        lefts, tops, rights, bottoms = zip(*((b.x, b.y, b.right, b.bottom) for b in boxes), strict=True)
        return cls.between(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def right(self) -> int:
        return self.x + self.width

    @property
    def bottom(self) -> int:
        return self.y + self.height

    @property
    def area(self) -> int:
        return self.width * self.height

    @property
    def centre(self) -> Point:
        return self.x + self.width / 2, self.y + self.height / 2

    @property
    def slices(self) -> tuple[slice, slice]:
        """Index of this box in a picture that contains it."""
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)

    def intersection(self, other: "Box") -> "Box":
        (x, y, width, height), (other_x, other_y, other_width, other_height) = self, other
        left, top = max(x, other_x), max(y, other_y)
        right, bottom = min(x + width, other_x + other_width), min(y + height, other_y + other_height)
        return Box(left, top, max(right - left, 0), max(bottom - top, 0))

    def share_inside(self, other: "Box") -> float:
        """How much of this box lies in the other, from 0 to 1."""
        # Most pairs that are compared lie on different rows.
        if self.y >= other.y + other.height or other.y >= self.y + self.height:
            return 0.0
        return self.intersection(other).area / max(self.area, 1)

    def iou(self, other: "Box") -> float:
        shared = self.intersection(other).area
        return shared / max(self.area + other.area - shared, 1)

    def grown(self, across: float, down: float) -> "Box":
        return Box.between(self.x - across, self.y - down, self.right + across, self.bottom + down)

    def moved(self, across: float, down: float) -> "Box":
        return Box(round(self.x + across), round(self.y + down), self.width, self.height)

    def scaled(self, factor: float) -> "Box":
        return Box.between(self.x * factor, self.y * factor, self.right * factor, self.bottom * factor)

    def clipped(self, width: int, height: int) -> "Box":
        return self.intersection(Box(0, 0, width, height))


@dataclass(frozen=True, slots=True)
class TextLine:
    """Where one line of text lies. Corners run clockwise from the top left of the text as it is read."""

    corners: tuple[Point, Point, Point, Point]
    score: float = 1.0

    @classmethod
    def upright(cls, box: Box, score: float = 1.0) -> "TextLine":
        return cls(((box.x, box.y), (box.right, box.y), (box.right, box.bottom), (box.x, box.bottom)), score)

    @property
    def box(self) -> Box:
        xs, ys = zip(*self.corners, strict=True)
        return Box.between(min(xs), min(ys), max(xs), max(ys))

    @property
    def length(self) -> float:
        return math.dist(self.corners[0], self.corners[1])

    @property
    def thickness(self) -> float:
        return math.dist(self.corners[0], self.corners[3])

    @property
    def area(self) -> float:
        return self.length * self.thickness

    @property
    def is_upright(self) -> bool:
        (left, top), (right, top_right) = self.corners[:2]
        return top == top_right and left < right

    def transformed(self, scale: float = 1.0, across: float = 0.0, down: float = 0.0) -> "TextLine":
        """Scaled about the origin, then moved."""
        a, b, c, d = ((x * scale + across, y * scale + down) for x, y in self.corners)
        return TextLine((a, b, c, d), self.score)

    def turned(self, quarters: int) -> "TextLine":
        """The same patch, read in a direction that many quarter turns further clockwise."""
        a, b, c, d = (self.corners[(index + quarters) % 4] for index in range(4))
        return TextLine((a, b, c, d), self.score)

"""Where a number lies in a picture, and the views that are cut around it."""

import math
from dataclasses import dataclass

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Image


@dataclass(frozen=True, slots=True)
class Pose:
    """A rectangle by its centre, turned clockwise by `lean` radians."""

    x: float
    y: float
    width: float
    height: float
    lean: float = 0.0

    @classmethod
    def of(cls, box: Box) -> "Pose":
        return cls(*box.centre, box.width, box.height)

    @property
    def box(self) -> Box:
        cos, sin = abs(math.cos(self.lean)) / 2, abs(math.sin(self.lean)) / 2
        across, down = cos * self.width + sin * self.height, sin * self.width + cos * self.height
        return Box.between(self.x - across, self.y - down, self.x + across, self.y + down)

    def at(self, across: float, down: float) -> tuple[float, float]:
        """The point that many widths across and heights down from the centre."""
        x, y, cos, sin = across * self.width, down * self.height, math.cos(self.lean), math.sin(self.lean)
        return self.x + x * cos - y * sin, self.y + x * sin + y * cos

    def padded(self, across: float, down: float) -> "Pose":
        """With a margin on every side, in heights."""
        width, height = self.width + 2 * across * self.height, self.height * (1 + 2 * down)
        return Pose(self.x, self.y, width, height, self.lean)

    def transformed(self, scale: float = 1.0, across: float = 0.0, down: float = 0.0) -> "Pose":
        """Scaled about the origin, then moved."""
        x, y = self.x * scale + across, self.y * scale + down
        return Pose(x, y, self.width * scale, self.height * scale, self.lean)

    def distance(self, other: "Pose") -> float:
        """Between the centres, in heights of the taller."""
        return math.hypot(self.x - other.x, self.y - other.y) / max(self.height, other.height)

    def growth(self, other: "Pose") -> float:
        """The taller one's height over the shorter one's."""
        return max(self.height / other.height, other.height / self.height)

    def cut(self, image: Image, width: int, height: int) -> Image:
        """The rectangle's pixels, upright and at the size given."""
        # Warping does not smooth, so a large rectangle is sampled finely and then averaged.
        fineness = min(max(round(self.height / height), 1), 4)
        columns, rows = width * fineness, height * fineness
        origin = np.array(self.at(0.5 / columns - 0.5, 0.5 / rows - 0.5)) - 0.5
        cos, sin, across, down = (
            math.cos(self.lean),
            math.sin(self.lean),
            self.width / columns,
            self.height / rows,
        )
        to_image = np.array([[cos * across, -sin * down, origin[0]], [sin * across, cos * down, origin[1]]])
        flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
        fine = cv2.warpAffine(image, to_image, (columns, rows), flags=flags, borderMode=cv2.BORDER_REPLICATE)
        return cv2.resize(fine, (width, height), interpolation=cv2.INTER_AREA) if fineness > 1 else fine

"""Telling the marks between a ticker's items from its words, by shape and colour."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Floats, Grey, Image
from indexer.tracking.ticker.thresholds import ITEMS


@dataclass(frozen=True, eq=False)
class Word:
    """Ink between two spaces."""

    picture: Image
    left: int
    right: int
    top: int
    baseline: int

    @cached_property
    def ink(self) -> Grey:
        """What differs from the band just beside it."""
        pixels = self.picture[:, self.left : self.right]
        beside = self.picture[
            :, self.left - 2 if self.left > 1 else min(self.right, self.picture.shape[1] - 1)
        ]
        distance = cv2.absdiff(pixels, cv2.repeat(beside[:, None], 1, pixels.shape[1]))
        contrast = strongest_channel(distance)
        ink: Grey = (contrast > 0.5 * contrast[self.top : self.baseline].max()).view(np.uint8)
        return ink

    @cached_property
    def tint(self) -> Floats:
        """Black, white and grey have none, so that an outline does not change it."""
        colour = np.array(cv2.mean(self.picture[:, self.left : self.right], self.ink)[:3])
        tint: Floats = colour - colour.mean()
        return tint

    def has_colour_of(self, other: "Word") -> bool:
        difference = self.tint - other.tint
        return bool(difference @ difference < ITEMS.other_colour**2)


def strongest_channel(picture: Image) -> Grey:
    blue, green, red = cv2.split(picture)
    return cv2.max(cv2.max(blue, green), red)


def is_separator(word: Word, neighbours: Sequence[Word], spaces_around: float) -> bool:
    """Bullets, squares, diamonds, arrowheads, bars and logos; and a dash or slash with room around it."""
    size = word.baseline - word.top
    if word.right - word.left > ITEMS.widest_separator * size or not word.ink.any():
        return False
    box = Box(*cv2.boundingRect(word.ink))
    above, below = (word.top - box.y) / size, (box.bottom - word.baseline) / size
    if box.width <= ITEMS.widest_bullet * size and spaces_around > 1.6:
        return True
    if size < ITEMS.least_sharp_size and spaces_around < ITEMS.widest_bullet:
        return False
    if min(above, below) > ITEMS.sticking_out and cv2.countNonZero(word.ink) > 0.4 * box.area:
        return True
    if _points_up_or_down(word.ink, box):
        return False
    if _is_solid(word.ink):
        is_bar = (
            box.height > size
            and below > ITEMS.sticking_out / 2
            and box.bottom > word.baseline + 1
            and box.width < 0.3 * size
        )
        is_bullet = 0.55 < box.width / box.height < ITEMS.widest_bullet and box.y < word.baseline - 0.4 * size
        if is_bar or is_bullet:
            return True
    is_odd = len(neighbours) == 2 and not any(word.has_colour_of(other) for other in neighbours)
    return is_odd and box.width <= ITEMS.widest_bullet * size


def changes_colour(before: Sequence[Word], after: Sequence[Word]) -> bool:
    before, after = before[-ITEMS.words_of_one_colour :], after[: ITEMS.words_of_one_colour]
    if min(len(before), len(after)) < ITEMS.words_of_one_colour or before[-1].has_colour_of(after[0]):
        return False
    return all(word.has_colour_of(side[0]) for side in (before, after) for word in side[1:])


def _is_solid(ink: Grey) -> bool:
    """One piece with no holes that fills its convex hull, as no letter but I and l does."""
    outline, *others = cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]
    slack = 0.15 * cv2.arcLength(outline, closed=True)  # Slanting sides are stairs of pixels.
    return not others and cv2.contourArea(outline) + slack >= 0.92 * cv2.contourArea(cv2.convexHull(outline))


def _points_up_or_down(ink: Grey, box: Box) -> bool:
    """Such a triangle belongs to a share price."""
    moments = cv2.moments(ink, binaryImage=True)
    across = abs(moments["m10"] / moments["m00"] + 0.5 - box.centre[0]) / box.width
    down = abs(moments["m01"] / moments["m00"] + 0.5 - box.centre[1]) / box.height
    return down > max(0.11, 2 * across)

"""What a number is printed on: its colour, and whether it is shaped like a shirt, a plate or a page."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import cv2
import numpy as np

from detection.digits.pose import Pose
from detection.geometry import Box
from detection.pixels import Floats, Grey, Image
from indexer.decoding.frame import Frame
from indexer.tracking.jersey.views import view_of

# The number is looked at this tall, in the middle of a square of this side.
_UNIT, _SIDE = 12, 108
_MIDDLE = _SIDE // 2
# Distance in Lab within which a colour is the cloth's. Lightness counts less, because folds cast shade.
_SAME_COLOUR, _LIGHTNESS_WEIGHT = 20.0, 0.45


class Shape(Enum):
    FIGURE = auto()
    """A torso with a head on it."""
    PLATE = auto()
    """A low rectangle or band, as behind a score."""
    PAGE = auto()
    """One colour as far as was looked."""
    UNCLEAR = auto()


@dataclass(frozen=True, slots=True)
class Cloth:
    colour: str
    """As `#rrggbb`."""
    contrast: float
    """How far the number's ink is from the colour, in Lab."""
    shape: Shape


def cloth_around(frame: Frame, pose: Pose) -> Cloth:
    side = pose.height * _SIDE / _UNIT
    picture = view_of(frame, Pose(pose.x, pose.y, side, side, pose.lean), _SIDE)
    half = min(pose.width / pose.height, 2.0) * _UNIT / 2
    number = Box.between(_MIDDLE - half, _MIDDLE - _UNIT / 2, _MIDDLE + half, _MIDDLE + _UNIT / 2)
    rim = np.zeros((_SIDE, _SIDE), bool)
    rim[number.grown(3, 3).slices] = True
    rim[number.grown(1, 1).slices] = False
    lab = cv2.cvtColor(picture, cv2.COLOR_BGR2Lab) * np.array([_LIGHTNESS_WEIGHT, 1, 1], np.float32)
    distances = np.linalg.norm(lab - _commonest(lab[rim]), axis=2)
    is_cloth = distances < _SAME_COLOUR
    # Folds and outlines darken the cloth, so its own colour is at the light end of what is seen.
    near = number.grown(_UNIT / 2, _UNIT / 2).slices
    blue, green, red = np.percentile(picture[near][is_cloth[near]], 70, axis=0).astype(int)
    contrast = float(np.percentile(distances[number.slices], 85))
    is_cloth[number.grown(1, 1).slices] = True
    return Cloth(f"#{red:02x}{green:02x}{blue:02x}", contrast, _shape(is_cloth.view(np.uint8), lab, number))


def colour_distance(one: str, other: str) -> float:
    """Between two `#rrggbb`, in units of what still counts as one cloth."""
    pair = np.frombuffer(bytes.fromhex(one[1:] + other[1:]), np.uint8).reshape(1, 2, 3)
    first, second = cv2.cvtColor(pair, cv2.COLOR_RGB2Lab)[0] * np.array([_LIGHTNESS_WEIGHT, 1, 1])
    return float(np.linalg.norm(first - second)) / _SAME_COLOUR


def typical_colour(colours: Sequence[str]) -> str:
    return min(colours, key=lambda colour: sum(colour_distance(colour, other) for other in colours))


def _commonest(colours: Floats) -> Floats:
    near = np.linalg.norm(colours[::3, None] - colours[None], axis=2) < _SAME_COLOUR / 2
    commonest: Floats = colours[::3][near.sum(axis=1).argmax()]
    return commonest


def _shape(is_cloth: Grey, lab: Image, number: Box) -> Shape:
    _, labels = cv2.connectedComponents(
        cv2.morphologyEx(is_cloth, cv2.MORPH_OPEN, np.ones((2, 2), np.uint8)), connectivity=4
    )
    piece = (labels == labels[_MIDDLE, _MIDDLE]).view(np.uint8)
    outline = max(cv2.findContours(piece, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0], key=cv2.contourArea)
    box, area = Box(*cv2.boundingRect(outline)), cv2.contourArea(outline)
    if piece.mean() > 0.9:
        return Shape.PAGE
    # Near a number on a band, some rows are cloth all the way across and others are none.
    rows = is_cloth[number.y - _UNIT : number.bottom + _UNIT].mean(axis=1)
    if rows.max() > 0.85 and rows.min() < 0.08:
        return Shape.PLATE
    _, (width, height), _ = cv2.minAreaRect(outline)
    if area > 0.9 * width * height:
        return Shape.PLATE if box.height < max(box.width, 2 * _UNIT) else Shape.UNCLEAR
    is_convex = area > 0.95 * cv2.contourArea(cv2.convexHull(outline))
    is_figure = not is_convex and _is_torso(piece, box, number) and _has_head(piece, lab, box)
    return Shape.FIGURE if is_figure else Shape.UNCLEAR


def _is_torso(piece: Grey, box: Box, number: Box) -> bool:
    """Whether the piece ends on both sides and on top, is upright, and has the number amid its chest."""
    left, right = np.flatnonzero(piece[_MIDDLE])[[0, -1]].tolist()
    is_bounded = box.x > 0 and box.right < _SIDE and box.y > 0
    is_upright = box.height > max(2 * _UNIT, 0.8 * (right - left))
    is_central = abs((left + right) / 2 - _MIDDLE) < (right - left) / 5
    chest = Box.between(number.x - 2, number.y - 2, number.right + 2, number.bottom + _UNIT / 2)
    return is_bounded and is_upright and is_central and float(piece[chest.slices].mean()) > 0.9


def _has_head(torso: Grey, lab: Image, box: Box) -> bool:
    """Whether something about a third as wide stands on the torso, unlike what is to either side of it."""
    left, right = np.flatnonzero(torso[_MIDDLE])[[0, -1]].tolist()
    third = max(min(right - left, box.height) // 3, 3)
    rows = lab[max(box.y - third, 0) : max(box.y - third // 4, 1)].mean(axis=0, keepdims=True)
    strip = cv2.blur(rows, (max(third // 2, 1), 1))[0]
    middles = np.arange(_MIDDLE - third // 2, _MIDDLE + third // 2 + 1)
    head, before, after = (strip[np.clip(middles + step, 0, _SIDE - 1)] for step in (0, -third, third))
    standing_out = np.minimum(np.linalg.norm(head - before, axis=1), np.linalg.norm(head - after, axis=1))
    return bool(standing_out.max() > _SAME_COLOUR / 2)

"""What a number is printed on: its colour, and whether it is shaped like a shirt, a plate or a page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto

import cv2
import numpy as np

from detection.digits.pose import Pose
from detection.geometry import Box
from detection.pixels import Floats, Grey, Image, Mask
from indexer.decoding.frame import Frame
from indexer.tracking.jersey.colour import (
    commonest,
    distances,
    hex_colour,
    light_gains,
    stripe_colour,
    torso_colour,
    typical_colour,
    weighted_lab,
)
from indexer.tracking.jersey.readers import view_of
from indexer.tracking.jersey.thresholds import JERSEYS
from storage.colours import colour_name

# The number is looked at this tall, in the middle of a square of this side.
_UNIT, _SIDE = 12, 108
_MIDDLE = _SIDE // 2
# Pixels. In a smaller picture, white things are mixed with the colours around them.
_SCENE_WIDTH = 160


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
    """Of the shirt, as `#rrggbb`."""
    shape: Shape
    spread: float
    """The share of cloth far to the left or the right, whichever is more. A shirt ends before that."""
    stripes: str | None
    """The colour of the stripes below the number, if the shirt is white and has any."""


def cloth_around(frame: Frame, pose: Pose) -> Cloth:
    scene = frame.colour(scale=_SCENE_WIDTH / frame.bounds.width)
    cloth = cloth_in(_surroundings(frame, pose), pose.width / pose.height, scene)
    # Below the picture its last row is repeated, which looks like stripes.
    return cloth if pose.at(0, 1)[1] <= frame.bounds.bottom else replace(cloth, stripes=None)


def shape_around(frame: Frame, pose: Pose) -> Shape:
    """As `cloth_around` gives it, in half the time."""
    lab, number = weighted_lab(_surroundings(frame, pose)), _number_box(pose.width / pose.height)
    return _shape(_from_panel(lab, number) < JERSEYS.same_colour, lab, number)


def cloth_in(picture: Image, aspect: float, scene: Image) -> Cloth:
    lab, number = weighted_lab(picture), _number_box(aspect)
    is_cloth = _from_panel(lab, number) < JERSEYS.same_colour
    waist = Box(_MIDDLE - _UNIT // 2, number.bottom + _UNIT // 2, _UNIT, _UNIT // 2)
    torso = _mask(Box.around([number.grown(_UNIT / 3, _UNIT / 2), waist])) & ~_mask(number.grown(1, 1))
    gains = light_gains(scene)
    colour = hex_colour(gains * torso_colour(picture, lab, is_cloth, torso, _mask(waist)))
    hem = waist.grown(_UNIT / 3, 0).moved(0, -_UNIT / 6)
    stripes = stripe_colour(picture[hem.slices], gains) if colour_name(colour) == "white" else None
    rows = is_cloth[number.y : number.bottom]
    return Cloth(
        colour,
        _shape(is_cloth, lab, number),
        float(max(rows[:, : 2 * _UNIT].mean(), rows[:, -2 * _UNIT :].mean())),
        None if stripes is None else hex_colour(stripes),
    )


def shirt_colour(cloths: Sequence[Cloth]) -> str:
    """A shirt striped in white and a colour is known by that colour, though only sharp frames show it."""
    stripes = [each.stripes for each in cloths if each.stripes]
    is_striped = len(stripes) >= max(len(cloths) / 3, 2)
    return typical_colour(stripes if is_striped else [each.colour for each in cloths])


def _surroundings(frame: Frame, pose: Pose) -> Image:
    side = pose.height * _SIDE / _UNIT
    return view_of(frame, Pose(pose.x, pose.y, side, side, pose.lean), _SIDE, _SIDE)


def _number_box(aspect: float) -> Box:
    half = min(aspect, 2.0) * _UNIT / 2
    return Box.between(_MIDDLE - half, _MIDDLE - _UNIT / 2, _MIDDLE + half, _MIDDLE + _UNIT / 2)


def _from_panel(lab: Floats, number: Box) -> Floats:
    """How far each pixel's colour is from that of the cloth just around the number."""
    return distances(lab, commonest(lab[_mask(number.grown(3, 3)) & ~_mask(number.grown(1, 1))]))


def _mask(box: Box) -> Mask:
    mask = np.zeros((_SIDE, _SIDE), bool)
    mask[box.slices] = True
    return mask


def _shape(panel: Mask, lab: Floats, number: Box) -> Shape:
    is_cloth = (panel | _mask(number.grown(1, 1))).view(np.uint8)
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


def _has_head(torso: Grey, lab: Floats, box: Box) -> bool:
    """Whether something about a third as wide stands on the torso, unlike what is to either side of it."""
    left, right = np.flatnonzero(torso[_MIDDLE])[[0, -1]].tolist()
    third = max(min(right - left, box.height) // 3, 3)
    rows = lab[max(box.y - third, 0) : max(box.y - third // 4, 1)].mean(axis=0, keepdims=True)
    strip = cv2.blur(rows, (max(third // 2, 1), 1))[0]
    middles = np.arange(_MIDDLE - third // 2, _MIDDLE + third // 2 + 1)
    head, before, after = (strip[np.clip(middles + step, 0, _SIDE - 1)] for step in (0, -third, third))
    standing_out = np.minimum(np.linalg.norm(head - before, axis=1), np.linalg.norm(head - after, axis=1))
    return bool(standing_out.max() > JERSEYS.same_colour / 2)

"""The colour of a shirt, from the torso around its number."""

import colorsys
from collections.abc import Sequence

import cv2
import numpy as np

from detection.pixels import Floats, Image, Mask
from indexer.tracking.jersey.thresholds import JERSEYS

# Lightness counts less than hue, because folds cast shade.
_WEIGHTS = np.array([0.45, 1, 1], np.float32)
# A scene may hold nothing white, so its light is corrected no further than this.
_MOST_GAIN = 1.25
# Levels by which a blurred stripe is darker than its neighbours, and is off grey. Folds are grey.
_STRIPE_DEPTH, _STRIPE_CHROMA = 10, 40


def weighted_lab(picture: Image) -> Floats:
    """In this space, `JERSEYS.same_colour` is the distance within one cloth."""
    weighted: Floats = cv2.cvtColor(picture, cv2.COLOR_BGR2Lab) * _WEIGHTS
    return weighted


def commonest(colours: Floats) -> Floats:
    """Of rows of `weighted_lab`."""
    some = colours[:: len(colours) // 60 + 1]
    near = np.linalg.norm(some[:, None] - colours[None], axis=2) < JERSEYS.same_colour / 2
    colour: Floats = some[near.sum(axis=1).argmax()]
    return colour


def distances(lab: Floats, colour: Floats) -> Floats:
    difference = lab - colour
    lengths: Floats = np.sqrt(np.einsum("...i,...i", difference, difference))
    return lengths


def torso_colour(picture: Image, lab: Floats, panel: Mask, torso: Mask, waist: Mask) -> Floats:
    """As blue, green and red. `panel` is the cloth under the number, which may be only a patch.

    Another colour is the shirt's if it covers more of the torso, and most of the waist below the number.
    """
    other = distances(lab, commonest(lab[waist])) < JERSEYS.same_colour
    is_patch = other[waist].mean() > 0.5 and (other & ~panel)[torso].sum() > panel[torso].sum()
    # Folds and outlines darken the cloth, so its own colour is at the light end of what is seen.
    colour: Floats = np.percentile(picture[torso & (other if is_patch else panel)], 70, axis=0)
    return colour


def stripe_colour(band: Image) -> Floats | None:
    """Of the dark upright stripes across a band of a light shirt, if it has two or more that are coloured."""
    columns = cv2.resize(band, (band.shape[1], 1), interpolation=cv2.INTER_AREA)[0].astype(np.float32)
    levels = columns.min(axis=1)
    # How far each column lies below the lightest ones on both sides. The ground beside a shirt has one side.
    depths = np.minimum(np.maximum.accumulate(levels), np.maximum.accumulate(levels[::-1])[::-1]) - levels
    is_trough = (depths >= np.roll(depths, 1)) & (depths > np.roll(depths, -1)) & (depths > _STRIPE_DEPTH)
    if is_trough.sum() < 2:
        return None
    colour: Floats = columns[depths.argmax()]
    return colour if np.ptp(colour) > _STRIPE_CHROMA else None


def under_white_light(colour: Floats, scene: Image) -> str:
    """As `#rrggbb`. The brightest part of a scene is taken for white."""
    pixels = scene.reshape(-1, 3)
    levels = pixels.min(axis=1)
    white = pixels[levels >= np.percentile(levels, 98)].mean(axis=0) + 1
    gains = np.clip(235 / white, 1, _MOST_GAIN)
    return "#" + bytes((colour * gains).clip(0, 255).astype(np.uint8)[::-1]).hex()


def is_skin(colour: str) -> bool:
    """Whether `#rrggbb` is a dull orange, as faces and hands are. Eyes and ears pass for digits."""
    hue, saturation, value = colorsys.rgb_to_hsv(*bytes.fromhex(colour[1:]))
    return 5 < 360 * hue < 38 and 0.2 < saturation < 0.62 and value > 70


def colour_distance(one: str, other: str) -> float:
    """Between two `#rrggbb`, in units of what still counts as one cloth."""
    pair = np.frombuffer(bytes.fromhex(one[1:] + other[1:]), np.uint8).reshape(1, 2, 3)
    first, second = weighted_lab(cv2.cvtColor(pair, cv2.COLOR_RGB2BGR))[0]
    return float(distances(first, second)) / JERSEYS.same_colour


def typical_colour(colours: Sequence[str]) -> str:
    return min(colours, key=lambda colour: sum(colour_distance(colour, other) for other in colours))

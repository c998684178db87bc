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
_STRIPE_DEPTH, _STRIPE_CHROMA = 6, 25
# Share of the lightest level that the cloth between stripes reaches.
_STRIPE_FLANK = 0.8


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


def stripe_colour(band: Image, gains: Floats) -> Floats | None:
    """Of the upright stripes across a band of a white shirt, if it has two or more of one colour."""
    columns = cv2.resize(band, (band.shape[1], 1), interpolation=cv2.INTER_AREA)[0].astype(np.float32)
    levels = columns.min(axis=1)
    # A stripe has the shirt's white on both sides, unlike an arm or the ground beside it.
    flanks = np.minimum(np.maximum.accumulate(levels), np.maximum.accumulate(levels[::-1])[::-1])
    depths = (flanks - levels) * (flanks > _STRIPE_FLANK * levels.max())
    is_trough = (depths >= np.roll(depths, 1)) & (depths > np.roll(depths, -1)) & (depths > _STRIPE_DEPTH)
    troughs = columns[is_trough] * gains
    if len(troughs) < 2 or np.ptp(troughs.argmax(axis=1)) or np.ptp(troughs, axis=1).min() < _STRIPE_CHROMA:
        return None
    # Blur has mixed the stripes with the white between them.
    colour: Floats = troughs[depths[is_trough].argmax()]
    return colour - float(colour.min()) / 2


def light_gains(scene: Image) -> Floats:
    """For blue, green and red, that turn the brightest part of a scene white."""
    pixels = scene.reshape(-1, 3)
    levels = pixels.min(axis=1)
    white = pixels[levels >= np.percentile(levels, 98)].mean(axis=0) + 1
    # Tint and exposure are bounded apart, or a dim scene would keep its tint.
    tint = np.minimum(white.max() / white, _MOST_GAIN)
    gains: Floats = tint * np.clip(235 / white.max(), 1, _MOST_GAIN)
    return gains


def hex_colour(colour: Floats) -> str:
    return "#" + bytes(colour.clip(0, 255).astype(np.uint8)[::-1]).hex()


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

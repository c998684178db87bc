"""Colours, backgrounds, and marks that have a digit's size and contrast but are none."""

import math
from itertools import pairwise
from random import Random
from typing import TypeAlias

import cv2
import numpy as np

from detection.pixels import Floats, Grey, Image

Colour: TypeAlias = tuple[int, ...]
_LUMA = (0.114, 0.587, 0.299)


def any_colour(random: Random) -> Colour:
    kind = random.random()
    if kind < 0.45:
        level = random.uniform(190, 250) if kind < 0.27 else random.uniform(10, 60)
        return tuple(int(min(max(level + random.gauss(0, 9), 0), 255)) for _ in range(3))
    return tuple(random.randrange(256) for _ in range(3))


def standing_out(random: Random, ground: Colour, least: float = 55) -> Colour:
    while True:
        colour = any_colour(random)
        if abs(sum(share * (a - b) for share, a, b in zip(_LUMA, colour, ground, strict=True))) >= least:
            return colour


def clutter(random: Random, side: int = 512) -> Image:
    """Overlapping blots, limbs, rings and stripes of all sizes, like a crowd or a tangle of players."""
    picture = np.full((side, side, 3), any_colour(random), np.uint8)
    palette = [any_colour(random) for _ in range(random.randint(3, 12))]
    largest = random.choice([25, 50, 90])
    for _ in range(int(2.5 * side**2 / largest**2) + 150):
        x, y, colour = random.randrange(side), random.randrange(side), random.choice(palette)
        size, kind = int(3 + largest * random.random() ** 2), random.random()
        dx, dy = int(random.gauss(0, size * 0.7)), int(random.gauss(0, size))
        if kind < 0.35:
            axes = size // 2 + 1, int(size * random.uniform(0.15, 0.5)) + 1
            cv2.ellipse(picture, (x, y), axes, random.uniform(0, 180), 0, 360, colour, -1)
        elif kind < 0.7:
            cv2.line(picture, (x, y), (x + dx, y + dy), colour, int(size * random.uniform(0.05, 0.5)) + 1)
        elif kind < 0.92:
            corners = [(x + random.gauss(0, size / 2), y + random.gauss(0, size / 2)) for _ in range(5)]
            cv2.fillPoly(picture, [np.array(corners, np.int32)], colour)
        else:
            gap = random.randint(6, 16)
            for left in range(x, x + gap * random.randint(3, 7), gap):
                cv2.line(picture, (left, y), (left + dx // 3, y + 2 * size), colour, gap // 2)
    return picture


def texture(random: Random, side: int = 512) -> Image:
    """Noise at several scales, cut into patches: foliage, grass, water, creased cloth."""
    noise = np.random.default_rng(random.getrandbits(32))
    field: Floats = np.zeros((side, side), np.float32)
    stretch, roughness = random.uniform(0.4, 1.1), random.uniform(0.3, 1.1)
    for cells in (8, 16, 32, 64, 128):
        coarse = noise.standard_normal((round(cells * stretch), cells), dtype=np.float32)
        field += cv2.resize(coarse, (side, side), interpolation=cv2.INTER_CUBIC) / cells**roughness
    field /= field.std()
    if random.random() < 0.35:
        field = 1.6 - 4 * np.abs(field)
    share = (0.5 + 0.5 * np.tanh((field - random.uniform(0, 1)) * random.uniform(0.5, 3)))[..., None]
    ground = any_colour(random)
    blended = np.array(ground) * (1 - share) + np.array(standing_out(random, ground)) * share
    picture: Image = blended.astype(np.uint8)
    return picture


def draw_figure(random: Random, picture: Image, x: float, y: float, height: float) -> None:
    """A distant player, centred on the point."""
    shirt, shorts, skin = (any_colour(random) for _ in range(3))
    if random.random() < 0.5:
        shorts = shirt

    def limb(start: complex, angle: float, length: float, colour: Colour, width: float) -> complex:
        end = start + length * height * complex(math.sin(angle), math.cos(angle))
        a, b = ((round(point.real), round(point.imag)) for point in (start, end))
        cv2.line(picture, a, b, colour, max(round(width * height), 1))
        return end

    hip, bend = complex(x, y + 0.03 * height), math.pi + random.gauss(0, 0.3)
    for _ in range(2):
        knee = limb(hip, random.gauss(0, 0.45), 0.23, shorts, 0.1)
        limb(knee, random.gauss(0, 0.5), 0.23, random.choice([shirt, skin]), 0.06)
    neck = limb(hip, bend, 0.3, shirt, random.uniform(0.13, 0.24))
    for _ in range(2):
        limb(limb(neck, random.gauss(0, 0.9), 0.17, shirt, 0.07), random.gauss(0, 1), 0.15, skin, 0.05)
    limb(neck - 0.14j * height, bend, 0.02, skin, 0.11)


def crowd(random: Random, side: int = 512) -> Image:
    picture = np.full((side, side, 3), any_colour(random), np.uint8)
    height = random.choice([50, 110, 220])
    for _ in range(round(random.uniform(0.7, 4) * (side / height) ** 2)):
        draw_figure(random, picture, random.randrange(side), random.randrange(side), height)
    return picture


def mark(random: Random, side: int, height: int) -> Grey:
    """The ink of a blot, a wedge, a crease or a scribble, in the middle of a square."""
    ink, kind = np.zeros((side, side), np.uint8), random.random()
    if kind < 0.15:
        axes = round(height * random.uniform(0.2, 0.55)), height // 2
        cv2.ellipse(ink, (side // 2, side // 2), axes, 0, 0, 360, 255, -1)
        return ink
    count = random.randint(3, 6)
    wobble = random.uniform(0.06, 0.4) * height
    points = np.array([(random.gauss(0, wobble), random.uniform(-0.5, 0.5) * height) for _ in range(count)])
    points[:2, 1] = -height / 2, height / 2
    if kind < 0.55:
        cv2.fillPoly(ink, [(points + side / 2).astype(np.int32)], 255)
    elif kind < 0.8:
        # A digit's strokes are even and end at its height. A crease is a hairline, or runs on.
        points = points[points[:, 1].argsort()] * (0.5, random.choice([1, 1.5, 2.5]))
        width = random.randint(1, 2) if points[-1, 1] < 0.6 * height else random.randint(1, 9)
        cv2.polylines(ink, [(points + side / 2).astype(np.int32)], False, 255, width)
    else:
        corners = (points + side / 2).astype(int).tolist()
        for start, end in pairwise(corners):
            cv2.line(ink, start, end, 255, random.randint(1, 13))
    return ink

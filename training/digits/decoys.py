"""Colours, and backgrounds full of things that are no digits."""

import importlib.util
import math
from pathlib import Path
from random import Random
from typing import TypeAlias

import cv2
import numpy as np

from detection.pixels import Floats, Image

Colour: TypeAlias = tuple[int, ...]
_LUMA = (0.114, 0.587, 0.299)
_PHOTOGRAPHS = (
    "astronaut.png", "astronaut.png", "brick.png", "camera.png", "camera.png", "chelsea.png", "coffee.png",
    "grass.png", "gravel.png", "motorcycle_left.png", "motorcycle_right.png", "rocket.jpg",
)  # fmt: skip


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


def photographs() -> list[Image]:
    """The public-domain and CC0 sample pictures in scikit-image that hold no writing."""
    package = importlib.util.find_spec("skimage")
    if package is None or package.origin is None:
        raise SystemExit("the training needs scikit-image's sample pictures: see docs/jerseys.md")
    folder = Path(package.origin).parent / "data"
    return [np.asarray(cv2.imread(str(folder / name))) for name in _PHOTOGRAPHS]


def detail(random: Random, photograph: Image, side: int = 512) -> Image:
    """The photograph turned, enlarged and perhaps mirrored."""
    centre = photograph.shape[1] * random.uniform(0.3, 0.7), len(photograph) * random.uniform(0.3, 0.7)
    turn = cv2.getRotationMatrix2D(
        centre, random.choice([0, 90, random.uniform(0, 360)]), random.uniform(0.7, 2.5)
    )
    turn[:, 2] = turn[:, 2] + (side / 2 - np.array(centre))
    picture = cv2.warpAffine(photograph, turn, (side, side), borderMode=cv2.BORDER_REFLECT)
    return cv2.flip(picture, 1) if random.random() < 0.5 else picture

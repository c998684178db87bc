"""Marks that have a digit's size and contrast but are none. Each is drawn in the middle of a square."""

import math
from itertools import pairwise
from random import Random

import cv2
import numpy as np

from detection.pixels import Floats, Grey


def any_mark(random: Random, side: int, height: int) -> Grey:
    ink = np.zeros((side, side), np.uint8)
    kinds = _blot, _wedge, _crease, _scribble, _doorway, _crest, _arrow, _limbs, _bars
    random.choices(kinds, (2, 5, 4, 3, 4, 2, 2, 5, 2))[0](random, _Pen(ink, height, random.choice([-1, 1])))
    return ink


class _Pen:
    """Takes points and widths in heights of the mark, from the middle."""

    def __init__(self, ink: Grey, height: int, mirror: int) -> None:
        self._ink, self._height, self._mirror = ink, height, mirror

    def fill(self, points: Floats | list[tuple[float, float]], level: int = 255) -> None:
        cv2.fillPoly(self._ink, [self._pixels(points)], level)

    def stroke(self, points: Floats | list[tuple[float, float]], width: float, level: int = 255) -> None:
        cv2.polylines(self._ink, [self._pixels(points)], False, level, max(round(width * self._height), 1))

    def _pixels(self, points: Floats | list[tuple[float, float]]) -> Floats:
        return (np.array(points) * (self._mirror, 1) * self._height + len(self._ink) / 2).astype(np.int32)


def _scatter(random: Random) -> Floats:
    wobble = random.uniform(0.06, 0.4)
    points = np.array(
        [(random.gauss(0, wobble), random.uniform(-0.5, 0.5)) for _ in range(random.randint(3, 6))]
    )
    points[:2, 1] = -0.5, 0.5
    return points


def _oval(width: float) -> Floats:
    angles = np.linspace(0, math.tau, 20)
    return np.column_stack([width * np.cos(angles), 0.5 * np.sin(angles)])


def _blot(random: Random, pen: _Pen) -> None:
    pen.fill(_oval(random.uniform(0.2, 0.55)))


def _wedge(random: Random, pen: _Pen) -> None:
    pen.fill(_scatter(random))


def _crease(random: Random, pen: _Pen) -> None:
    """A digit's strokes are even and end at its height. A crease is a hairline, or runs on."""
    points, length = _scatter(random), random.choice([1, 1.5, 2.5])
    pen.stroke(
        points[points[:, 1].argsort()] * (0.5, length), random.uniform(0.02, 0.06 if length == 1 else 0.25)
    )


def _scribble(random: Random, pen: _Pen) -> None:
    for start, end in pairwise(_scatter(random).tolist()):
        pen.stroke([start, end], random.uniform(0.03, 0.36))


def _doorway(random: Random, pen: _Pen) -> None:
    """Like a 7 or a 0, but its posts are upright and unequal, and its lintel or its floor runs on."""
    half = random.uniform(0.15, 0.4)
    lintel, post, other_post = (random.uniform(0.02, 0.22) for _ in range(3))
    left = -half - random.choice([0, 0.5, 1.5])
    pen.fill([(left, -0.5), (half, -0.5), (half, lintel - 0.5), (left, lintel - 0.5)])
    pen.fill([(half, -0.5), (half, 0.5), (half - post, 0.5), (half - post, -0.5)])
    pen.stroke([(-half, -0.5), (-half, 0.5)], other_post, random.randint(40, 255))
    if random.random() < 0.6:
        pen.stroke([(-2, 0.52), (2, 0.52)], random.uniform(0.02, 0.2), random.randint(60, 255))


def _crest(random: Random, pen: _Pen) -> None:
    half = random.uniform(0.35, 0.5)
    shield = np.array(
        [(0, -0.5), (half, -0.42), (half, 0.15), (0, 0.5), (-half, 0.15), (-half, -0.42), (0, -0.5)]
    )
    outline = random.choice([shield, _oval(half)])
    pen.fill(outline, random.choice([0, 120, 255]))
    for _ in range(random.randint(2, 5)):
        pen.stroke(_scatter(random) * 0.55, random.uniform(0.03, 0.12), random.choice([0, 140, 255]))
    pen.stroke(outline, random.uniform(0.03, 0.12))


def _arrow(random: Random, pen: _Pen) -> None:
    spread, back, width = random.uniform(0.25, 0.5), random.uniform(-0.1, 0.4), random.uniform(0.08, 0.22)
    angle = random.choice([0, 2, 2, 4, 1]) * math.pi / 4
    turn = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    pen.stroke(np.array([(-spread, back), (0, -0.45), (spread, back)]) @ turn, width)
    if angle == math.pi / 4 or random.random() < 0.6:
        pen.stroke(np.array([(0, -0.45), (0, 0.5)]) @ turn, width)


def _limbs(random: Random, pen: _Pen) -> None:
    """Bare arms and legs, or socks: tapered, bent, and rounded at the joint."""
    for x in random.choice([[0.0], [0.0], [-0.25, 0.25]]):
        joints = [(x + random.gauss(0, 0.17), y + random.gauss(0, 0.07)) for y in (-0.45, -0.05, 0.5)]
        path = np.vstack([np.linspace(start, end, 4) for start, end in pairwise(joints)])
        widths = np.linspace(random.uniform(0.24, 0.42), random.uniform(0.05, 0.14), len(path) - 1)
        for index, width in enumerate(widths):
            pen.stroke(path[index : index + 2], width)


def _bars(random: Random, pen: _Pen) -> None:
    """The three stripes on a sleeve, a fence, or a ladder."""
    count, gap, slant = random.randint(3, 5), random.uniform(0.2, 0.4), random.gauss(0, 0.15)
    width, axes = gap * random.uniform(0.3, 0.55), random.choice([1, 1, -1])
    for x in (np.arange(count) - (count - 1) / 2) * gap:
        pen.stroke(np.array([(x + slant, -0.5), (x - slant, 0.5)])[:, ::axes], width)

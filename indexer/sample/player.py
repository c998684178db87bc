"""A running player, seen from behind, with a number on a shirt that folds."""

import math

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Image
from indexer.sample.sprites import WHITE, Colour, Sprite

_WIDTH, _HEIGHT = 300, 470
_SKIN, _HAIR, _SHORTS, _BOOTS = (112, 146, 198), (30, 38, 52), (236, 234, 232), (30, 28, 28)
_SHIRT_OUTLINE = (122, 72), (178, 72), (226, 92), (218, 170), (216, 268), (84, 268), (82, 170), (74, 92)
_NUMBER_TOP = 104
_STRIDE_FRAMES = 18


class Player:
    def __init__(self, number: str, shirt: Colour) -> None:
        self._digits = digits = Sprite.lettering(number, 92, WHITE, bold=True)
        self.number_box: Box = digits.box_at((_WIDTH - digits.width) // 2, _NUMBER_TOP)
        self._shirt = shirt
        self._poses: dict[int, Sprite] = {}

    def pose(self, frame_number: int) -> Sprite:
        step = frame_number % _STRIDE_FRAMES
        if step not in self._poses:
            self._poses[step] = _pose(self._digits, self._shirt, 2 * math.pi * step / _STRIDE_FRAMES)
        return self._poses[step]


def _pose(digits: Sprite, shirt: Colour, phase: float) -> Sprite:
    figure: Image = np.zeros((_HEIGHT, _WIDTH, 4), np.uint8)
    for side in (-1, 1):
        _draw_limbs(figure, shirt, side, side * math.sin(phase))
    _draw_stroke(figure, (150, 50), (150, 80), _SKIN, 30)
    cv2.ellipse(figure, (150, 36), (27, 31), 0, 0, 360, (*_HAIR, 255), cv2.FILLED, cv2.LINE_AA)
    cv2.fillPoly(figure, [np.array(_SHIRT_OUTLINE, np.int32)], (*shirt, 255), cv2.LINE_AA)
    pixels = figure[..., :3].copy()
    digits.draw(pixels, (_WIDTH - digits.width) // 2, _NUMBER_TOP)
    figure[..., :3] = pixels
    figure = _folded(figure, phase)
    lean = cv2.getRotationMatrix2D((150, 180), 3 * math.sin(phase), 1)
    figure = cv2.warpAffine(figure, lean, (_WIDTH, _HEIGHT))
    return Sprite(figure[..., :3].copy(), figure[..., 3].astype(np.float32) / 255)


def _draw_limbs(figure: Image, shirt: Colour, side: int, swing: float) -> None:
    def at(outwards: float, y: float) -> tuple[int, int]:
        return round(150 + side * outwards), round(y)

    knee, ankle = at(36, 356 - 8 * swing), at(30, 420 - 28 * swing)
    _draw_stroke(figure, at(34, 300), knee, _SKIN, 42)
    _draw_stroke(figure, knee, ankle, shirt, 32)
    _draw_stroke(figure, ankle, (ankle[0] + 4 * side, ankle[1] + 6), _BOOTS, 30)
    _draw_stroke(figure, at(33, 262), at(37, 300), _SHORTS, 64)
    elbow = at(102, 176 + 10 * swing)
    _draw_stroke(figure, at(84, 130), elbow, _SKIN, 28)
    _draw_stroke(figure, elbow, at(96, 220 + 26 * swing), _SKIN, 24)
    _draw_stroke(figure, at(64, 106), at(86, 138 + 4 * swing), shirt, 42)


def _draw_stroke(figure: Image, a: tuple[int, int], b: tuple[int, int], colour: Colour, width: int) -> None:
    cv2.line(figure, a, b, (*colour, 255), width, cv2.LINE_AA)


def _folded(figure: Image, phase: float) -> Image:
    """Slanting waves bend and shade the cloth, and the number with it."""
    y, x = np.indices((_HEIGHT, _WIDTH), np.float32)
    cloth = np.clip((y - 80) / 60, 0, 1) * np.clip((320 - y) / 50, 0, 1)
    wave = (0.6 * x + y) / 11 + 1.2 * np.sin(x / 31 + phase) + phase
    bent = cv2.remap(figure, x + 1.8 * cloth * np.sin(wave), y + cloth * np.sin(wave), cv2.INTER_LINEAR)
    light = 0.93 + 0.09 * cloth * np.cos(wave) - ((x - 135) / 240) ** 2
    bent[..., :3] = np.clip(bent[..., :3] * light[..., None], 0, 255)
    return bent

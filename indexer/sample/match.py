"""A shot of a match: the camera pans along the stand and its advert boards after a player."""

import math
from functools import cached_property

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Image
from indexer.sample.layer import HEIGHT, RATE, WIDTH, Shown
from indexer.sample.player import Player
from indexer.sample.sprites import GOLD, NAVY, Colour, Sprite, gradient
from storage.records import Kind

_BOARD = Box(0, 150, 0, 70)
_ADVERT_LEFT = 720
_PAN_PIXELS_A_SECOND = 75


class Match:
    def __init__(self, frames: range, number: str, shirt: Colour, advert: str, seed: int) -> None:
        self.frames = frames
        self._number, self._advert = number, advert
        self._player = Player(number, shirt)
        self._letters = Sprite.lettering(advert, 44, NAVY, bold=True)
        self._random = np.random.default_rng(seed)

    def draw(self, canvas: Image, number: int) -> None:
        x, y = self._camera(number)
        canvas[:] = self._ground[y : y + HEIGHT, x : x + WIDTH]
        x, y = self._player_corner(number)
        cv2.ellipse(canvas, (x + 160, y + 446), (84, 13), 0, 0, 360, (40, 92, 40), cv2.FILLED, cv2.LINE_AA)
        self._player.pose(number).draw(canvas, x, y)

    def shown(self) -> list[Shown]:
        middle = self.frames[len(self.frames) // 2]
        x, y = self._camera(middle)
        advert = self._letters.box_at(_ADVERT_LEFT - x, _BOARD.y + 4 - y)
        number = self._player.number_box.moved(*self._player_corner(middle))
        return [
            Shown.during(self.frames, self._advert, Kind.SCENE, advert),
            Shown.during(self.frames, self._number, Kind.JERSEY, number),
        ]

    def _camera(self, number: int) -> tuple[int, int]:
        """Panned by hand: it speeds up, slows down and nods."""
        time = (number - self.frames.start) / RATE
        return round(_PAN_PIXELS_A_SECOND * time + 36 * math.sin(1.5 * time)), round(12 + 12 * math.sin(time))

    def _player_corner(self, number: int) -> tuple[int, int]:
        time = (number - self.frames.start) / RATE
        return round(520 - 260 * math.cos(0.5 * time)), round(206 + 5 * math.sin(17.45 * time))

    @cached_property
    def _ground(self) -> Image:
        width, height = WIDTH + _PAN_PIXELS_A_SECOND * len(self.frames) // RATE + 120, HEIGHT + 24
        ground = gradient(width, height, (58, 128, 62), (54, 150, 70))
        mown = gradient(width, height, (52, 114, 54), (46, 132, 60))
        y, x = np.indices((height, width), np.float32)
        stripes = ((x - width / 2) / (y + 700) * 6 % 2 < 1).astype(np.uint8)
        cv2.copyTo(mown, stripes, ground)
        blades = self._random.integers(0, 16, (height // 3, width // 5, 1), np.uint8).repeat(3, axis=2)
        ground = cv2.add(ground, cv2.resize(blades, (width, height)))
        cv2.line(ground, (0, 270), (width, 276), (222, 234, 226), 4, cv2.LINE_AA)
        cv2.line(ground, (1250, 274), (1520, height), (222, 234, 226), 6, cv2.LINE_AA)
        ground[: _BOARD.y] = self._crowd(width)
        ground[_BOARD.y : _BOARD.bottom] = gradient(width, _BOARD.height, (150, 76, 26), (116, 56, 18))
        Sprite.plate(self._letters.width + 80, _BOARD.height, GOLD).draw(ground, _ADVERT_LEFT - 40, _BOARD.y)
        self._letters.draw(ground, _ADVERT_LEFT, _BOARD.y + 4)
        return ground

    def _crowd(self, width: int) -> Image:
        stand = gradient(width, _BOARD.y, (34, 28, 28), (66, 58, 56))
        for row in range(0, _BOARD.y + 12, 19):
            for seat in range(0, width, 19):
                x, y = (self._random.integers(-5, 6, 2) + np.array([seat, row])).tolist()
                coat = self._random.integers(30, 130) + self._random.integers(0, 60, 3)
                cv2.circle(stand, (x, y + 11), 9, coat.tolist(), cv2.FILLED)
                cv2.circle(stand, (x, y), 4, (104, 128, 168), cv2.FILLED)
        return cv2.GaussianBlur(stand, (0, 0), 2)

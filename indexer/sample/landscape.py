"""Shots without text: ridges that slide past a sky, the nearer ones faster."""

from functools import cached_property

import cv2
import numpy as np

from detection.pixels import Grey, Image
from indexer.sample.layer import HEIGHT, WIDTH, Shown
from indexer.sample.sprites import Colour, gradient

# The top of the sky, the horizon and the nearest ridge.
DUSK = (120, 62, 48), (130, 180, 252), (62, 36, 40)
NOON = (214, 142, 66), (240, 228, 204), (44, 84, 36)
DAWN = (150, 96, 110), (186, 196, 250), (84, 62, 30)
_RIDGES = 4
_FOREST_RIDGES = 2


class Landscape:
    def __init__(self, frames: range, palette: tuple[Colour, Colour, Colour], seed: int) -> None:
        self.frames = frames
        self._palette = palette
        self._random = np.random.default_rng(seed)

    def draw(self, canvas: Image, number: int) -> None:
        canvas[:] = self._sky
        for speed, (pixels, mask) in enumerate(self._ridges):
            x = speed * (number - self.frames.start)
            cv2.copyTo(pixels[:, x : x + WIDTH], mask[:, x : x + WIDTH], canvas[-len(mask) :])

    def shown(self) -> list[Shown]:
        return []

    @cached_property
    def _sky(self) -> Image:
        sky: Image = np.full((HEIGHT, WIDTH, 3), self._palette[1], np.uint8)
        sky[: HEIGHT // 2] = gradient(WIDTH, HEIGHT // 2, self._palette[0], self._palette[1])
        sun = int(self._random.integers(300, WIDTH - 300)), 220
        glow = np.zeros((HEIGHT // 8, WIDTH // 8, 3), np.uint8)
        cv2.circle(glow, (sun[0] // 8, sun[1] // 8), 13, (50, 80, 90), cv2.FILLED)
        sky = cv2.add(sky, cv2.resize(cv2.GaussianBlur(glow, (0, 0), 9), (WIDTH, HEIGHT)))
        return cv2.circle(sky, sun, 44, (248, 254, 255), cv2.FILLED, cv2.LINE_AA)

    @cached_property
    def _ridges(self) -> list[tuple[Image, Grey]]:
        return [self._ridge(index) for index in range(_RIDGES)]

    def _ridge(self, index: int) -> tuple[Image, Grey]:
        width, height = WIDTH + index * len(self.frames), 490 - 85 * index
        columns = np.arange(width)
        crest = np.full(width, 30.0)
        for span in (320, 130, 50, 18):
            knots = self._random.uniform(0, span / (2.6 + index), width // span + 2)
            crest += np.interp(columns / span, np.arange(len(knots)), knots)
        mask = (np.arange(height)[:, None] > crest).astype(np.uint8)
        if index >= _RIDGES - _FOREST_RIDGES:
            for x in self._random.integers(0, width, width // 22):
                foot, tall = crest[x] + 8, self._random.uniform(8, 17) * index
                tree = np.array([(x - tall / 4, foot), (x, foot - tall), (x + tall / 4, foot)], np.int32)
                cv2.fillConvexPoly(mask, tree, (1,))
        nearness = (index + 1) / _RIDGES
        top, mist = (self._hazed(share) for share in (nearness, 0.6 * nearness))
        return gradient(width, height, top, mist), mask

    def _hazed(self, nearness: float) -> Colour:
        _, horizon, ridge = self._palette
        blue, green, red = (round(a + (b - a) * nearness) for a, b in zip(horizon, ridge, strict=True))
        return blue, green, red

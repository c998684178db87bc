"""Flat pictures of a shirt with a number on it, and of the things that could be taken for one."""

import string
from dataclasses import dataclass
from random import Random

import cv2
import numpy as np

from detection.digits.pose import Pose
from detection.pixels import Grey, Image, to_grey
from training.digits.decoys import (
    Colour,
    any_colour,
    clutter,
    crowd,
    detail,
    draw_figure,
    standing_out,
    texture,
)
from training.digits.lettering import GLYPH_HEIGHT, Face
from training.digits.marks import any_mark
from training.digits.patches import digit_like_patches

SIDE = 128
PRINT_HEIGHT = 36
_MIDDLE = SIDE // 2
# Alone, the other capitals cannot be told from digits.
_PLAIN_LETTERS = "ACEFHKMNPRUVWXY"
_SKIN = (145, 170, 215)


@dataclass(frozen=True, slots=True)
class Print:
    """The lettering lies in the middle of the picture, PRINT_HEIGHT tall."""

    picture: Image
    number: str
    """Empty where the picture shows no number."""
    spans: tuple[tuple[float, float], ...]
    """The left and right edge of each character, from the middle."""


class Tailor:
    def __init__(
        self, random: Random, fonts: list[Face], blocks: list[Face], photographs: list[Image], grounds: int
    ) -> None:
        self._random, self._fonts, self._blocks = random, fonts, blocks
        self.grounds = [draw(random) for draw in (clutter, clutter, crowd, texture) * grounds]
        self.grounds += [
            detail(random, random.choice(photographs)) for _ in range(3 * grounds) if photographs
        ]
        proposed = ((ground, digit_like_patches(to_grey(ground))) for ground in self.grounds)
        self._patches = [(ground, patch) for ground, patches in proposed for patch in patches[:150]]

    def numbered_shirt(self) -> Print:
        random = self._random
        # Low numbers are the commonest in every sport, and a 1 beside another digit is the hardest to see.
        tens = random.choices(["", *string.digits], (30, 4, 15, 10, 8, 6, 6, 5, 6, 5, 5))[0]
        number = tens + random.choices(string.digits, (11, 13, *[10] * 8))[0]
        face = random.choice(self._blocks if random.random() < 0.56 else self._fonts)
        return self._shirt(number, face, number)

    def decoy(self) -> Print:
        random, kind = self._random, self._random.random()
        if kind < 0.33:
            return self._patch()
        if kind < 0.61:
            return self._marked()
        if kind < 0.65:
            return self._shirt("", {}, "")
        if kind < 0.75:
            text = [
                random.choice(_PLAIN_LETTERS),
                *random.choices(string.ascii_uppercase, k=random.randrange(2)),
            ]
            random.shuffle(text)
        elif kind < 0.97:
            text = random.choices(random.choice([string.ascii_uppercase, string.ascii_lowercase]), k=5)
            text[0] = text[0].upper()
        else:
            text = random.choices(string.digits, k=5)
        flat = self._shirt("".join(text), random.choice(self._fonts), "")
        if len(text) <= 2:
            return flat
        # Only a part of a word is framed, as a proposal on a few of its letters would.
        first, last = (1, 2) if text[0].isdigit() else (0, 3)
        start = random.randint(first, last)
        return Print(flat.picture, "", flat.spans[start : start + random.randint(1, 2)])

    def _patch(self) -> Print:
        """A part of a background that has a digit's shape."""
        ground, patch = self._random.choice(self._patches)
        scale = PRINT_HEIGHT / patch.height
        picture = Pose(*patch.centre, SIDE / scale, SIDE / scale).cut(ground, SIDE, SIDE)
        return Print(picture, "", ((-patch.width * scale / 2, patch.width * scale / 2),))

    def _marked(self) -> Print:
        random, kind = self._random, self._random.random()
        picture = self._shirt("", {}, "").picture
        if random.random() < 0.6:
            picture[:] = any_colour(random)
        colour = standing_out(random, tuple(picture[_MIDDLE, _MIDDLE].tolist()), 25)
        if kind < 0.17:
            draw_figure(random, picture, _MIDDLE, _MIDDLE, PRINT_HEIGHT * random.uniform(1, 1.6))
        elif kind < 0.23:
            word = "".join(random.choices(string.ascii_letters, k=random.randint(2, 4)))
            ink, _ = self._set(word, random.choice(self._fonts), random.randint(16, 28), 1)
            _paint(picture, np.ascontiguousarray(np.rot90(ink, random.choice([1, 3]))), colour)
        else:
            _paint(picture, any_mark(random, SIDE, PRINT_HEIGHT), colour)
            if kind > 0.8:
                _paint(
                    picture, np.roll(any_mark(random, SIDE, PRINT_HEIGHT), random.randint(-24, 24), 1), colour
                )
        reach = random.uniform(5, 16)
        return Print(picture, "", ((-reach, reach),))

    def _ground(self) -> Image:
        ground = self._random.choice(self.grounds)
        x, y = (self._random.randrange(len(ground) - SIDE) for _ in range(2))
        return ground[y : y + SIDE, x : x + SIDE].copy()

    def _shirt(self, text: str, face: Face, number: str) -> Print:
        random = self._random
        ink, spans = self._set(text, face, PRINT_HEIGHT, random.uniform(0.62, 1.2))
        picture, cloth = self._ground(), any_colour(random)
        reach = int(max(spans[-1][1], 12) + random.uniform(3, 30))
        top, bottom = _MIDDLE - random.randint(28, 60), _MIDDLE + random.randint(26, 80)
        torso = [
            (_MIDDLE + side * reach + random.randint(-3, 3), y)
            for side, y in ((-1, top), (1, top), (1, bottom), (-1, bottom))
        ]
        cv2.fillPoly(picture, [np.array(torso, np.int32)], cloth)
        self._trim(picture, cloth, reach, int(spans[-1][1]) if text else 0)
        fill = standing_out(random, cloth, random.choice([55, 90]))
        for chance, side in ((0.55, -1), (0.12, 1)):
            if random.random() < chance:
                self._name(picture, fill if random.random() < 0.7 else any_colour(random), side)
        if text:
            self._sew(picture, ink, cloth, fill)
        if random.random() < (0.45 if len(number) == 1 else 0.12):
            self._arm(picture, spans[-1][1])
        return Print(picture, number, spans)

    def _set(
        self, text: str, face: Face, height: int, stretch: float
    ) -> tuple[Grey, tuple[tuple[float, float], ...]]:
        """The text's ink in the middle of a picture, and its characters' spans."""
        ink = np.zeros((SIDE, SIDE), np.uint8)
        if not text:
            return ink, ((-12.0, 12.0),)
        widest_gap = 18 if len(text) == 2 and self._random.random() < 0.5 else 8
        gap = np.zeros((GLYPH_HEIGHT, self._random.randint(0, widest_gap)), np.uint8)
        parts = [part for character in text for part in (face[character], gap)][:-1]
        edges = np.cumsum([0] + [part.shape[1] for part in parts])
        width = max(round(edges[-1] * stretch * height / GLYPH_HEIGHT), 2)
        line = cv2.resize(np.hstack(parts), (width, height), interpolation=cv2.INTER_AREA)
        shown = line[:, max(width - SIDE, 0) // 2 :][:, :SIDE]
        left, top = (SIDE - shown.shape[1]) // 2, (SIDE - height) // 2
        ink[top : top + height, left : left + shown.shape[1]] = shown
        places = (edges * width / edges[-1] - width / 2).tolist()
        return ink, tuple(zip(places[::2], places[1::2], strict=True))

    def _trim(self, picture: Image, cloth: Colour, reach: int, print_reach: int) -> None:
        random = self._random
        if random.random() < (0.12 if print_reach else 0.6):
            is_bold = random.random() < 0.6
            colour = standing_out(random, cloth) if is_bold else tuple(int(level * 0.8) for level in cloth)
            gap = random.randint(8, 26)
            for x in range(random.randrange(gap), SIDE, gap):
                cv2.line(picture, (x, 0), (x, SIDE), colour, int(gap * random.uniform(0.3, 0.5)))
            # On bold stripes, as on a referee's shirt, the number has a plain patch.
            if is_bold and print_reach:
                across, down = print_reach + random.randint(3, 9), PRINT_HEIGHT // 2 + random.randint(3, 9)
                picture[_MIDDLE - down : _MIDDLE + down, max(_MIDDLE - across, 0) : _MIDDLE + across] = cloth
        elif random.random() < 0.14:
            self._pattern(picture, cloth)
        for _ in range(random.choice([0, 0, 1, 2, 3])):
            y = _MIDDLE + random.choice([1, 1, -1]) * random.randint(24, 44)
            cv2.line(
                picture, (_MIDDLE - reach, y), (_MIDDLE + reach, y), any_colour(random), random.randint(2, 8)
            )
        if random.random() < 0.3:
            colour, width = any_colour(random), random.randint(2, 7)
            for x in (_MIDDLE - reach, _MIDDLE + reach):
                cv2.line(picture, (x, 0), (x + random.randint(-4, 4), SIDE), colour, width)

    def _pattern(self, picture: Image, cloth: Colour) -> None:
        """Pinstripes, or broad stripes or hoops, which run on behind the number."""
        random, other = self._random, any_colour(self._random)
        if random.random() < 0.55:
            gap, width, colour, axes = random.randint(6, 13), 1, standing_out(random, cloth), 1
        else:
            gap, axes = random.randint(20, 44), random.choice([1, 1, -1])
            share = random.uniform(0.25, 0.9)
            width = gap // 2
            colour = tuple(int(a + share * (b - a)) for a, b in zip(cloth, other, strict=True))
        for x in range(random.randrange(gap), SIDE, gap):
            cv2.line(picture, (x, 0)[::axes], (x, SIDE)[::axes], colour, width)

    def _arm(self, picture: Image, print_reach: float) -> None:
        """Bare and hanging beside the print, where it passes for a 1."""
        random = self._random
        side, width, light = random.choice([-1, 1]), random.randint(5, 12), random.uniform(0.3, 1.1)
        x, y = print_reach + width / 2 + random.uniform(3, 16), random.uniform(-30, -5)
        skin = tuple(int(light * level * random.uniform(0.93, 1.05)) for level in _SKIN)
        for _ in range(2):
            start = _MIDDLE + round(side * x), _MIDDLE + round(y)
            x, y = x + random.gauss(2, 4), y + random.uniform(16, 32)
            cv2.line(picture, start, (_MIDDLE + round(side * x), _MIDDLE + round(y)), skin, width)
            width -= width // 4

    def _name(self, picture: Image, colour: Colour, side: int) -> None:
        random = self._random
        height = random.randint(8, 22)
        name = "".join(random.choices(string.ascii_uppercase, k=random.randint(4, 8)))
        ink, _ = self._set(name, random.choice(self._fonts), height, random.uniform(0.55, 1))
        shift = side * ((PRINT_HEIGHT + height) // 2 + random.randint(1, 9))
        _paint(picture, np.roll(ink, shift, axis=0), colour)

    def _sew(self, picture: Image, ink: Grey, cloth: Colour, fill: Colour) -> None:
        random, kind = self._random, self._random.random()
        if random.random() < 0.15:
            ink = _thickened(ink, 2)
        if kind < 0.55:
            border = standing_out(random, fill, 30)
            if kind < 0.16:
                # The border carries the shape, around a fill that may be close to the cloth.
                fill, border = (cloth if kind < 0.03 else any_colour(random)), fill
            if random.random() < 0.2:
                _paint(picture, _thickened(ink, 7), any_colour(random))
            outline = _thickened(ink, random.choice([3, 3, 5]))
            _paint(picture, np.roll(outline, (2, 2), (0, 1)) | outline if kind > 0.5 else outline, border)
            if random.random() < 0.3:
                ink = cv2.erode(ink, np.ones((2, 2), np.uint8))
        _paint(picture, ink, fill)
        if kind > 0.9:
            # A line down the middle of each stroke.
            depths = cv2.distanceTransform((ink > 127).view(np.uint8), cv2.DIST_L2, 3)
            is_ridge = (depths > 1.5) & (depths > cv2.dilate(depths, np.ones((3, 3), np.uint8)) - 0.5)
            line = is_ridge.view(np.uint8) * np.uint8(random.randint(130, 255))
            _paint(picture, line, cloth if kind > 0.94 else any_colour(random))


def _thickened(ink: Grey, size: int) -> Grey:
    return cv2.dilate(ink, np.ones((size, size), np.uint8))


def _paint(picture: Image, ink: Grey, colour: Colour) -> None:
    x, y, width, height = cv2.boundingRect(ink)
    area = slice(y, y + height), slice(x, x + width)
    cover = ink[area][..., None] * np.float32(1 / 255)
    picture[area] = picture[area] + cover * (np.array(colour, np.float32) - picture[area])

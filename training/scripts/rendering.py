"""Drawing a line as the detector would cut it from video: outlined, small, blurred and compressed."""

from random import Random
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray
from PIL import Image as Pillow
from PIL import ImageDraw

from detection.pixels import Image
from detection.scripts.bidi import is_right_to_left
from training.scripts.fonts import Font

_Pixels = NDArray[Any]

# Heights of the chip in the video, in pixels: the least, the commonest and the most.
_LEAST_HEIGHT, _USUAL_HEIGHT, _MOST_HEIGHT = 17, 28, 60
_NOISE = np.random.default_rng(0).integers(0, 256, (256, 1024, 3), np.uint8)


def render(text: str, font: Font, random: Random) -> Image:
    ink = _framed(_ink_of(text, font), random)
    height = round(random.triangular(_LEAST_HEIGHT, _MOST_HEIGHT, _USUAL_HEIGHT))
    width = max(round(ink.shape[1] * height / len(ink) * random.uniform(0.8, 1.2)), 8)
    return _degraded(_painted(ink, (width, height), random), random)


def scenery(random: Random) -> Image:
    """A chip without text, as the detector sometimes cuts."""
    height = random.randint(_LEAST_HEIGHT, _MOST_HEIGHT)
    width = round(height * random.uniform(1, 6))
    chip = _background((width, height), random.randrange(256), random.uniform(0.2, 1), random)
    for _ in range(random.randrange(12)):
        start, stop = ((random.randrange(width), random.randrange(height)) for _ in range(2))
        colour, thickness = _colour(random.randrange(256), random), random.randint(1, 4)
        if random.random() < 0.5:
            cv2.line(chip, start, stop, colour, thickness, cv2.LINE_AA)
        else:
            cv2.circle(chip, start, random.randint(1, height // 2), colour, random.choice([-1, thickness]))
    return _degraded(chip, random)


def _ink_of(text: str, font: Font) -> _Pixels:
    """Cut tight around the strokes."""
    size = round(font.face.size)
    page = Pillow.new("L", (size * (2 * len(text) + 2), 3 * size))
    direction = "rtl" if is_right_to_left(text) else "ltr"
    ImageDraw.Draw(page).text((size, 2 * size), text, 255, font.face, anchor="ls", direction=direction)
    return np.asarray(page.crop(page.getbbox() or (0, 0, size, size)))


def _framed(ink: _Pixels, random: Random) -> _Pixels:
    """With margins, a slant, and sometimes scraps of the lines above and below."""
    height, width = ink.shape
    # Lines without ascenders get wider margins from the detector.
    unit = max(height, 28)
    above, below = (round(unit * random.triangular(-0.04, 0.42, 0.14)) for _ in range(2))
    left, right = (round(unit * random.triangular(0.03, 0.6, 0.2)) for _ in range(2))
    size = left + width + right, above + height + below
    shear = random.uniform(-0.08, 0.2) if random.random() < 0.12 else 0
    rise = random.uniform(-0.2, 0.2) * height / max(width, 4 * height) if random.random() < 0.25 else 0
    placing = np.array([[1, -shear, left + shear * height / 2], [rise, 1, above - rise * width / 2]])
    framed = cv2.warpAffine(ink, placing, size)
    if random.random() < 0.12:
        placing[1, 2] += random.choice([-1, 1]) * unit * random.uniform(1.1, 1.3)
        framed = np.maximum(framed, cv2.warpAffine(ink[:, ::-1].copy(), placing, size))
    if random.random() < 0.1:
        framed = cv2.dilate(framed, np.ones((random.randint(1, 2), 2), np.uint8))
    return framed


def _painted(ink: _Pixels, size: tuple[int, int], random: Random) -> Image:
    is_light = random.random() < 0.68
    level = 255 - round(random.triangular(0, 110, 0))
    behind = round(random.triangular(0, level - 75, 20))
    ink_level, edge_level, plate_level = (
        each if is_light else 255 - each for each in (level, random.randrange(40), behind)
    )
    style = random.random()
    if style < 0.3:
        chip = _background(size, random.randrange(30, 226), random.uniform(0.1, 0.9), random)
        reach = random.choice([3, 5, 5, 7])
        outline = cv2.dilate(ink, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (reach, reach)))
        chip = _laid(chip, outline, _colour(edge_level, random))
    else:
        chip = _background(size, plate_level, random.triangular(0, 0.55, 0) * (level - behind) / 255, random)
        if random.random() < 0.2:
            row = random.choice([0, size[1] - 1]) + random.randint(-1, 1)
            cv2.line(chip, (0, row), (size[0], row), _colour(random.randrange(256), random), 2)
    if 0.22 < style < 0.45:
        shadow = np.roll(cv2.blur(ink, (3, 3)), (random.randint(1, 3), random.randint(0, 3)), (0, 1))
        chip = _laid(chip, shadow, _colour(edge_level, random))
    return _laid(chip, ink, _colour(ink_level, random))


def _background(size: tuple[int, int], level: int, contrast: float, random: Random) -> Image:
    """Blotches of a random size around one colour."""
    grain = random.choice([3, 6, 12, 30, 80])
    columns, rows = min(size[0] // grain + 2, 512), size[1] // grain + 2
    x, y = random.randrange(512), random.randrange(256 - rows)
    blotches = cv2.resize(_NOISE[y : y + rows, x : x + columns], size, interpolation=cv2.INTER_LINEAR)
    tint = random.random()
    mixing = contrast * (tint * np.eye(3) + (1 - tint) * np.array([0, 1, 0]))
    offsets = np.array(_colour(level, random)) - 128 * contrast
    chip: _Pixels = cv2.transform(blotches, np.column_stack([mixing, offsets]))
    return chip


def _colour(level: int, random: Random) -> tuple[float, ...]:
    """Blue, green and red of about this brightness."""
    spread = random.choice([0, 15, 60, 130])
    blue, red = random.uniform(-spread, spread), random.uniform(-spread, spread)
    return tuple(min(max(level + shift, 0), 255) for shift in (blue, -0.19 * blue - 0.51 * red, red))


def _laid(chip: Image, ink: _Pixels, colour: tuple[float, ...]) -> Image:
    cover = cv2.resize(ink, chip.shape[1::-1], interpolation=cv2.INTER_AREA) * np.float32(1 / 255)
    paint = np.empty_like(chip)
    cv2.rectangle(paint, (0, 0), chip.shape[1::-1], colour, cv2.FILLED)
    laid: _Pixels = cv2.blendLinear(paint, chip, cover, 1 - cover)
    return laid


def _degraded(chip: _Pixels, random: Random) -> Image:
    if random.random() < 0.6:
        most = 0.25 + len(chip) / 45
        chip = cv2.GaussianBlur(chip, (0, 0), random.uniform(0.3, most), sigmaY=random.uniform(0.3, most))
    if random.random() < 0.15:
        # Broadcast chains sharpen, which leaves a halo around strokes.
        chip = cv2.addWeighted(chip, 1.8, cv2.blur(chip, (5, 5)), -0.8, 0)
    if random.random() < 0.25 and chip.shape[1] <= _NOISE.shape[1]:
        y, strength = random.randrange(256 - len(chip)), random.uniform(0.02, 0.12)
        chip = cv2.addWeighted(chip, 1, _NOISE[y : y + len(chip), : chip.shape[1]], strength, -128 * strength)
    quality = random.randint(30 if len(chip) > 26 else 50, 95)
    decoded = cv2.imdecode(
        cv2.imencode(".jpg", chip, [cv2.IMWRITE_JPEG_QUALITY, quality])[1], cv2.IMREAD_COLOR
    )
    assert decoded is not None
    return np.asarray(decoded, np.uint8)

"""Generated pages and chips whose strokes are known exactly."""

import string
from pathlib import Path

import cv2
import numpy as np
import PIL.Image
from PIL import ImageDraw, ImageFont

from detection.pixels import Floats, Grey, Image, Mask

CHIP_STYLES = ("plate", "dark", "outlined", "shadowed", "bold")


def lettering(text: str, size: int, font: Path | None = None, swell: float = 0) -> Floats:
    """How much of each pixel the text covers, with a margin of about a quarter of its height."""
    face = ImageFont.truetype(font, size) if font else ImageFont.load_default(size)
    left, top, right, bottom = map(round, face.getbbox(text))
    margin = max(size // 4, 2)
    canvas = PIL.Image.new("L", (right - left + 2 * margin, bottom - top + 2 * margin))
    ImageDraw.Draw(canvas).text((margin - left, margin - top), text, 255, face, stroke_width=swell)
    return np.asarray(canvas, np.float32) / 255


def random_words(random: np.random.Generator, count: int) -> str:
    """Small, capitalised and capital words and numbers, in which every letter is as likely as any other."""

    def word() -> str:
        letters = "".join(random.choice(list(string.ascii_lowercase), random.integers(3, 8)))
        forms = letters, letters, letters.title(), letters.upper(), str(random.integers(10, 100_000))
        return forms[random.integers(len(forms))]

    return " ".join(word() for _ in range(count))


def clouds(random: np.random.Generator, shape: tuple[int, ...], size: int) -> Floats:
    """Smooth noise from about 0 to 1, with patches some `size` pixels across."""
    coarse = random.random((shape[0] // size + 2, shape[1] // size + 2, *shape[2:]), np.float32)
    return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC).clip(0, 1)


def worn_page(seed: int, width: int = 1280, height: int = 720, size: int = 30) -> tuple[Grey, Mask]:
    """A page with a shadow, stains, show-through and grain, and its strokes."""
    random = np.random.default_rng(seed)

    def side() -> Floats:
        cover = np.zeros((height, width), np.float32)
        for top in range(size // 2, height - 2 * size, size * 8 // 5):
            line = lettering(random_words(random, width // size // 2), size, swell=size / 60)[
                :, : width - size
            ]
            cover[top : top + len(line), size // 2 : size // 2 + line.shape[1]] = line
        return cover

    front, back = side(), cv2.GaussianBlur(np.roll(side()[:, ::-1], size // 2, axis=0), (0, 0), size / 16)
    light = np.linspace(235, 135, width) * (1 - 0.9 * (clouds(random, front.shape, 3 * size) - 0.65).clip(0))
    page = cv2.GaussianBlur(light * (1 - 0.3 * back) * (1 - 0.7 * front), (0, 0), 0.7)
    return _grainy(random, page, 4), front > 0.5


def caption_chip(seed: int, style: str, size: int = 32, text: str | None = None) -> tuple[Image, Mask]:
    """One line as video shows it, and its strokes. The fill of outlined text counts, not the outline."""
    random = np.random.default_rng(seed)
    text = text or random_words(random, 3)
    fill = lettering(text, size, swell=size * (0.06 if style == "bold" else 0.015))
    footage = 255 * clouds(random, (*fill.shape, 3), size // 2) ** 1.2
    reach = 2 * max(size // 16, 1) + 1
    if style == "outlined":
        footage *= 1 - cv2.dilate(fill, np.ones((reach, reach), np.uint8))[..., None]
    elif style == "shadowed":
        footage *= 0.7 * (1 - np.roll(fill, (reach // 2, reach // 2), (0, 1))[..., None])
    else:
        footage = 0.2 * footage + ((190, 190, 190) if style == "dark" else (90, 30, 10))
    ink = 25 if style == "dark" else 245
    return _grainy(random, footage + (ink - footage) * fill[..., None], 3), fill > 0.5


def ruled_chip(seed: int, size: int, font: Path | None = None) -> tuple[Image, str]:
    """Words crossed by two horizontal and two vertical rules, among dots and grain; and their text."""
    random = np.random.default_rng(seed)
    text = random_words(random, 3)
    cover = lettering(text, size, font)
    cover[random.integers(0, cover.shape[0], 2)] = 1
    cover[:, random.integers(0, cover.shape[1], 2)] = 1
    cover[random.random(cover.shape) < 0.005] = 1
    return cv2.cvtColor(_grainy(random, 220 - 190 * cover, 10), cv2.COLOR_GRAY2BGR), text


def f_measure(found: Mask, truth: Mask) -> float:
    return 2 * int((found & truth).sum()) / max(int(found.sum() + truth.sum()), 1)


def _grainy(random: np.random.Generator, levels: Floats, deviation: float) -> Grey:
    grainy: Grey = (levels + random.normal(0, deviation, levels.shape)).clip(0, 255).astype(np.uint8)
    return grainy

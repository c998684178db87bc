"""Small pictures with transparency, and lettering in the fonts that Pillow and OpenCV carry."""

from dataclasses import dataclass
from typing import TypeAlias

import cv2
import numpy as np
from PIL import Image as Pillow
from PIL import ImageDraw, ImageFont

from detection.geometry import Box
from detection.pixels import Floats, Image

Colour: TypeAlias = tuple[int, int, int]
"""Blue, green, red."""

WHITE: Colour = (250, 250, 250)
NAVY: Colour = (70, 32, 14)
RED: Colour = (40, 32, 205)
GOLD: Colour = (60, 200, 250)


@dataclass(frozen=True, slots=True, eq=False)
class Sprite:
    pixels: Image
    opacity: Floats

    @classmethod
    def plate(cls, width: int, height: int, colour: Colour, opacity: float = 1.0) -> "Sprite":
        return cls(
            np.full((height, width, 3), colour, np.uint8), np.full((height, width), opacity, np.float32)
        )

    @classmethod
    def lettering(
        cls,
        text: str,
        size: int,
        colour: Colour,
        *,
        bold: bool = False,
        outline: int = 0,
        face: str | None = None,
    ) -> "Sprite":
        """Every text of one size is equally tall, with its capitals in the middle. `face` is a font file."""
        font = ImageFont.truetype(face, size) if face else ImageFont.load_default(size)
        weight = size / 45 if bold else 0
        margin = round(weight) + outline + 1
        extent = round(font.getlength(text)) + 2 * margin, round(1.3 * size) + 2 * margin

        def coverage(stroke: float) -> Floats:
            sheet = Pillow.new("L", extent)
            ImageDraw.Draw(sheet).text((margin, margin + size), text, 255, font, "ls", stroke_width=stroke)
            return np.asarray(sheet, np.float32) / 255

        fill = coverage(weight)
        if outline:
            return cls((fill[..., None] * colour).astype(np.uint8), coverage(weight + outline))
        return cls(np.full((*fill.shape, 3), colour, np.uint8), fill)

    @classmethod
    def cyrillic(cls, text: str, scale: float, colour: Colour) -> "Sprite":
        """Pillow's font has only Latin letters. This one has Cyrillic in both OpenCV 4 and OpenCV 5."""
        font = cv2.FONT_HERSHEY_COMPLEX
        (width, height), descent = cv2.getTextSize(text, font, scale, 1)
        sheet = np.zeros((height + descent + 4, width + 4), np.uint8)
        cv2.putText(sheet, text, (2, height), font, scale, (255,), 1, cv2.LINE_AA)
        return cls(np.full((*sheet.shape, 3), colour, np.uint8), sheet / np.float32(255))

    @property
    def width(self) -> int:
        return int(self.pixels.shape[1])

    @property
    def height(self) -> int:
        return int(self.pixels.shape[0])

    def box_at(self, x: int, y: int) -> Box:
        return Box(x, y, self.width, self.height)

    def draw(self, canvas: Image, x: int, y: int) -> None:
        """Blend into the canvas whatever part falls on it."""
        box = self.box_at(x, y).clipped(canvas.shape[1], canvas.shape[0])
        if box.area:
            own = box.moved(-x, -y).slices
            opacity = self.opacity[own]
            canvas[box.slices] = cv2.blendLinear(self.pixels[own], canvas[box.slices], opacity, 1 - opacity)


def gradient(width: int, height: int, top: Colour, bottom: Colour) -> Image:
    column = np.linspace(top, bottom, height).astype(np.uint8)
    return np.repeat(column[:, None], width, axis=1)

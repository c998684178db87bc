"""Generated tickers and credits in many styles, each with the rows that it should give."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Protocol

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Image
from indexer.sample import Shown
from indexer.sample.sprites import GOLD, NAVY, RED, WHITE, Colour, Sprite
from storage.records import Kind

# Corners within a unit square.
_SHAPES = {
    "square": [(0.1, 0.1), (0.9, 0.1), (0.9, 0.9), (0.1, 0.9)],
    "diamond": [(0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)],
    "arrowhead": [(0, 0), (1, 0.5), (0, 1)],
    "bullet": [(0.5 + 0.35 * math.cos(k / 2), 0.5 + 0.35 * math.sin(k / 2)) for k in range(13)],
}
SEPARATORS = (*_SHAPES, "logo", "|", "+++", "gap", "colour")


class Scene(Protocol):
    def draw(self, canvas: Image, time: float) -> None: ...

    def truth(self, seconds: float) -> list[Shown]: ...


@dataclass(frozen=True, kw_only=True)
class Crawl:
    items: Sequence[str]
    band: Box
    speed: float = -150
    """Pixels a second; negative leftwards."""
    head_start: float = 0
    """Pixels that the first item has already come."""
    separator: str = "square"
    spaces: int = 2
    """On either side of a separator."""
    size: int = 24
    face: str | None = None
    ink: Colour = WHITE
    mark_ink: Colour = GOLD
    paper: Colour = NAVY
    opacity: float = 1.0
    label: str = ""
    """Stands to the left of the band."""
    pause: tuple[float, float] = (0, 0)
    on_air: tuple[float, float] = (0, math.inf)

    def draw(self, canvas: Image, time: float) -> None:
        if not self.on_air[0] <= time < self.on_air[1]:
            return
        band = canvas[self.band.slices]
        Sprite.plate(self.band.width, self.band.height, self.paper, self.opacity).draw(band, 0, 0)
        for _, sprite, offset in self._parts:
            _draw_between_pixels(
                band, sprite, self._left(sprite, offset, time), (len(band) - sprite.height) // 2
            )
        if self.label:
            Sprite.plate(self.band.x, self.band.height, RED).draw(canvas, 0, self.band.y)
            letters = _lettering(self.label, self.size, WHITE, 0, self.face)
            letters.draw(
                canvas, self.band.x - letters.width - 8, self.band.y + (len(band) - letters.height) // 2
            )

    def truth(self, seconds: float) -> list[Shown]:
        times = np.arange(self.on_air[0], min(seconds, self.on_air[1]), 0.01).tolist()
        shown = []
        for text, sprite, offset in self._parts:
            seen = [
                time for time in times if -sprite.width < self._left(sprite, offset, time) < self.band.width
            ]
            if text and seen:
                shown.append(Shown(text, Kind.TICKER, seen[0], seen[-1], self.band))
        return shown

    def _left(self, sprite: Sprite, offset: int, time: float) -> float:
        running = time - self.on_air[0] - min(max(time - self.pause[0], 0), self.pause[1] - self.pause[0])
        come = self.head_start + abs(self.speed) * running - offset
        return self.band.width - come if self.speed < 0 else come - sprite.width

    @cached_property
    def _parts(self) -> list[tuple[str, Sprite, int]]:
        """Items and separators, each with its distance from the head of the strip."""
        outline = 2 if self.opacity == 0 else 0
        space = _lettering("n n", self.size, WHITE, 0, self.face).width
        space -= _lettering("nn", self.size, WHITE, 0, self.face).width
        mark = self._mark(outline)
        parts, offset = [], 0
        for index, text in enumerate(self.items):
            ink = self.mark_ink if self.separator == "colour" and index % 2 else self.ink
            letters = _lettering(text, self.size, ink, outline, self.face)
            parts.append((text, letters, offset))
            offset += letters.width + self.spaces * space
            if mark:
                parts.append(("", mark, offset))
                offset += mark.width + self.spaces * space
            elif self.separator == "gap":
                offset += 3 * space
        return parts

    def _mark(self, outline: int) -> Sprite | None:
        if self.separator in ("gap", "colour"):
            return None
        if self.separator == "logo":
            logo = Sprite.plate(self.size * 5 // 4, self.size * 5 // 4, RED)
            _lettering("V", self.size, WHITE, 0, None).draw(logo.pixels, self.size // 4, 0)
            return logo
        if self.separator not in _SHAPES:
            return _lettering(self.separator, self.size, self.mark_ink, outline, self.face)
        side = self.size // 2
        large = np.zeros((8 * side, 8 * side), np.float32)
        cv2.fillConvexPoly(large, (8 * side * np.array(_SHAPES[self.separator])).astype(np.int32), (1,))
        opacity = cv2.resize(large, (side, side), interpolation=cv2.INTER_AREA)
        return Sprite(Sprite.plate(side, side, self.mark_ink).pixels, opacity)


@dataclass(frozen=True, kw_only=True)
class Credits:
    lines: Sequence[str]
    area: Box
    speed: float = 90
    """Pixels a second, upwards."""
    size: int = 26
    leading: float = 1.6
    face: str | None = None

    def draw(self, canvas: Image, time: float) -> None:
        for index, text in enumerate(self.lines):
            letters = _lettering(text, self.size, WHITE, 1, self.face)
            top = self.area.height + index * self.leading * self.size - self.speed * time
            _draw_between_pixels(
                canvas[self.area.slices], letters, (self.area.width - letters.width) // 2, top
            )

    def truth(self, seconds: float) -> list[Shown]:
        # Ink starts a quarter of the font's size below the top of its lettering, and is about that size tall.
        starts = [(index * self.leading + 0.3) * self.size / self.speed for index in range(len(self.lines))]
        lasts = (self.area.height + 0.8 * self.size) / self.speed
        return [
            Shown(text, Kind.TICKER, start, min(start + lasts, seconds), self.area)
            for text, start in zip(self.lines, starts, strict=True)
            if start < seconds
        ]


@dataclass(frozen=True, kw_only=True)
class Flip:
    """Each item stands for a while, and is then pushed out by the next."""

    items: Sequence[str]
    band: Box
    period: float = 3
    transition: float = 0.5
    is_sideways: bool = False

    def draw(self, canvas: Image, time: float) -> None:
        band = canvas[self.band.slices]
        band[:] = NAVY
        index, within = divmod(time + self.transition, self.period)
        pushed = min(within / self.transition, 1) if self.transition else 1
        for place in (-1, 0):
            if 0 <= index + place < len(self.items):
                letters = _lettering(self.items[int(index) + place], 24, WHITE, 0, None)
                away = place + 1 - pushed
                x, y = (away * self.band.width, 0.0) if self.is_sideways else (0.0, away * self.band.height)
                _draw_between_pixels(band, letters, 20 + x, (len(band) - letters.height) // 2 + y)

    def truth(self, seconds: float) -> list[Shown]:
        return [
            Shown(
                text,
                Kind.OVERLAY,
                index * self.period,
                (index + 1) * self.period - self.transition,
                self.band,
            )
            for index, text in enumerate(self.items)
            if index * self.period < seconds
        ]


def clutter(width: int, height: int, seed: int = 0) -> Callable[[float], Image]:
    """A backdrop of blotches that drifts aslant and cuts to another view every three seconds."""
    random = np.random.default_rng(seed)
    blotches = random.integers(20, 210, (height // 12, width // 12, 3), np.uint8)
    ground = cv2.resize(blotches, (2 * width, 2 * height), interpolation=cv2.INTER_CUBIC)

    def view(time: float) -> Image:
        shot, within = divmod(time, 3)
        x, y = int(width * (0.37 * shot % 0.7) + 20 * within), int(height * (0.29 * shot % 0.7) + 9 * within)
        return ground[y : y + height, x : x + width].copy()

    return view


def film(
    scenes: Sequence[Scene],
    backdrop: Callable[[float], Image],
    seconds: float,
    rate: float = 25,
    *,
    is_interlaced: bool = False,
) -> Iterator[Image]:
    def picture(time: float) -> Image:
        canvas = backdrop(time)
        for scene in scenes:
            scene.draw(canvas, time)
        return canvas

    for number in range(round(seconds * rate)):
        canvas = picture(number / rate)
        if is_interlaced:
            canvas[1::2] = picture((number + 0.5) / rate)[1::2]
        yield canvas


@cache
def _lettering(text: str, size: int, ink: Colour, outline: int, face: str | None) -> Sprite:
    return Sprite.lettering(text, size, ink, outline=outline, face=face)


def _draw_between_pixels(canvas: Image, sprite: Sprite, x: float, y: float) -> None:
    if -sprite.width < x < canvas.shape[1] and -sprite.height < y < len(canvas):
        across, down = x % 1, y % 1
        blend = np.outer([down, 1 - down], [across, 1 - across])
        pixels, opacity = (cv2.filter2D(plane, -1, blend) for plane in (sprite.pixels, sprite.opacity))
        Sprite(pixels, opacity).draw(canvas, math.floor(x), math.floor(y))

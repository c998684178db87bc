"""What the studio lays over the picture: logo, lower thirds, score bug, subtitles and ticker."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from detection.geometry import Box
from detection.pixels import Image
from indexer.sample.layer import RATE, WIDTH, Shown
from indexer.sample.sprites import GOLD, NAVY, RED, WHITE, Sprite
from storage.records import Kind


@dataclass(slots=True)
class Graphic:
    """Plates and lines of text that stand still."""

    frames: range
    _parts: list[tuple[Sprite, int, int]] = field(default_factory=list)
    _shown: list[Shown] = field(default_factory=list)

    def add(self, sprite: Sprite, x: int, y: int, text: str = "") -> "Graphic":
        self._parts.append((sprite, x, y))
        if text:
            self._shown.append(Shown.during(self.frames, text, Kind.OVERLAY, sprite.box_at(x, y)))
        return self

    def draw(self, canvas: Image, number: int) -> None:
        for sprite, x, y in self._parts:
            sprite.draw(canvas, x, y)

    def shown(self) -> list[Shown]:
        return self._shown


def logo(frames: range, name: str) -> Graphic:
    letters = Sprite.lettering(name, 26, WHITE, bold=True)
    left = WIDTH - 84 - letters.width
    return (
        Graphic(frames)
        .add(Sprite.plate(letters.width + 32, 44, NAVY, 0.85), left, 36)
        .add(Sprite.plate(letters.width + 32, 4, GOLD), left, 80)
        .add(letters, left + 16, 39, name)
    )


def lower_third(frames: range, headline: str, place: str) -> Graphic:
    large, small = Sprite.lettering(headline, 40, NAVY, bold=True), Sprite.lettering(place, 26, WHITE)
    return (
        Graphic(frames)
        .add(Sprite.plate(10, 104, RED), 70, 530)
        .add(Sprite.plate(large.width + 44, 62, WHITE, 0.96), 80, 530)
        .add(Sprite.plate(small.width + 44, 42, NAVY, 0.92), 80, 592)
        .add(large, 102, 533, headline)
        .add(small, 102, 595, place)
    )


def russian_title(frames: range, text: str) -> Graphic:
    letters = Sprite.cyrillic(text, 1.2, WHITE)
    return (
        Graphic(frames)
        .add(Sprite.plate(letters.width + 44, letters.height + 16, NAVY), 60, 36)
        .add(letters, 82, 44, text)
    )


def score_bug(frames: range, score: str) -> Graphic:
    letters = Sprite.lettering(score, 30, WHITE, bold=True)
    return (
        Graphic(frames)
        .add(Sprite.plate(8, 48, RED), 52, 36)
        .add(Sprite.plate(250, 48, NAVY), 60, 36)
        .add(letters, 82, 38, score)
    )


def subtitle(frames: range, text: str) -> Graphic:
    letters = Sprite.lettering(text, 36, WHITE, outline=2)
    return Graphic(frames).add(letters, (WIDTH - letters.width) // 2, 584, text)


class Ticker:
    """Items crawl leftwards and pass behind a label. The last is one that enters whole before the end."""

    _BAND = Box(150, 660, WIDTH - 150, 44)
    _GAP = 72

    def __init__(self, frames: range, label: str, items: Iterator[str], speed: float) -> None:
        self.frames = frames
        self._step = speed / RATE
        self._plate = Sprite.plate(self._BAND.width, self._BAND.height, NAVY, 0.93)
        self._bullet = Sprite.plate(10, 10, GOLD)
        letters = Sprite.lettering(label, 26, WHITE, bold=True)
        self._label = (
            Graphic(frames)
            .add(Sprite.plate(self._BAND.x, self._BAND.height, RED), 0, self._BAND.y)
            .add(letters, (self._BAND.x - letters.width) // 2, self._BAND.y + 3, label)
        )
        self._items: list[tuple[str, Sprite, int]] = []
        x = WIDTH // 2
        for text in items:
            letters = Sprite.lettering(text, 26, WHITE)
            if x + letters.width + self._GAP > WIDTH + self._step * len(frames):
                break
            self._items.append((text, letters, x))
            x += letters.width + self._GAP

    def draw(self, canvas: Image, number: int) -> None:
        travelled = round(self._step * (number - self.frames.start))
        self._plate.draw(canvas, self._BAND.x, self._BAND.y)
        for _, letters, x in self._items:
            letters.draw(canvas, x - travelled, self._BAND.y + 4)
            self._bullet.draw(canvas, x - travelled + letters.width + self._GAP // 2 - 5, self._BAND.y + 17)
        self._label.draw(canvas, number)

    def shown(self) -> list[Shown]:
        shown = list(self._label.shown())
        for text, letters, x in self._items:
            enters = max(int((x - self._BAND.right) / self._step) + 1, 0)
            leaves = int((x + letters.width - self._BAND.x) / self._step) + 1
            shown.append(Shown.during(self.frames[enters:leaves], text, Kind.TICKER, self._BAND))
        return shown

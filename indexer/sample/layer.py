"""What the sample is built from: layers that draw themselves and say what text they show."""

from dataclasses import dataclass
from typing import Protocol

from detection.geometry import Box
from detection.pixels import Image
from storage.records import Kind

WIDTH, HEIGHT = 1280, 720
RATE = 25


@dataclass(frozen=True, slots=True)
class Shown:
    """One line of text, as a perfect index would hold it."""

    text: str
    kind: Kind
    start: float
    end: float
    box: Box
    """For a ticker, its band; for other moving text, where it is halfway through."""

    @classmethod
    def during(cls, frames: range, text: str, kind: Kind, box: Box) -> "Shown":
        return cls(text, kind, frames.start / RATE, frames.stop / RATE, box)


class Layer(Protocol):
    @property
    def frames(self) -> range:
        """The frames in which it is drawn."""

    def draw(self, canvas: Image, number: int) -> None: ...

    def shown(self) -> list[Shown]: ...

"""A seeded supply of drawn lines."""

from collections.abc import Iterator
from dataclasses import dataclass
from random import Random

from detection.pixels import Image
from training.scripts.fonts import Families
from training.scripts.rendering import render
from training.scripts.words import Writer


@dataclass(frozen=True, slots=True)
class Line:
    words: list[str]
    chip: Image

    @property
    def text(self) -> str:
        return "".join(self.words)


def draw_lines(writer: Writer, families: Families, usual_length: int, random: Random) -> Iterator[Line]:
    """Without end. Lines are short, because a head sees only a few letters to either side."""
    while True:
        font = families.pick(random)
        if words := writer.line(random.randint(usual_length // 4, usual_length * 4 // 3), font.draws, random):
            yield Line(words, render("".join(words), font, random))

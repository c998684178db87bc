"""Recognizers say what a chip spells."""

from dataclasses import dataclass, field
from typing import Protocol

from detection.pixels import Explain, Image


@dataclass(frozen=True, slots=True)
class Reading:
    text: str
    confidence: float
    certainties: tuple[float, ...] = ()
    """From 0 to 1 for each character of the text; empty where the engine does not say."""
    positions: tuple[float, ...] = ()
    """Each character's centre in pixels from the chip's left edge; empty where the engine does not say."""
    script: str | None = None
    """Set where it is none that PP-OCRv6 reads. With no text, it names a script that nothing here reads."""
    unmended: str | None = field(default=None, compare=False)
    """What the network spelt, where a look-alike or a listed word was put in its place."""

    @property
    def weakest(self) -> float:
        """The certainty of the least certain letter or digit."""
        pairs = zip(self.text, self.certainties, strict=False)
        return min((sure for character, sure in pairs if character.isalnum()), default=self.confidence)


NOTHING = Reading("", 0.0)


class Recognizer(Protocol):
    """Takes the unbinarized chip of one line. Safe to call from several threads at once."""

    def read(self, chip: Image, explain: Explain | None = None) -> Reading: ...

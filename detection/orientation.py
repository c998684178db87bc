"""Reading a line whose direction the detector cannot tell: sideways, stacked or upside down."""

import numpy as np

from detection.pixels import Image
from detection.recognizers import Reading, Recognizer

# Two stacked letters are about this much taller than wide, as is a lone 1.
_TALL = 1.5
_SURE = 0.9


def read_any_way(chip: Image, recognizer: Recognizer, upside_down: bool = False) -> tuple[Reading, Image]:
    """The best reading, and the chip turned to match it."""
    turns = [1, 3, 0] if chip.shape[0] > _TALL * chip.shape[1] else [0, 2] if upside_down else [0]
    tried: list[tuple[Reading, Image]] = []
    for quarters in turns:
        turned = np.ascontiguousarray(np.rot90(chip, quarters))
        tried.append((reading := recognizer.read(turned), turned))
        if reading.weakest >= _SURE and (quarters == 0 or len(reading.text) > 3):
            break
    return max(tried, key=lambda attempt: _worth(attempt[0]))


def _worth(reading: Reading) -> float:
    """A long confident reading is better evidence of the direction than one confident character."""
    letters = sum(character.isalnum() or character in "?!" for character in reading.text)
    return reading.confidence**4 * min(letters + 3, 8) if letters else 0.0

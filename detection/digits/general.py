"""A second opinion from PP-OCR, which has seen real pictures and knows letters, but misses rough digits."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from detection.digits.reader import Glimpse
from detection.pixels import Floats, Image
from detection.recognizers.neural import NeuralRecognizer

_LOOK_ALIKES = ("0Oo", "1Il|", "2Z", "3", "4", "5S", "6", "7", "8B", "9")
# The recognizer was trained on lines, and reads a short chip best with this much room, in heights.
_ROOM = 3
# The general recognizer is often sure and wrong, so its chances are flattened before they count.
_TRUST, _DOUBT = 0.6, 0.005
CHIP_HEIGHT = 48


@dataclass(frozen=True)
class GeneralReader:
    recognizer: NeuralRecognizer

    @cached_property
    def _columns(self) -> list[list[int]]:
        alphabet = self.recognizer.model.alphabet
        return [[alphabet.index(character) for character in alike] for alike in _LOOK_ALIKES]

    def chances(self, chip: Image) -> Floats:
        """That the chip spells each of NUMBERS and nothing else. They sum to little for a word or clutter."""
        room = max(_ROOM * len(chip) - chip.shape[1], 0)
        padded = cv2.copyMakeBorder(chip, 0, 0, 0, room, cv2.BORDER_CONSTANT, value=(127, 127, 127))
        steps, _ = self.recognizer.score_steps(padded)
        digits = np.column_stack([steps[:, columns].sum(axis=1) for columns in self._columns])
        return spell_numbers(digits, steps[:, 0] + steps[:, -1])

    def reconsider(self, glimpse: Glimpse, chip: Image) -> Glimpse:
        """The glimpse in the light of this reader's chances for a chip of the same number."""
        second = self.chances(chip)
        joint = glimpse.chances * (second + _DOUBT) ** _TRUST
        joint /= joint.sum()
        return Glimpse(glimpse.pose, max(glimpse.presence, float(second[joint.argmax()])), joint)


def spell_numbers(digits: Floats, blanks: Floats) -> Floats:
    """CTC's forward sum for all of NUMBERS at once, from each step's chances of the digits and a blank."""
    nothing, in_first, after_first = 1.0, np.zeros(10), np.zeros(10)
    in_second, after_second, differs = np.zeros((10, 10)), np.zeros((10, 10)), 1 - np.eye(10)
    for digit, blank in zip(digits, blanks, strict=True):
        after_second = (after_second + in_second) * blank
        in_second = (in_second + after_first[:, None] + in_first[:, None] * differs) * digit
        after_first = (after_first + in_first) * blank
        in_first = (in_first + nothing) * digit
        nothing *= blank
    return np.concatenate([(in_second + after_second).ravel(), in_first + after_first])

"""A second opinion from PP-OCR, which has seen real pictures and knows letters, but misses rough digits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from detection.digits.pose import Pose
from detection.pixels import Floats, Image
from detection.recognizers.neural import NeuralRecognizer

CHIP_HEIGHT = 48
# A block 0 or a plain 1 cannot be told from a letter, which therefore counts for this share of the digit.
_LOOK_ALIKES, _ALIKE_SHARE = ("0Oo", "1Il|", *"23456789"), 0.5
# Digits on shirts are narrower than print, and read better stretched.
_STRETCH, _MOST_CHIP_WIDTH = 1.4, 88


def tight_chip(pose: Pose) -> tuple[Pose, int, int]:
    """The window that the general reader reads best, and the width and height to cut it at."""
    window = pose.padded(0.12, 0.1)
    width = round(_STRETCH * CHIP_HEIGHT * window.width / window.height)
    return window, min(max(width, 1), _MOST_CHIP_WIDTH), CHIP_HEIGHT


@dataclass(frozen=True)
class GeneralReader:
    recognizer: NeuralRecognizer

    @cached_property
    def _columns(self) -> list[list[int]]:
        alphabet = self.recognizer.model.alphabet
        return [[alphabet.index(character) for character in alike] for alike in _LOOK_ALIKES]

    def probabilities(self, chip: Image) -> Floats:
        """That the chip spells each of NUMBERS and nothing else. They sum to little for a word or clutter."""
        steps, _ = self.recognizer.score_steps(chip)
        digits = np.column_stack(
            [steps[:, own] + _ALIKE_SHARE * steps[:, alike].sum(axis=1) for own, *alike in self._columns]
        )
        return spell_numbers(digits, steps[:, 0] + steps[:, -1])


def spell_numbers(digits: Floats, blanks: Floats) -> Floats:
    """CTC's forward sum for all of NUMBERS at once, from each step's digits and blank."""
    nothing, in_first, after_first = 1.0, np.zeros(10), np.zeros(10)
    in_second, after_second, differs = np.zeros((10, 10)), np.zeros((10, 10)), 1 - np.eye(10)
    for digit, blank in zip(digits, blanks, strict=True):
        after_second = (after_second + in_second) * blank
        in_second = (in_second + after_first[:, None] + in_first[:, None] * differs) * digit
        after_first = (after_first + in_first) * blank
        in_first = (in_first + nothing) * digit
        nothing *= blank
    return np.concatenate([(in_second + after_second).ravel(), in_first + after_first])

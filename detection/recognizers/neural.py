"""PP-OCR's recognizer: a network scores every character at every 8 px, and CTC picks the text."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.errors import DetectionError
from detection.neural.models import ReadingModel
from detection.pixels import Explain, Floats, Image
from detection.recognizers import NOTHING, Reading
from detection.recognizers.ctc import decode

_HEIGHT = 48
# The network was trained on padded chips, and misreads one or two characters without some padding.
_LEAST_WIDTH = 64
# Bounds the output, which holds up to 18,710 floats for every 8 px; about 300 characters fit unsqueezed.
_MOST_WIDTH = 6400


@dataclass(frozen=True, slots=True)
class NeuralRecognizer:
    model: ReadingModel

    def read(self, chip: Image, explain: Explain | None = None) -> Reading:
        if min(chip.shape[:2]) < 2:
            return NOTHING
        scores, step = self.score_steps(chip, explain)
        return decode(scores, self.model.alphabet, step)

    def score_steps(self, chip: Image, explain: Explain | None = None) -> tuple[Floats, float]:
        """Each step's probabilities over the model's alphabet, and a step's width in the chip's pixels."""
        outputs, step = self.run(chip, explain)
        return outputs[0][0], step

    def run(self, chip: Image, explain: Explain | None = None) -> tuple[list[Floats], float]:
        """Like `score_steps`, but with every output of the network as it comes."""
        width = min(max(round(chip.shape[1] * _HEIGHT / chip.shape[0]), 8), _MOST_WIDTH)
        method = cv2.INTER_AREA if chip.shape[0] > 1.5 * _HEIGHT else cv2.INTER_LINEAR
        resized = cv2.resize(chip, (width, _HEIGHT), interpolation=method)
        if explain:
            explain("recognizer input", resized)
        padded_width = max(width + 8 + -width % 8, _LEAST_WIDTH)
        batch = np.zeros((1, 3, _HEIGHT, padded_width), np.float32)
        batch[0, :, :, :width] = resized.transpose(2, 0, 1) * np.float32(2 / 255) - 1
        outputs = self.model.network.run_all(batch)
        scores, listed = outputs[0][0], len(self.model.alphabet)
        # A model trained without the space has one output fewer.
        if scores.ndim != 2 or scores.shape[1] not in (listed, listed - 1):
            raise DetectionError(f"the recognizer does not fit its dictionary of {listed - 2} characters")
        return outputs, padded_width / len(scores) * chip.shape[1] / width

"""Which script a chip is in, judged from what the tiny recognizer computes anyway."""

from functools import cached_property

from detection.neural.models import reading_model
from detection.neural.network import Network, Weights
from detection.pixels import Explain, Image
from detection.recognizers import Reading
from detection.recognizers.ctc import decode
from detection.recognizers.neural import NeuralRecognizer
from detection.scripts.features import as_steps
from detection.scripts.files import CLASSIFIER

# The classifier compares neighbouring pairs of steps.
_LEAST_PAIRS = 2


class Classifier:
    def __init__(self, device: str = "cpu") -> None:
        self._tiny = NeuralRecognizer(reading_model("tiny", device))
        self._network = Network(Weights(CLASSIFIER), device)

    @cached_property
    def _scripts(self) -> list[str]:
        return (self._network.metadata("scripts") or "").split()

    def read(self, chip: Image, explain: Explain | None = None) -> Reading:
        """The tiny recognizer's reading alone."""
        return self._tiny.read(chip, explain)

    def read_and_classify(
        self, chip: Image, explain: Explain | None = None
    ) -> tuple[Reading, dict[str, float]]:
        """The tiny recognizer's reading, and the probability of each script."""
        (scores, maps), step_width = self._tiny.run(chip, explain)
        unpadded = as_steps(maps)[: 2 * max(round(chip.shape[1] / step_width), _LEAST_PAIRS)]
        probabilities = self._network.run(unpadded[None])[0].tolist()
        reading = decode(scores[0], self._tiny.model.alphabet, step_width)
        return reading, dict(zip(self._scripts, probabilities, strict=True))

"""A recognizer for one script: a small CTC network on the frozen backbone's features."""

from functools import cached_property

from detection.errors import DetectionError
from detection.neural.models import backbone
from detection.neural.network import Network, Weights
from detection.pixels import Explain, Image
from detection.recognizers import NOTHING, Reading
from detection.recognizers.ctc import assemble
from detection.scripts.beam import likeliest_runs
from detection.scripts.features import features_of
from detection.scripts.ngrams import NGrams
from detection.scripts.symbols import spell


class Head:
    """Loads on first use. Text comes in logical order, so right-to-left text has falling positions."""

    def __init__(self, weights: Weights, device: str = "cpu", uses_spelling: bool = True) -> None:
        """Without `uses_spelling`, the shapes alone decide."""
        self._path, self._network, self._device = weights.path, Network(weights, device), device
        self._uses_spelling = uses_spelling

    @cached_property
    def alphabet(self) -> str:
        """The symbol of each output after CTC's blank."""
        return self._metadata("alphabet")

    @cached_property
    def stretch(self) -> float:
        return float(self._metadata("stretch"))

    @cached_property
    def _ngrams(self) -> NGrams | None:
        packed = self._network.metadata("ngrams")
        return NGrams.unpacked(packed) if packed and self._uses_spelling else None

    def read(self, chip: Image, explain: Explain | None = None) -> Reading:
        if min(chip.shape[:2]) < 2:
            return NOTHING
        scores = self._network.run(features_of(chip, backbone(self._device), self.stretch)[None])[0]
        step_width = chip.shape[1] / len(scores)
        marks = [
            (
                self.alphabet[output - 1],
                float(scores[start:stop, output].max()),
                (start + stop) / 2 * step_width,
            )
            for output, start, stop in likeliest_runs(scores, self.alphabet, self._ngrams)
        ]
        return assemble(spell(marks, self.alphabet))

    def _metadata(self, key: str) -> str:
        if not (value := self._network.metadata(key)):
            raise DetectionError(f"{self._path} is no script head: make it with python -m training.scripts")
        return value

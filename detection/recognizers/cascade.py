"""A quick recognizer, with a careful one for the words that it is unsure of."""

from dataclasses import dataclass

from detection.pixels import Explain, Image
from detection.recognizers import Reading, Recognizer
from detection.recognizers.revising import SURE, doubtful_words, revised

# Beyond this share of the line, or under this confidence, the whole line is read again.
_MOST_DOUBTFUL_SHARE = 0.6
_LEAST_CONFIDENCE = 0.85
_HOPELESS = 0.78
# In heights of the line.
_PIECE = 3


@dataclass(frozen=True, slots=True)
class CascadeRecognizer:
    """The careful recognizer takes five times as long, so it sees as little as will do."""

    quick: Recognizer
    careful: Recognizer
    sure: float = SURE

    def read(self, chip: Image, explain: Explain | None = None) -> Reading:
        first = self.quick.read(chip, explain)
        if first.script:
            return first
        doubtful = doubtful_words(first, self.sure)
        share = sum(stop - start for start, stop in doubtful) / max(len(first.text), 1)
        if first.text and not doubtful:
            return first
        if first.confidence < _HOPELESS and self._is_beyond_both(chip):
            return first
        if share > _MOST_DOUBTFUL_SHARE or first.confidence < _LEAST_CONFIDENCE or not first.positions:
            second = self.careful.read(chip)
            return second if second.confidence >= first.confidence - 0.1 else first
        return revised(chip, first, doubtful, self.careful)

    def _is_beyond_both(self, chip: Image) -> bool:
        """A piece of a long line tells whether it is in a script that the careful recognizer lacks too."""
        length = _PIECE * len(chip)
        return chip.shape[1] > 1.5 * length and self.careful.read(chip[:, :length]).confidence < _HOPELESS

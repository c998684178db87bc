"""A quick recognizer, with a careful one for the words that it is unsure of."""

import re
from dataclasses import dataclass

from detection.pixels import Explain, Image
from detection.recognizers import Reading, Recognizer
from detection.recognizers.ctc import assemble

# The quick model takes one accent for another, and O for 0 inside a word, without any doubt.
_OFTEN_MISREAD = re.compile(r"[\u00c0-\u024f]|[^\W\d][01]|[01][^\W\d]")
# Beyond this share of the line, or under this confidence, the whole line is read again.
_MOST_DOUBTFUL_SHARE = 0.6
_LEAST_CONFIDENCE = 0.85
_HOPELESS = 0.78
# In heights of the line.
_PIECE = 3
_SURE, _SURE_SPACE = 0.9, 0.22


@dataclass(frozen=True, slots=True)
class CascadeRecognizer:
    """The careful recognizer takes five times as long, so it sees as little as will do."""

    quick: Recognizer
    careful: Recognizer
    sure: float = _SURE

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
        characters = list(zip(first.text, first.certainties, first.positions, strict=True))
        for start, stop in reversed(doubtful):
            characters[start:stop] = self._read_again(chip, first, start, stop) or characters[start:stop]
        return assemble(characters)

    def _is_beyond_both(self, chip: Image) -> bool:
        """A piece of a long line tells whether it is in a script that the careful recognizer lacks too."""
        length = _PIECE * len(chip)
        return chip.shape[1] > 1.5 * length and self.careful.read(chip[:, :length]).confidence < _HOPELESS

    def _read_again(
        self, chip: Image, first: Reading, start: int, stop: int
    ) -> list[tuple[str, float, float]]:
        height, width = chip.shape[:2]
        left = first.positions[start - 1] if start else 0
        right = first.positions[stop] if stop < len(first.text) else width
        # A space's position is rough, so the cut is made well outside it and the extra is dropped after.
        offset = max(round(left - 0.6 * height), 0)
        second = self.careful.read(chip[:, offset : round(right + 0.6 * height)])
        placed = zip(second.text, second.certainties, (x + offset for x in second.positions), strict=True)
        word = assemble([character for character in placed if left < character[2] < right])
        if word.confidence < sum(first.certainties[start:stop]) / (stop - start) - 0.1:
            return []
        return list(zip(word.text, word.certainties, word.positions, strict=True))


def doubtful_words(reading: Reading, sure: float = _SURE) -> list[tuple[int, int]]:
    """Where in the text a second opinion is due. Words around a doubtful space count as one."""
    certainties = reading.certainties or (reading.confidence,) * len(reading.text)
    marks = list(zip(reading.text, certainties, strict=True))
    joined = "".join("\0" if mark == " " and certainty < _SURE_SPACE else mark for mark, certainty in marks)
    return [
        word.span()
        for word in re.finditer(r"[^ ]+", joined)
        if "\0" in word[0]
        or _OFTEN_MISREAD.search(word[0])
        or any(mark.isalnum() and certainty < sure for mark, certainty in marks[slice(*word.span())])
    ]

"""Giving a slow recognizer as little of a line as will do, once a quick one has read it."""

import re
from collections.abc import Sequence

from detection.pixels import Image
from detection.recognizers import Reading, Recognizer
from detection.recognizers.ctc import assemble

Span = tuple[int, int]

# The quick model takes one accent for another, and O for 0 inside a word, without any doubt.
_OFTEN_MISREAD = re.compile(r"[\u00c0-\u024f]|[^\W\d][01]|[01][^\W\d]")
SURE, _SURE_SPACE = 0.9, 0.22
# In heights of the chip. A space's position is rough, so a word is cut out well outside it.
_MARGIN = 0.6


def doubtful_words(reading: Reading, sure: float = SURE, with_marks: bool = False) -> list[Span]:
    """Where in the text a second opinion is due. Words around a doubtful space count as one."""
    certainties = reading.certainties or (reading.confidence,) * len(reading.text)
    marks = list(zip(reading.text, certainties, strict=True))
    joined = "".join("\0" if mark == " " and certainty < _SURE_SPACE else mark for mark, certainty in marks)
    return [
        word.span()
        for word in re.finditer(r"[^ ]+", joined)
        if "\0" in word[0]
        or _OFTEN_MISREAD.search(word[0])
        or any((with_marks or mark.isalnum()) and each < sure for mark, each in marks[slice(*word.span())])
    ]


def width_of(chip: Image, reading: Reading, words: Sequence[Span]) -> float:
    """How many of the chip's columns `revised` would read."""
    sides = (_sides(chip, reading, word) for word in _merged(words))
    return sum(right - left + 2 * _MARGIN * len(chip) for left, right in sides)


def revised(chip: Image, reading: Reading, words: Sequence[Span], recognizer: Recognizer) -> Reading:
    """The reading with these words read again. A word that reads clearly worse stays as it was."""
    characters = list(zip(reading.text, reading.certainties, reading.positions, strict=True))
    for start, stop in reversed(_merged(words)):
        left, right = _sides(chip, reading, (start, stop))
        offset = max(round(left - _MARGIN * len(chip)), 0)
        second = recognizer.read(chip[:, offset : round(right + _MARGIN * len(chip))])
        placed = zip(second.text, second.certainties, (x + offset for x in second.positions), strict=True)
        word = assemble([character for character in placed if left < character[2] < right])
        if word.text and word.confidence >= sum(reading.certainties[start:stop]) / (stop - start) - 0.1:
            characters[start:stop] = zip(word.text, word.certainties, word.positions, strict=True)
    return assemble(characters)


def _merged(words: Sequence[Span]) -> list[Span]:
    """Neighbours are read in one piece, which spares their margins."""
    spans: list[Span] = []
    for start, stop in words:
        spans.append((spans.pop()[0] if spans and start - spans[-1][1] <= 1 else start, stop))
    return spans


def _sides(chip: Image, reading: Reading, word: Span) -> tuple[float, float]:
    start, stop = word
    left = reading.positions[start - 1] if start else 0
    return left, reading.positions[stop] if stop < len(reading.text) else chip.shape[1]

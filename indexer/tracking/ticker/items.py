"""Reading the strip once, stretch by stretch, and gathering the letters into items."""

import math
import re
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import cv2
import numpy as np

from detection.pixels import Image
from detection.recognizers import Reading, Recognizer
from indexer.tracking.ticker.layout import Layout, Span, lay_out
from indexer.tracking.ticker.strip import Strip

# Lengths are in letter heights. Short stretches keep a second, careful reading to where it is needed.
_LONGEST_STRETCH = 30
_CONTEXT = 25
# A ticker with no separators is cut into rows of this length, which also bounds the strip's memory.
_LONGEST_ITEM = 250
# Below this the recognizer is guessing, as it does at scripts that it does not know.
LEAST_CONFIDENCE = 0.75
_FAINTEST_EDGE = 24
# Separators that are set in type like the words. It matches the same when the text is reversed.
_TYPED_SEPARATOR = re.compile(r"[|•●■◆♦►▶◄◀★]+|(?<!\S)(?:[*·~]+|[+/<>]{2,}|-{3,})(?!\S)|\+{3,}|\*{3,}")


@dataclass(frozen=True, slots=True, eq=False)
class Item:
    reading: Reading
    left: int
    right: int
    chip: Image


class _Letter(NamedTuple):
    character: str
    certainty: float
    column: int


class ItemReader:
    """Works from left to right. A mirrored strip is turned back for reading: its items arrive tail first."""

    def __init__(self, strip: Strip, recognizer: Recognizer, is_mirrored: bool) -> None:
        self._strip, self._recognizer = strip, recognizer
        self._direction = -1 if is_mirrored else 1
        self._layout: Layout | None = None
        self._letters: list[_Letter] = []
        self._complete: list[Item] = []
        self._done = -math.inf  # Columns before this one have been read.

    @property
    def oldest(self) -> float:
        """The first column that may belong to an item not yet returned."""
        return self._letters[0].column if self._letters else self._done

    @property
    def _context(self) -> int:
        return _CONTEXT * self._layout.size if self._layout else 0

    def read_until(self, frontier: int) -> list[Item]:
        """The items that end before the frontier. What lies beyond it serves only to judge gaps and marks."""
        first, end = self._strip.extent
        origin = round(max(first, self._done - self._context))
        if frontier > max(self._done, first):
            faintest = max(0.7 * self._layout.strength if self._layout else 0, _FAINTEST_EDGE)
            layout = lay_out(self._picture(origin, end), faintest)
            self._layout = layout or self._layout
            self._read_phrases(layout, origin, frontier)
            self._strip.forget(round(max(first, self.oldest - self._context)))
        items, self._complete = self._complete, []
        return items

    def read_to_end(self) -> list[Item]:
        return self.read_until(self._strip.extent[1]) + self._items_of(self._letters)

    def unfinished(self) -> list[Item]:
        return self._items_of(self._letters)

    def _read_phrases(self, layout: Layout | None, origin: int, frontier: int) -> None:
        for phrase in layout.phrases if layout else []:
            left, right = origin + phrase.left, origin + phrase.right
            if layout is None or right - layout.size / 4 <= self._done:
                continue
            if left > self._done:
                self._close(len(self._letters))
            left = round(max(left, self._done))
            longest = _LONGEST_STRETCH * layout.size
            while left + longest < min(right - 3 * layout.size, frontier):
                gap = _best_cut(layout, left - origin + longest // 2, left - origin + longest)
                self._read(left, origin + gap.left, is_word_end=layout.is_space(gap))
                self._done = left = origin + gap.right
            if right > frontier:
                self._done = min(left, frontier) if not self._letters else left
                return
            self._read(left, right, is_word_end=True)
            self._close(len(self._letters))
            self._done = right
        self._close(len(self._letters))
        self._done = frontier

    def _read(self, left: int, right: int, is_word_end: bool) -> None:
        chip, margin = self._chip(left, right)
        reading = self._recognizer.read(chip)
        count = len(reading.text)
        certainties = reading.certainties or [reading.confidence] * count
        offsets = (
            np.array(reading.positions) - margin if reading.positions else np.linspace(0, right - left, count)
        )
        columns = (left + offsets if self._direction > 0 else right - offsets).round().astype(int).tolist()
        letters = list(map(_Letter, reading.text, certainties, columns))[:: self._direction]
        if letters:
            letters[0], letters[-1] = letters[0]._replace(column=left), letters[-1]._replace(column=right)
            self._letters += [*letters, _Letter(" ", 1.0, right)] if is_word_end else letters
        while found := _TYPED_SEPARATOR.search("".join(letter.character for letter in self._letters)):
            self._close(found.start())
            del self._letters[: len(found.group())]
        if self._layout and right - self.oldest > _LONGEST_ITEM * self._layout.size:
            self._close(len(self._letters))

    def _close(self, count: int) -> None:
        self._complete += self._items_of(self._letters[:count])
        del self._letters[:count]

    def _items_of(self, letters: list[_Letter]) -> list[Item]:
        """The item that these letters spell, or none if they are a stray mark or a guess."""
        inked = [index for index, letter in enumerate(letters) if not letter.character.isspace()]
        if sum(letter.character.isalnum() for letter in letters) < 2:
            return []
        confidence = fmean(letters[index].certainty for index in inked)
        if confidence < LEAST_CONFIDENCE:
            return []
        characters, certainties, _ = zip(*letters[inked[0] : inked[-1] + 1][:: self._direction], strict=True)
        # A space beside a typed separator marks the end of the ink better than a letter's centre does.
        left, right = letters[0].column, max(letters[-1].column, letters[0].column + 1)
        reading = Reading("".join(characters), min(confidence, 1.0), certainties)
        return [Item(reading, left, right, self._chip(left, right)[0])]

    def _chip(self, left: int, right: int) -> tuple[Image, int]:
        """With a margin of plain band at either end, and that margin's width."""
        assert self._layout, "letters are read only after a layout is found"
        top, baseline, size = self._layout.top, self._layout.baseline, self._layout.size
        first, end = self._strip.extent
        picture = self._picture(max(left - 1, first), min(right + 1, end))
        picture = picture[max(top - round(0.35 * size), 0) : baseline + round(0.4 * size), :: self._direction]
        margin = size // 3
        return cv2.copyMakeBorder(picture, 0, 0, margin, margin, cv2.BORDER_REPLICATE), margin + 1

    def _picture(self, left: int, right: int) -> Image:
        return cv2.convertScaleAbs(self._strip.mean(left, max(right, left + 1)))


def _best_cut(layout: Layout, left: int, right: int) -> Span:
    """The plainest space between these columns. Wider ones lie beside dashes, which are misread alone."""
    gaps = [gap for gap in layout.gaps if left <= gap.left <= right]
    return min(gaps, key=lambda gap: abs(gap.right - gap.left + 1 - layout.space), default=Span(right, right))

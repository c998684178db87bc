"""Reading the strip once, stretch by stretch, and gathering the letters into items."""

import math
import re
import unicodedata
from copy import copy
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import cv2
import numpy as np

from detection.pixels import Image
from detection.recognizers import Reading, Recognizer
from detection.scripts.bidi import in_other_order
from indexer.scan.trace import Reason, below
from indexer.tracking import texts
from indexer.tracking.thresholds import READINGS
from indexer.tracking.ticker.layout import Layout, inked_rows, lay_out
from indexer.tracking.ticker.strip import Strip
from indexer.tracking.ticker.thresholds import ITEMS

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


def illegibility(reading: Reading) -> Reason | None:
    """A stray mark, or the recognizer's guess at a script that it does not know."""
    return below("letters", len(texts.key(reading.text)), 2) or below(
        "confidence", reading.confidence, READINGS.neutral
    )


class ItemReader:
    """Works from left to right, and keeps letters in the order in which they are drawn.

    A mirrored strip is turned back for reading: the right end of each item arrives first.
    """

    def __init__(self, strip: Strip, recognizer: Recognizer, is_mirrored: bool) -> None:
        self._strip, self._recognizer = strip, recognizer
        self.dropped: list[tuple[str, Reason]] = []
        """For the track to take. A callback would make a cycle, which keeps an ended track's frames."""
        self._direction = -1 if is_mirrored else 1
        self._layout: Layout | None = None
        self._has_far_marks = False
        self._letters: list[_Letter] = []
        self._complete: list[Item] = []
        self._done = -math.inf  # Columns before this one have been read.

    @property
    def oldest(self) -> float:
        """The first column that may belong to an item not yet returned."""
        return self._letters[0].column if self._letters else self._done

    @property
    def _context(self) -> int:
        return ITEMS.context * self._layout.size if self._layout else 0

    def read_until(self, frontier: int) -> list[Item]:
        """The items that end before the frontier. What lies beyond it serves only to judge gaps and marks."""
        items = self._read_until(frontier)
        self._strip.forget(round(max(self._strip.extent[0], self.oldest - self._context)))
        return items

    def read_to_end(self) -> list[Item]:
        return self._read_until(self._strip.extent[1]) + self.unfinished()

    def unfinished(self) -> list[Item]:
        return self._items_of(self._letters)

    def preview(self) -> list[Item]:
        """All that is not yet returned, settled or not. It will be read again."""
        draft = copy(self)
        draft._letters, draft._complete, draft.dropped = list(self._letters), [], []
        return draft.read_to_end()

    def _read_until(self, frontier: int) -> list[Item]:
        first, end = self._strip.extent
        if frontier <= max(self._done, first):
            return []
        origin = round(max(first, self._done - self._context))
        faintest = max(0.7 * self._layout.strength if self._layout else 0, ITEMS.faintest_edge)
        if layout := lay_out(self._picture(origin, end), faintest):
            self._layout = layout
            self._read_phrases(layout, origin, frontier)
        else:
            self._close(len(self._letters))
            self._done = frontier
        items, self._complete = self._complete, []
        return items

    def _read_phrases(self, layout: Layout, origin: int, frontier: int) -> None:
        longest = ITEMS.longest_stretch * layout.size
        for phrase in layout.phrases:
            left, right = origin + phrase.left, origin + phrase.right
            if right - layout.size / 4 <= self._done:
                continue
            if left > self._done:
                self._close(len(self._letters))
                self._done = min(left, frontier)
            while max(left, self._done) + longest < min(right - 4 * layout.size, frontier):
                self._read_stretch(layout, origin)
            if right > frontier:
                return
            self._append(self._read(round(self._done), right))
            self._done = right
        self._close(len(self._letters))
        self._done = frontier

    def _read_stretch(self, layout: Layout, origin: int) -> None:
        """The next part of a phrase that is too long to read in one."""
        left, size = round(self._done), layout.size
        gap = layout.best_cut(
            left - origin + ITEMS.longest_stretch * size // 2, left - origin + ITEMS.longest_stretch * size
        )
        letters, self._done = self._read(left, origin + gap.left), origin + gap.right
        if len(letters) > 3 and unicodedata.east_asian_width(letters[-3].character) == "W":
            # A gap may lie inside a Chinese character, so the last two are read again with what follows.
            between = max((letters[-3].column + letters[-2].column) // 2, left + size) - origin
            self._done = origin + layout.best_cut(between - size // 4, between + size // 4).left
            del letters[-2:]
        elif letters and layout.is_space(gap):
            letters.append(_Letter(" ", 1.0, origin + gap.left))
        self._append(letters)

    def _read(self, left: int, right: int) -> list[_Letter]:
        chip, margin = self._chip(left, right)
        reading = self._recognizer.read(chip)
        if reading.text and reading.script and not self._has_far_marks:
            self._has_far_marks = True
            return self._read(left, right)
        reading = in_other_order(reading)
        count = len(reading.text)
        certainties = reading.certainties or [reading.confidence] * count
        offsets = np.linspace(0, right - left, count)
        if reading.positions:
            offsets = np.array(reading.positions) - margin
        columns = (left + offsets if self._direction > 0 else right - offsets).round().astype(int).tolist()
        letters = list(map(_Letter, reading.text, certainties, columns))[:: self._direction]
        if letters:
            letters[0], letters[-1] = letters[0]._replace(column=left), letters[-1]._replace(column=right)
        return letters

    def _append(self, letters: list[_Letter]) -> None:
        self._letters += letters
        while found := _TYPED_SEPARATOR.search("".join(letter.character for letter in self._letters)):
            self._close(found.start())
            del self._letters[: len(found.group())]
        longest = ITEMS.longest_item * self._layout.size if self._layout else 0
        if self._letters and self._letters[-1].column - self.oldest > longest:
            self._close(len(self._letters))

    def _close(self, count: int) -> None:
        self._complete += self._items_of(self._letters[:count], is_final=True)
        del self._letters[:count]

    def _items_of(self, letters: list[_Letter], is_final: bool = False) -> list[Item]:
        """The item that these letters spell, or none if they are a stray mark or a guess."""
        inked = [index for index, letter in enumerate(letters) if not letter.character.isspace()]
        if not inked:
            return []
        confidence = fmean(letters[index].certainty for index in inked)
        characters, certainties, _ = zip(*letters[inked[0] : inked[-1] + 1][:: self._direction], strict=True)
        # A space beside a typed separator marks the end of the ink better than a letter's centre does.
        left, right = letters[0].column, max(letters[-1].column, letters[0].column + 1)
        reading = in_other_order(Reading("".join(characters), min(confidence, 1.0), certainties))
        reason = illegibility(reading)
        if reason and is_final:
            self.dropped.append((reading.text, reason))
        return [] if reason else [Item(reading, left, right, self._chip(left, right)[0])]

    def _chip(self, left: int, right: int) -> tuple[Image, int]:
        """With a margin of plain band at either end, and that margin's width."""
        assert self._layout, "letters are read only after a layout is found"
        top, baseline, size = self._layout.top, self._layout.baseline, self._layout.size
        first, end = self._strip.extent
        picture = self._picture(max(left - 1, first), min(right + 1, end))
        upper, lower = top - round(0.35 * size), baseline + round(0.4 * size)
        if self._has_far_marks:
            # Arabic dots and Thai tone marks lie further from the line than Latin accents and descenders.
            inked = inked_rows(picture, self._layout)
            upper, lower = min(upper, inked.start - size // 5), max(lower, inked.stop + size // 5)
        picture = picture[max(upper, 0) : lower, :: self._direction]
        margin = size // 3
        return cv2.copyMakeBorder(picture, 0, 0, margin, margin, cv2.BORDER_REPLICATE), margin + 1

    def _picture(self, left: int, right: int) -> Image:
        return cv2.convertScaleAbs(self._strip.mean(left, max(right, left + 1)))

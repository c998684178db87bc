"""Where a stretch of the strip has ink, and which gaps and marks set one item apart from the next."""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from detection.pixels import Grey, Image
from indexer.tracking.ticker.separators import Word, changes_colour, is_separator, strongest_channel
from indexer.tracking.ticker.thresholds import ITEMS

# An edge filter widens every letter by a pixel on either side.
_EDGE_SPREAD = 2


class Span(NamedTuple):
    left: int
    right: int


@dataclass(frozen=True, slots=True)
class Layout:
    top: int
    baseline: int
    strength: float
    """Of the letters' edges."""
    space: float
    """The usual gap between words."""
    gaps: list[Span]
    phrases: list[Span]
    """The stretches of text between separators and wide gaps."""

    @property
    def size(self) -> int:
        return self.baseline - self.top

    def is_space(self, gap: Span) -> bool:
        return gap.right > gap.left and _width(gap) >= 0.65 * self.space

    def best_cut(self, left: int, right: int) -> Span:
        """The plainest space between these columns. Wider ones lie beside dashes, which are misread alone."""
        gaps = [gap for gap in self.gaps if left <= gap.left <= right]
        middle = (left + right) // 2
        return min(gaps, key=lambda gap: abs(_width(gap) - self.space), default=Span(middle, middle))


def lay_out(picture: Image, least_strength: float) -> Layout | None:
    """None if there is no text. `least_strength` keeps the noise of an empty stretch from counting as ink."""
    upright = _edges(picture, 1, 0)
    middle = upright[len(upright) // 4 : -(len(upright) // 4)].max(axis=0)
    strength = max(float(np.percentile(middle, 90)), least_strength)
    strokes = np.count_nonzero(upright > ITEMS.stroke * strength, axis=1)
    top, baseline = _text_rows(strokes)
    if baseline - top < 4:
        return None
    marks = _runs(_inked_columns(picture, upright, slice(top, baseline), ITEMS.ink * strength))
    # One faint edge alone is a seam between views of a changing background.
    marks = [
        mark for mark in marks if mark.right - mark.left > 3 or middle[slice(*mark)].max() > 0.6 * strength
    ]
    if not marks:
        return None
    gaps = [Span(before.right, after.left) for before, after in pairwise(marks)]
    layout = Layout(top, baseline, strength, _usual_space(marks, gaps, baseline - top), gaps, [])
    spaces = [gap for gap in gaps if layout.is_space(gap)]
    lefts, rights = (
        [marks[0].left, *(gap.right for gap in spaces)],
        [*(gap.left for gap in spaces), marks[-1].right],
    )
    words = [Word(picture, left, right, top, baseline) for left, right in zip(lefts, rights, strict=True)]
    layout.phrases.extend(_phrases(words, layout))
    return layout


def inked_rows(picture: Image, layout: Layout) -> range:
    """The rows of the letters, with the marks that lie up to a letter's height above or below them."""
    rows = np.flatnonzero(_edges(picture, 1, 0).max(axis=1) > ITEMS.stroke * layout.strength).tolist()
    near = [row for row in rows if layout.top - layout.size < row < layout.baseline + layout.size]
    return range(min([*near, layout.top]), max([*near, layout.baseline]) + 1)


def _width(gap: Span) -> int:
    return gap.right - gap.left + _EDGE_SPREAD


def _edges(picture: Image, across: int, down: int) -> Grey:
    return strongest_channel(cv2.convertScaleAbs(cv2.Sobel(picture, cv2.CV_16S, across, down, ksize=1)))


def _runs(flags: Grey) -> list[Span]:
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False))
    return [Span(left, right) for left, right in changes.reshape(-1, 2).tolist()]


def _text_rows(strokes: Grey) -> tuple[int, int]:
    """From the ascenders to the baseline. Small letters have few ascenders, and fewer descenders."""
    quarter = len(strokes) // 4
    peak = quarter + int(strokes[quarter:-quarter].argmax())
    top, baseline = peak, peak
    while top > 0 and strokes[top - 1] > 0.08 * strokes[peak]:
        top -= 1
    while baseline < len(strokes) and strokes[baseline] > 0.3 * strokes[peak]:
        baseline += 1
    return top, baseline


def _inked_columns(picture: Image, upright: Grey, rows: slice, threshold: float) -> Grey:
    """Level edges fill in dashes and squares, but not those that run along the whole band."""
    is_inked: Grey = upright[rows].max(axis=0) > threshold
    if is_inked.all():
        return is_inked
    level = _edges(picture, 0, 1)[rows]
    usual = np.median(level[:, ~is_inked][:, ::3], axis=1).astype(np.int16)
    is_inked |= (level - usual[:, None]).max(axis=0) > 1.5 * threshold
    # The sides of a logo's plate are taller than letters, and what lies between them is the logo.
    sides = np.flatnonzero(upright[max(rows.start - 2, 0) : rows.stop + 2].min(axis=0) > threshold)
    for left, right in pairwise(sides.tolist()):
        is_inked[left:right] |= right - left < 2 * (rows.stop - rows.start)
    return is_inked


def _usual_space(marks: list[Span], gaps: list[Span], size: int) -> float:
    """The widest gap of a short stretch is a space or wider, whatever the font's spacing of letters."""
    widths = np.zeros(marks[-1].right)
    widths[[gap.left for gap in gaps]] = [_width(gap) for gap in gaps]
    widths = widths[marks[0].left :]
    widest = sliding_window_view(widths, min(ITEMS.long_word * size, len(widths)))[::size].max(axis=1)
    usual = np.percentile(widest[widest > 0], 25) if widest.any() else 0
    return float(np.clip(usual, 0.35 * size, 1.2 * size))


def _phrases(words: list[Word], layout: Layout) -> list[Span]:
    spaces = [np.inf, *(_width(Span(a.right, b.left)) / layout.space for a, b in pairwise(words)), np.inf]
    wide = max(ITEMS.wide_gap, layout.size / layout.space)
    phrases: list[Span] = []
    is_open = False
    for index, word in enumerate(words):
        before, after = words[:index], words[index + 1 :]
        if is_separator(word, before[-1:] + after[:1], min(spaces[index : index + 2])):
            is_open = False
        elif is_open and spaces[index] < wide and not changes_colour(before, [word, *after]):
            phrases[-1] = Span(phrases[-1].left, word.right)
        else:
            phrases.append(Span(word.left, word.right))
            is_open = True
    return phrases

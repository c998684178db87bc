"""Joining the words of an overlay that the detector boxed one by one, as it does in wide lettering."""

from dataclasses import replace

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Floats, Image
from detection.recognizers import Reading
from indexer.tracking.appearance import Appearance
from storage.records import Kind

_MOST_TIME_DIFFERENCE = 0.1
# In heights of the line, between boxes that have a margin already.
_WIDEST_SPACE = 0.4
_MOST_COLOUR_DIFFERENCE = 40


def join_words(pieces: list[Appearance]) -> list[Appearance]:
    """Neighbours in a row that look alike and come and go together become one line."""
    lines: list[Appearance] = []
    for piece in sorted(pieces, key=lambda each: each.box.x):
        index = next((i for i, line in enumerate(lines) if _goes_on_with(line, piece)), None)
        if index is None:
            lines.append(piece)
        else:
            lines[index] = _joined(lines[index], piece)
    return sorted(lines, key=lambda line: (line.start, line.box.y, line.box.x))


def _goes_on_with(left: Appearance, right: Appearance) -> bool:
    height = max(left.box.height, right.box.height)
    return (
        left.kind is right.kind is Kind.OVERLAY
        and max(abs(left.start - right.start), abs(left.end - right.end)) <= _MOST_TIME_DIFFERENCE
        and left.box.intersection(right.box._replace(x=left.box.x)).height > 0.7 * height
        and -0.5 * height < right.box.x - left.box.right < _WIDEST_SPACE * height
        and not (left.reading.text[-1].isdigit() and right.reading.text[0].isdigit())
        and np.abs(_extremes(left.chip) - _extremes(right.chip)).max() < _MOST_COLOUR_DIFFERENCE
    )


def _extremes(chip: Image) -> Floats:
    """The dark and the light colour, which are those of the ink and of its plate or outline."""
    extremes: Floats = np.percentile(chip.reshape(-1, 3), (4, 96), axis=0)
    return extremes


def _joined(left: Appearance, right: Appearance) -> Appearance:
    text = f"{left.reading.text} {right.reading.text}"
    height = len(left.chip)
    rest = cv2.resize(right.chip, (max(round(right.chip.shape[1] * height / len(right.chip)), 1), height))
    return replace(
        left,
        reading=Reading(text, min(left.reading.confidence, right.reading.confidence)),
        box=Box.around([left.box, right.box]),
        chip=np.hstack([left.chip, rest]),
    )

"""The first reading of a candidate, whichever way up it is."""

import numpy as np

from detection.orientation import read_any_way
from detection.pixels import Image
from detection.recognizers import Reading, Recognizer
from indexer.tracking import texts
from indexer.tracking.window import Detection

_CLEAR_SCORE = 0.9
_POOR, _SURE = 0.6, 0.9
# In heights of the line: enough to tell which way, or in what script, it reads.
_PIECE = 3


def glimpse(candidate: Detection, careful: Recognizer | None = None) -> tuple[Reading, Image]:
    """The reading and the chip turned to match. `careful` may know scripts that the candidate's does not."""
    line, chip, quick = candidate.line, candidate.chip, candidate.recognizer
    if line.thickness > 1.5 * line.length:
        return read_any_way(chip, quick)
    if line.score < _CLEAR_SCORE or line.length < 3 * line.thickness or candidate.reading.weakest >= _POOR:
        return candidate.reading, chip
    turned = np.ascontiguousarray(chip[::-1, ::-1])
    if quick.read(turned[:, : _PIECE * len(chip)]).confidence >= max(_SURE, candidate.reading.confidence):
        return read_any_way(chip, quick, upside_down=True)
    is_foreign = not texts.is_plausible(candidate.reading, 0.05)
    if careful and is_foreign and texts.is_plausible(careful.read(chip[:, : _PIECE * len(chip)])):
        return careful.read(chip), chip
    return candidate.reading, chip


def is_worth_a_closer_look(candidate: Detection) -> bool:
    """The detector is sure of text there, and the recognizer is not."""
    line = candidate.line
    if line.score < 0.85 or candidate.reading.weakest >= _POOR:
        return False
    # A long line that is unreadable throughout is in another script.
    return line.length < 5 * line.thickness or texts.is_plausible(candidate.reading)

"""The paper's stages in order."""

from pathlib import Path
from statistics import fmean

import cv2
import numpy as np

from detection.binarizers import Binarizer
from detection.binarizers.auto import AutoBinarizer
from detection.errors import DetectionError
from detection.pixels import Explain, Image, Mask
from detection.recognizers import NOTHING, Reading
from detection.recognizers.template import fonts, labelled
from detection.recognizers.template.cleaning import clean_strokes
from detection.recognizers.template.glyphs import pieces
from detection.recognizers.template.matrices import Matrices
from detection.recognizers.template.spelling import Letter, spell

# No line of text falls into so many; foliage and crowds do.
_MOST_PIECES = 1000
# The score of a right reading in an unknown font, and of a blot. They map to certainties of 1 and 0.
_GOOD_SCORE = 0.78
_BLOT_SCORE = 0.1
_BOX_COLOUR = (0, 160, 0)


class TemplateRecognizer:
    """`templates` is a font file or a folder of labelled chips; without it, built-in fonts serve."""

    def __init__(self, templates: str | None = None, binarizer: Binarizer | None = None) -> None:
        self._binarizer = binarizer or AutoBinarizer()
        self._matrices = fonts.built_in() if templates is None else self._train(Path(templates).expanduser())

    def read(self, chip: Image, explain: Explain | None = None) -> Reading:
        if min(chip.shape[:2]) < 2:
            return NOTHING
        strokes = clean_strokes(chip, self._binarizer, explain)
        parts = pieces(strokes)
        letters = spell(parts, self._matrices) if 0 < len(parts) <= _MOST_PIECES else []
        if not letters:
            return NOTHING
        if explain:
            _explain_letters(strokes, letters, explain)
        return _reading_of(letters, chip.shape[1] / strokes.shape[1])

    def _train(self, source: Path) -> Matrices:
        if source.is_dir():
            return labelled.from_chips(source, self._binarizer)
        if not source.is_file():
            raise DetectionError(f"there is no font file or folder of chips at {source}")
        return fonts.from_font(source)


def _reading_of(letters: list[Letter], scale: float) -> Reading:
    found: list[tuple[str, float, float]] = []
    for letter in letters:
        certainty = float(np.interp(letter.score, (_BLOT_SCORE, _GOOD_SCORE), (0, 1)))
        if found and letter.begins_word:
            found.append((" ", certainty, (found[-1][2] + scale * letter.glyph.box.centre[0]) / 2))
        found.append((letter.character, certainty, scale * letter.glyph.box.centre[0]))
    characters, certainties, positions = zip(*found, strict=True)
    # Any speck matches some mark well, so a reading that is mostly marks is clutter.
    plausibility = min(2 * fmean(letter.character.isalnum() for letter in letters), 1)
    return Reading("".join(characters), plausibility * fmean(certainties), certainties, positions)


def _explain_letters(strokes: Mask, letters: list[Letter], explain: Explain) -> None:
    boxed = cv2.cvtColor(~strokes * np.uint8(255), cv2.COLOR_GRAY2BGR)
    for letter in letters:
        cv2.rectangle(boxed, letter.glyph.box.grown(1, 1), _BOX_COLOUR)
    explain("characters", boxed)
    explain("thinned and scaled", np.hstack([np.pad(letter.glyph.pattern(), 2) for letter in letters]) > 0.5)

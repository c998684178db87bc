"""The system's Tesseract, for the scripts that no head reads. It is fed binarized chips."""

import os
import shutil
import subprocess
from collections.abc import Iterator
from statistics import fmean

import cv2
import numpy as np

from detection.binarizers import Binarizer
from detection.binarizers.blobs import Blobs
from detection.errors import DetectionError
from detection.pixels import Explain, Grey, Image, Mask, to_grey
from detection.recognizers import NOTHING, Reading
from detection.scripts.bidi import is_right_to_left
from detection.scripts.names import tesseract_names

# Tesseract reads best where capitals are some 30 px tall, and needs paper around them.
_CHIP_HEIGHT = 48
_MARGIN = 12
_WIDEST = 16_000
_ONE_LINE = "7"
_WORD_ROW = "5"
# A line takes a fraction of a second.
_TIMEOUT_SECONDS = 60
# A reading this good is not tried in the other polarity.
_SURE = 0.88


class TesseractRecognizer:
    """`lang` is as `rus+eng`, in Tesseract's names, or as `ru,en`. The default is `eng`."""

    def __init__(self, lang: str | None, binarizer: Binarizer) -> None:
        program = shutil.which("tesseract")
        if program is None:
            raise DetectionError(
                "Tesseract is not installed, or not on PATH: "
                "apt install tesseract-ocr, or brew install tesseract tesseract-lang"
            )
        names = tesseract_names(lang or "") or ["eng"]
        self._program, self._lang, self._binarizer = program, "+".join(names), binarizer
        installed = self._run("--list-langs").splitlines()[1:]
        for name in names:
            if name not in installed:
                package = f"tesseract-ocr-{name.lower().replace('_', '-').replace('/', '-')}"
                raise DetectionError(
                    f"Tesseract has no language {name!r}, only {', '.join(installed) or 'none'}: "
                    f"apt install {package}, or brew install tesseract-lang"
                )

    def read(self, chip: Image, explain: Explain | None = None) -> Reading:
        if min(chip.shape[:2]) < 2:
            return NOTHING
        scale = min(_CHIP_HEIGHT / chip.shape[0], _WIDEST / chip.shape[1])
        size = max(round(chip.shape[1] * scale), 1), max(round(chip.shape[0] * scale), 1)
        # Enlarging first keeps the shapes that lie in the grey levels of small text.
        resized = cv2.resize(chip, size, interpolation=cv2.INTER_CUBIC if scale > 1 else cv2.INTER_AREA)
        best = NOTHING
        for strokes in self._strokes_to_try(resized):
            reading = self._read_strokes(strokes, size[0] / chip.shape[1], explain)
            best = max(best, reading, key=_worth)
            if best.confidence >= _SURE:
                break
        return best

    def _strokes_to_try(self, chip: Image) -> Iterator[Mask]:
        """The binarizer may take an outline for the ink, or lose the marks above and below the letters."""
        yield self._binarizer.binarize(chip)
        is_light = cv2.threshold(to_grey(chip), 0, 1, cv2.THRESH_OTSU)[1].astype(bool)
        for tone in is_light, ~is_light:
            blobs = Blobs.of(tone, connectivity=4)
            yield tone & blobs.mask(blobs.border_contact() == 0)

    def _read_strokes(self, strokes: Mask, scale: float, explain: Explain | None) -> Reading:
        if not strokes.any():
            return NOTHING
        page: Grey = ~np.pad(strokes, _MARGIN) * np.uint8(255)
        if explain:
            explain("Tesseract input", page)
        options = ("-l", self._lang, "--psm", _ONE_LINE, "-c", "tessedit_create_tsv=1")
        table = self._run("stdin", "stdout", *options, picture=cv2.imencode(".png", page)[1].tobytes())
        return _reading_of(table, scale)

    def _run(self, *arguments: str, picture: bytes = b"") -> str:
        try:
            done = subprocess.run(
                [self._program, *arguments],
                input=picture,
                capture_output=True,
                timeout=_TIMEOUT_SECONDS,
                # Its OpenMP threads spin against ours, and gain nothing on one line.
                env=os.environ | {"OMP_THREAD_LIMIT": "1"},
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise DetectionError(f"Tesseract did not answer: {error}") from error
        if done.returncode:
            cause = " ".join(done.stderr.decode(errors="replace").split())[:200]
            raise DetectionError(f"Tesseract failed with exit code {done.returncode}: {cause}")
        return done.stdout.decode(errors="replace")


def _worth(reading: Reading) -> float:
    """The holes of a few letters may read as a confident scrap, so length counts too."""
    return reading.confidence**2 * len(reading.text)


def _reading_of(table: str, scale: float) -> Reading:
    """Tesseract gives a box and a confidence for each word, which its characters share."""
    words: list[str] = []
    certainties: list[float] = []
    positions: list[float] = []
    for row in (line.split("\t") for line in table.splitlines()):
        if len(row) != 12 or row[0] != _WORD_ROW or not (word := row[11].strip(" \u200e\u200f")):
            continue
        left, step = (int(row[6]) - _MARGIN) / scale, int(row[8]) / scale / len(word)
        if is_right_to_left(word):
            left, step = left + step * len(word), -step
        places = range(-1 if words else 0, len(word))
        certainties += [max(float(row[10]), 0) / 100] * len(places)
        positions += [left + (place + 0.5) * step for place in places]
        words.append(word)
    if not words:
        return NOTHING
    return Reading(" ".join(words), fmean(certainties), tuple(certainties), tuple(positions))

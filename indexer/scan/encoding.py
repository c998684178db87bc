"""From a tracked appearance to the sighting that is stored: small pictures and colours."""

from collections.abc import Iterable
from dataclasses import dataclass

import cv2
import numpy as np

from detection.binarizers import Binarizer
from detection.colours import text_and_background
from detection.pixels import Image
from detection.recognizers import Reading
from indexer.tracking.appearance import Appearance
from storage.records import Kind, Sighting

# Chips are most of an index's size; these keep a line legible in about 2 kB.
_CHIP_HEIGHT, _JERSEY_CHIP_HEIGHT, _MOST_CHIP_WIDTH = 28, 64, 1280
_JPEG = (cv2.IMWRITE_JPEG_QUALITY, 50, cv2.IMWRITE_JPEG_OPTIMIZE, 1)
_PNG = (cv2.IMWRITE_PNG_BILEVEL, 1, cv2.IMWRITE_PNG_COMPRESSION, 6)


@dataclass(frozen=True, slots=True)
class _Pictures:
    source: Image
    chip: bytes
    binarized_chip: bytes
    text_colour: str
    background_colour: str


def _confidence_of(reading: Reading) -> float:
    """A line is as right as its least certain letter, which the mean over a long line would hide."""
    return reading.confidence * reading.weakest if reading.certainties else reading.confidence


class Encoder:
    """An open sighting is reported again and again, so it keeps its pictures while its text is the same."""

    def __init__(self, binarizer: Binarizer) -> None:
        self._binarizer = binarizer
        self._kept: dict[tuple[int, str], _Pictures] = {}

    def encode(
        self, finished: Iterable[Appearance], still_open: Iterable[Appearance] = ()
    ) -> tuple[tuple[Sighting, ...], tuple[Sighting, ...]]:
        earlier, self._kept = self._kept, {}
        final, standing = [], []
        for each in finished:
            known = earlier.get((each.track, each.reading.text))
            pictures = known if known and known.source is each.chip else self._pictures(each)
            final.append(self._sighting(each, pictures))
        for each in still_open:
            key = each.track, each.reading.text
            self._kept[key] = earlier.get(key) or self._pictures(each)
            standing.append(self._sighting(each, self._kept[key]))
        return tuple(final), tuple(standing)

    def _sighting(self, appearance: Appearance, pictures: _Pictures) -> Sighting:
        x, y, width, height = map(int, appearance.box)
        return Sighting(
            text=appearance.reading.text,
            start=round(appearance.start, 3),
            end=round(appearance.end, 3),
            first_frame=appearance.first_frame,
            last_frame=appearance.last_frame,
            box=(x, y, width, height),
            kind=appearance.kind,
            confidence=round(_confidence_of(appearance.reading), 3),
            best_time=appearance.best_time,
            path=appearance.path,
            text_colour=pictures.text_colour,
            background_colour=appearance.background_colour or pictures.background_colour,
            chip=pictures.chip,
            binarized_chip=pictures.binarized_chip,
        )

    def _pictures(self, appearance: Appearance) -> _Pictures:
        height, width = appearance.chip.shape[:2]
        most_height = _JERSEY_CHIP_HEIGHT if appearance.kind is Kind.JERSEY else _CHIP_HEIGHT
        scale = min(most_height / height, _MOST_CHIP_WIDTH / width, 1.0)
        size = max(round(width * scale), 1), max(round(height * scale), 1)
        chip = cv2.resize(appearance.chip, size, interpolation=cv2.INTER_AREA)
        strokes = self._binarizer.binarize(chip)
        jpeg = cv2.imencode(".jpg", chip, _JPEG)[1].tobytes()
        png = cv2.imencode(".png", (~strokes).view(np.uint8), _PNG)[1].tobytes()
        return _Pictures(appearance.chip, jpeg, png, *text_and_background(chip, strokes))

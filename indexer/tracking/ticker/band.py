"""The rows of the picture in which a ticker runs, seen at a standard size and always crawling leftwards."""

import math
from dataclasses import replace

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Floats, Grey, Image
from detection.scales import enlarged
from indexer.decoding.frame import Frame

# Lines are halved or doubled to between this and twice this. Doubling lets averaged views add detail.
_LEAST_LINE_HEIGHT = 24
# Room for the accents and descenders that the first words may have lacked, in line heights.
_MARGIN = 0.27
_EDGE_ROWS = 6

_EDGE_KERNEL = np.array([[-1, -1, 0, 1, 1]], np.float32)


class Band:
    def __init__(self, frame: Frame, line: Box, speed: float) -> None:
        """The speed is in the picture's pixels a second, and negative leftwards."""
        self.line = line
        self.is_mirrored = speed > 0
        self.scale = min(0.5 ** math.floor(math.log2(line.height / _LEAST_LINE_HEIGHT)), 2.0)
        # Colour has half the rows of luma, so the band starts on an even one.
        top = max(line.y - round(_MARGIN * line.height), 0) & ~1
        bottom = line.bottom + _MARGIN * line.height
        self._rows = Box.between(0, top, frame.bounds.width, bottom).intersection(frame.bounds)
        self.width = max(round(self._rows.width * self.scale), 1)
        self.height = max(round(self._rows.height * self.scale), 1)
        self._field_lag = _field_lag(frame.luma[self._rows.slices][:, line.slices[1]], speed * frame.duration)

    def edges(self, frame: Frame) -> Floats:
        """Upright edges in a few rows of one field: all that is needed to measure a shift."""
        field = frame.luma[(self.line.y + 1) & ~1 : self.line.bottom : 2]
        count, thickness = min(_EDGE_ROWS, len(field)), max(len(field) // _EDGE_ROWS, 1)
        luma = field[(len(field) - count * thickness) // 2 :][: count * thickness]
        rows = luma.reshape(count, thickness, -1).sum(axis=1, dtype=np.uint16).astype(np.float32)
        if self.scale != 1:
            method = cv2.INTER_AREA if self.scale < 1 else cv2.INTER_LINEAR
            rows = cv2.resize(rows, (self.width, count), interpolation=method)
        return cv2.filter2D(cv2.flip(rows, 1) if self.is_mirrored else rows, -1, _EDGE_KERNEL)

    def colour(self, frame: Frame) -> Image:
        halved = slice(self._rows.y // 2, (self._rows.bottom + 1) // 2)
        rows = replace(frame, luma=self._luma(frame), blue=frame.blue[halved], red=frame.red[halved])
        picture = rows.colour(scale=self.scale) if self.scale <= 1 else enlarged(rows.colour(), self.scale)
        return cv2.flip(picture, 1) if self.is_mirrored else picture

    def columns_of(self, box: Box) -> tuple[int, int]:
        left, right = round(box.x * self.scale), round(box.right * self.scale)
        return (self.width - right, self.width - left) if self.is_mirrored else (left, right)

    def box_of(self, left: int, right: int) -> Box:
        if self.is_mirrored:
            left, right = self.width - right, self.width - left
        return Box.between(left / self.scale, self.line.y, right / self.scale, self.line.bottom)

    def _luma(self, frame: Frame) -> Grey:
        luma = frame.luma[self._rows.slices]
        if self._field_lag:
            luma = luma.copy()
            luma[1::2] = np.roll(luma[1::2], self._field_lag, axis=1)
        return luma


def _field_lag(luma: Grey, step: float) -> int:
    """The shift that puts odd rows back under even ones, in interlaced video that was not marked as such."""
    even = luma[::2].astype(np.float32)
    between, odd = (even[:-1] + even[1:]) / 2, luma[1::2][: len(even) - 1].astype(np.float32)
    reach = min(math.ceil(abs(step) / 2) + 1, luma.shape[1] // 4)
    errors = cv2.matchTemplate(between, odd[:, reach : odd.shape[1] - reach], cv2.TM_SQDIFF)[0]
    best = int(errors.argmin())
    return best - reach if errors[best] < 0.5 * errors[reach] else 0

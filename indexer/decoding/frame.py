"""One picture of a video, as displayed."""

from dataclasses import dataclass
from enum import Enum

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Floats, Grey, Image


class Matrix(Enum):
    """The shares of red and of blue in luma."""

    BT601 = 0.299, 0.114
    BT709 = 0.2126, 0.0722
    BT2020 = 0.2627, 0.0593


@dataclass(frozen=True, slots=True, eq=False)
class Frame:
    """Upright, progressive, 8-bit 4:2:0 with square pixels. The planes may be the decoder's own memory."""

    number: int
    time: float
    duration: float
    luma: Grey
    blue: Grey
    red: Grey
    is_intra: bool = False
    matrix: Matrix = Matrix.BT601

    @property
    def end(self) -> float:
        return self.time + self.duration

    @property
    def bounds(self) -> Box:
        return Box(0, 0, self.luma.shape[1], self.luma.shape[0])

    def colour(self, box: Box | None = None, scale: float = 1.0) -> Image:
        """The picture, or a box that lies within it, in colour and optionally resized."""
        box = box or self.bounds
        size = max(round(box.width * scale), 1), max(round(box.height * scale), 1)
        luma = _resized(self.luma[box.slices], size)
        blue, red = (_resized(_chroma_in(box, plane, scale), size) for plane in (self.blue, self.red))
        return cv2.transform(cv2.merge([luma, blue, red]), _TO_BGR[self.matrix])

    @classmethod
    def from_image(cls, image: Image, number: int = 0, rate: float = 25.0) -> "Frame":
        """Frame `number` of a video that runs at `rate` frames a second."""
        luma, blue, red = cv2.split(cv2.transform(image, _from_bgr(Matrix.BT601)[:3]))
        half = (image.shape[1] + 1) // 2, (image.shape[0] + 1) // 2
        blue, red = (cv2.resize(plane, half, interpolation=cv2.INTER_AREA) for plane in (blue, red))
        return cls(number, number / rate, 1 / rate, luma, blue, red)


def _chroma_in(box: Box, plane: Grey, scale: float) -> Grey:
    samples = plane[box.y // 2 : (box.bottom + 1) // 2, box.x // 2 : (box.right + 1) // 2]
    if scale <= 0.5 or not (box.x | box.y | box.width | box.height) & 1:
        return samples
    # The box cuts samples in half: stretching them over it would shift the colour against the strokes.
    doubled = cv2.resize(samples, None, fx=2, fy=2)
    return doubled[box.y & 1 :, box.x & 1 :][: box.height, : box.width]


def _resized(plane: Grey, size: tuple[int, int]) -> Grey:
    # OpenCV averages areas quickly only when it halves, and linear interpolation is sound above a half.
    while plane.shape[1] >= 2 * size[0] and plane.shape[0] >= 2 * size[1]:
        plane = cv2.resize(plane, (plane.shape[1] // 2, plane.shape[0] // 2))
    return plane if plane.shape == size[::-1] else cv2.resize(plane, size)


def _from_bgr(matrix: Matrix) -> Floats:
    """To video range, in homogeneous coordinates."""
    red, blue = matrix.value
    luma = np.array([blue, 1 - red - blue, red])
    rows = 219 * luma, 112 * ([1, 0, 0] - luma) / (1 - blue), 112 * ([0, 0, 1] - luma) / (1 - red)
    return np.vstack([np.column_stack([np.array(rows) / 255, [16, 128, 128]]), [0, 0, 0, 1]])


_TO_BGR = {matrix: np.linalg.inv(_from_bgr(matrix))[:3] for matrix in Matrix}

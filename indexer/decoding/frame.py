"""One picture of a video, as displayed."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Grey, Image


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
        halved = slice(box.y // 2, (box.bottom + 1) // 2), slice(box.x // 2, (box.right + 1) // 2)
        method = cv2.INTER_AREA if scale <= 0.5 else cv2.INTER_LINEAR
        luma = cv2.resize(self.luma[box.slices], size, interpolation=method)
        red, blue = (cv2.resize(plane[halved], size) for plane in (self.red, self.blue))
        return cv2.transform(cv2.merge([luma, blue, red]), _VIDEO_RANGE_TO_BGR)

    @classmethod
    def from_image(cls, image: Image, number: int = 0, rate: float = 25.0) -> "Frame":
        """Frame `number` of a video that runs at `rate` frames a second."""
        luma, blue, red = cv2.split(cv2.transform(image, _BGR_TO_VIDEO_RANGE))
        half = (image.shape[1] + 1) // 2, (image.shape[0] + 1) // 2
        blue, red = (cv2.resize(plane, half, interpolation=cv2.INTER_AREA) for plane in (blue, red))
        return cls(number, number / rate, 1 / rate, luma, blue, red)


# ITU-R BT.601
_BGR_TO_VIDEO_RANGE = np.array(
    [[0.098, 0.504, 0.257, 16], [0.439, -0.291, -0.148, 128], [-0.071, -0.368, 0.439, 128]]
)
_VIDEO_RANGE_TO_BGR = np.linalg.inv(np.vstack([_BGR_TO_VIDEO_RANGE, [0, 0, 0, 1]]))[:3]

"""What video compression does to small pictures: they are tiled into a frame and coded with real codecs."""

import math
from collections.abc import Sequence
from fractions import Fraction
from random import Random

import av
import cv2
import numpy as np

from detection.pixels import Image

# Not a multiple of the codecs' block sizes, so that each tile meets the blocks differently.
_CELL = 70


def recorded(shots: Sequence[Image], random: Random) -> list[Image]:
    """The shots, each under 70 px a side, after one trip through H.264, MPEG-4 or MPEG-2."""
    columns = math.isqrt(len(shots) - 1) + 1
    sheet = np.zeros((columns * _CELL, columns * _CELL, 3), np.uint8)
    places = []
    for index, shot in enumerate(shots):
        top, left = (_CELL * step for step in divmod(index, columns))
        height, width = shot.shape[:2]
        sheet[top : top + _CELL, left : left + _CELL] = cv2.copyMakeBorder(
            shot, 3, _CELL - height - 3, 3, _CELL - width - 3, cv2.BORDER_REPLICATE
        )
        places.append((slice(top + 3, top + 3 + height), slice(left + 3, left + 3 + width)))
    decoded = _coded(sheet, random)
    return [decoded[place] for place in places]


def _coded(picture: Image, random: Random) -> Image:
    codec = random.choice(["libx264", "libx264", "libx264", "mpeg4", "mpeg2video"])
    encoder = av.CodecContext.create(codec, "w")
    assert isinstance(encoder, av.VideoCodecContext)
    encoder.height, encoder.width = picture.shape[:2]
    encoder.pix_fmt, encoder.time_base, encoder.thread_count = "yuv420p", Fraction(1, 25), 1
    if codec == "libx264":
        encoder.options = {"preset": "superfast", "qp": str(random.randint(18, 32))}
    else:
        encoder.qmin = encoder.qmax = random.randint(2, 8)
    packets = [*encoder.encode(av.VideoFrame.from_ndarray(picture, "bgr24")), *encoder.encode(None)]
    decoder = av.CodecContext.create("h264" if codec == "libx264" else codec, "r")
    assert isinstance(decoder, av.VideoCodecContext)
    decoder.thread_count = 1
    (frame,) = (frame for packet in (*packets, None) for frame in decoder.decode(packet))
    return np.asarray(frame.to_ndarray(format="bgr24"), np.uint8)

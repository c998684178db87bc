"""Fitting frames of any size and colour matrix into one picture format, and drawing boxes on them."""

from collections.abc import Iterable
from dataclasses import replace

import av
import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Grey
from indexer.decoding.frame import Frame, Matrix
from storage.records import Rectangle

Size = tuple[int, int]

# As luma, blue and red. Yellow within black stands out on any picture.
_BLACK, _YELLOW = (16, 128, 128), (200, 24, 152)
_LINES_PER_PIXEL_OF_INK = 360


def even_size(width: int, height: int, longest_side: float = float("inf")) -> Size:
    """H.264 takes no odd side."""
    scale = min(longest_side / max(width, height), 1)
    return max(int(width * scale / 2 + 0.01), 1) * 2, max(int(height * scale / 2 + 0.01), 1) * 2


def fitted(frame: Frame, size: Size, matrix: Matrix, boxes: Iterable[Rectangle] = ()) -> av.VideoFrame:
    """As large as fits, between black bars. The boxes are in the frame's own pixels."""
    (width, height), bounds = size, frame.bounds
    scale = min(width / bounds.width, height / bounds.height)
    # Rounding to even sides may leave a bar of a pixel or two, which would only look like a fault.
    inner_width, inner_height = (
        side if side - own * scale < 4 else max(round(own * scale / 2), 1) * 2
        for side, own in zip(size, (bounds.width, bounds.height), strict=True)
    )
    left, top = (width - inner_width) // 4 * 2, (height - inner_height) // 4 * 2
    packed = np.empty(width * height * 3 // 2, np.uint8)
    luma = packed[: width * height].reshape(height, width)
    planes = [luma, *packed[width * height :].reshape(2, height // 2, width // 2)]
    frame = frame if frame.matrix == matrix else _in_matrix(frame, matrix)
    for plane, own, black, step in zip(
        planes, (frame.luma, frame.blue, frame.red), _BLACK, (1, 2, 2), strict=True
    ):
        inner = Box(left // step, top // step, inner_width // step, inner_height // step)
        if (inner_width, inner_height) != size:
            plane[:] = black
        plane[inner.slices] = _resized(own, (inner.width, inner.height))
    for x, y, box_width, box_height in boxes:
        placed = left + x * scale, top + y * scale, box_width * scale, box_height * scale
        _outline(planes, Box(*map(round, placed)))
    return av.VideoFrame.from_ndarray(packed.reshape(-1, width), format="yuv420p")


def _resized(plane: Grey, size: Size) -> Grey:
    if plane.shape == size[::-1]:
        return plane
    is_shrinking = plane.shape[1] > 1.5 * size[0]
    return cv2.resize(plane, size, interpolation=cv2.INTER_AREA if is_shrinking else cv2.INTER_LINEAR)


def _in_matrix(frame: Frame, matrix: Matrix) -> Frame:
    """Greys are the same in every matrix, so the change depends on the two colour planes alone."""
    change = np.linalg.solve(_colours_of(matrix), _colours_of(frame.matrix))[:, 1:]
    change[0] *= 219 / 224
    around_grey = np.column_stack([change, 128 - 128 * change.sum(axis=1)])
    chroma = cv2.merge([frame.blue, frame.red])
    lift, blue, red = (cv2.transform(chroma, row[None]) for row in around_grey)
    lift = cv2.resize(lift, frame.luma.shape[::-1])
    return replace(frame, luma=cv2.addWeighted(frame.luma, 1, lift, 1, -128), blue=blue, red=red)


def _colours_of(matrix: Matrix) -> list[list[float]]:
    """From luma and the blue and red differences to red, green and blue."""
    red, blue = matrix.value
    green = 1 - red - blue
    to_blue, to_red = 2 * (1 - blue), 2 * (1 - red)
    return [[1, 0, to_red], [1, -to_blue * blue / green, -to_red * red / green], [1, to_blue, 0]]


def _outline(planes: list[Grey], box: Box) -> None:
    height, width = planes[0].shape
    # Colour has half the resolution, so the line is two pixels at least.
    ink = 2 * max(round(height / _LINES_PER_PIXEL_OF_INK / 2), 1)
    box = box.grown(2 * ink, 2 * ink).intersection(Box(0, 0, width, height))
    for colour, margin, thickness in (_BLACK, 0, ink + 4), (_YELLOW, 2, ink):
        left, top = box.x // 2 * 2 - 2 + margin, box.y // 2 * 2 - 2 + margin
        right, bottom = box.right // 2 * 2 + 2 - margin, box.bottom // 2 * 2 + 2 - margin
        sides = (
            (left, top, right, top + thickness),
            (left, bottom - thickness, right, bottom),
            (left, top, left + thickness, bottom),
            (right - thickness, top, right, bottom),
        )
        for plane, level, step in zip(planes, colour, (1, 2, 2), strict=True):
            for side in sides if box.area else ():
                x, y, end_x, end_y = (max(each, 0) // step for each in side)
                plane[y:end_y, x:end_x] = level

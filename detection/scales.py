"""The image pyramid and chip scale fusion of Wu, Manmatha and Riseman (section 4), for any detector."""

from collections.abc import Iterable, Iterator

import cv2
import numpy as np

from detection.geometry import Box, TextLine
from detection.pixels import Grey, Image

MOSTLY_COVERED = 0.85
HALF_COVERED = 0.5
DWARFED = 0.1


def pyramid(
    image: Image | Grey, smallest_side: int, step: float = 2.0
) -> Iterator[tuple[float, Image | Grey]]:
    """The picture, then ever smaller copies, each with the factor that maps it back onto the picture."""
    factor = 1.0
    yield factor, image
    while min(image.shape[:2]) / step >= smallest_side:
        factor *= step
        image = cv2.resize(image, None, fx=1 / step, fy=1 / step, interpolation=cv2.INTER_AREA)
        yield factor, image


def enlarged(image: Image, scale: float, sharpening: float = 0) -> Image:
    """`sharpening` is the amount of an unsharp mask, applied before enlarging."""
    sharp = cv2.addWeighted(image, 1 + sharpening, cv2.GaussianBlur(image, (0, 0), 1), -sharpening, 0)
    return cv2.resize(sharp, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)


def fuse(lines: Iterable[TextLine]) -> list[TextLine]:
    """Drop each line that a larger one makes redundant; the rest come in reading order."""
    kept: list[tuple[Box, TextLine]] = []
    for line in sorted(lines, key=lambda line: -line.area):
        left, top, width, height = box = line.box
        touching = (
            other
            for (x, y, w, h), other in kept
            if y < top + height and top < y + h and x < left + width and left < x + w
        )
        if not any(_is_redundant(line, larger) for larger in touching):
            kept.append((box, line))
    return [line for _, line in sorted(kept, key=lambda each: (each[0].y, each[0].x))]


def share_covered(line: TextLine, other: TextLine) -> float:
    """How much of the line lies under the other, from 0 to 1."""
    share = line.box.share_inside(other.box)
    if not share or (line.is_upright and other.is_upright):
        return share
    shared, _ = cv2.intersectConvexConvex(
        np.array(line.corners, np.float32), np.array(other.corners, np.float32)
    )
    return min(max(shared, 0.0) / max(line.area, 1.0), 1.0)


def _is_redundant(line: TextLine, larger: TextLine) -> bool:
    covered = share_covered(line, larger)
    return covered >= MOSTLY_COVERED or (covered >= HALF_COVERED and line.area < DWARFED * larger.area)

"""Telling a thing's own motion from the camera's."""

import cv2
import numpy as np

from detection.geometry import Box
from detection.pixels import Floats, Grey
from indexer.decoding.frame import Frame
from indexer.tracking.motion import corner_flow, shrunk
from indexer.tracking.thresholds import MOTION, STROKES

# Pixels: the width at which whole frames are compared, and about a distant player's width at that size.
_MAP_WIDTH, _NEIGHBOURHOOD = 480, 15


class MovingParts:
    """Where a frame differs from another one, once the camera's motion is taken out."""

    def __init__(self, frame: Frame, other: Frame) -> None:
        self._bounds, self._scale = frame.bounds, _map_scale(frame)
        here, there = (shrunk(each, frame.bounds, self._scale) for each in (frame, other))
        if (camera := _camera(*_flow(here, there), least_share=0)) is not None:
            flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
            there = cv2.warpAffine(
                there, camera, here.shape[::-1], here.copy(), flags, cv2.BORDER_TRANSPARENT
            )
        # A pixel has moved if its level lies outside those of its neighbours in the other frame.
        near = np.ones((3, 3), np.uint8)
        excess = cv2.add(
            cv2.subtract(here, cv2.dilate(there, near)), cv2.subtract(cv2.erode(there, near), here)
        )
        self._shares = cv2.blur((excess > STROKES.noise).astype(np.float32), (_NEIGHBOURHOOD, _NEIGHBOURHOOD))

    def share_near(self, x: float, y: float) -> float:
        """The share of the pixels around a point that have moved."""
        height, width = self._shares.shape
        row, column = (min(max(int(at * self._scale), 0), end - 1) for at, end in ((y, height), (x, width)))
        return float(self._shares[row, column])

    def boxes(self, least_share: float) -> list[Box]:
        """Around the places where that share has moved, those with the most motion first."""
        _, _, stats, _ = cv2.connectedComponentsWithStats((self._shares > least_share).view(np.uint8))
        boxes = [Box(*each) for each in stats[1:, :4].tolist() if min(each[2:]) >= _NEIGHBOURHOOD / 2]
        boxes.sort(key=lambda box: -float(self._shares[box.slices].sum()))
        return [box.scaled(1 / self._scale).intersection(self._bounds) for box in boxes]


def own_motion(frame: Frame, other: Frame, box: Box, shift: complex, body: Box) -> float:
    """How many pixels the box moves against the scenery, if it moves by `shift` from `frame` to `other`.

    `body` is what moves with the box. The scenery is that of the whole frame or that nearby, whichever
    explains more of the shift. Where there is none, the screen stands for it.
    """
    reach = MOTION.surroundings * box.height
    views = (
        (frame.bounds, _map_scale(frame)),
        (box.grown(reach, reach), MOTION.template_thickness / box.height),
    )
    step = complex(round(shift.real), round(shift.imag))
    inner = frame.bounds.intersection(frame.bounds.moved(-step.real, -step.imag))
    distances = []
    for view, scale in views:
        # The other frame is shifted back, so that whatever moves with the box seems to stand still.
        area, scale = view.intersection(inner), min(scale, 1.0)
        if min(area.width, area.height) * scale < MOTION.template_thickness:
            continue
        here, there = shrunk(frame, area, scale), shrunk(other, area.moved(step.real, step.imag), scale)
        corners, ends = _flow(here, there, body.intersection(area).moved(-area.x, -area.y).scaled(scale))
        ends -= np.array([(shift - step).real, (shift - step).imag]) * scale
        if (camera := _camera(corners, ends, least_share=0.5)) is not None:
            centre = (np.array(box.centre) - area[:2]) * scale
            distances.append(float(np.linalg.norm(camera @ [*centre, 1] - centre)) / scale)
        if len(corners):
            # Scenery at another depth moves otherwise, so a part of it that moves with the box is enough.
            distances.append(float(np.quantile(np.hypot(*(ends - corners).T), MOTION.least_carried)) / scale)
    return min(distances, default=abs(shift))


def _map_scale(frame: Frame) -> float:
    return min(_MAP_WIDTH / max(frame.bounds.width, frame.bounds.height), 1.0)


def _flow(here: Grey, there: Grey, *ignored: Box) -> tuple[Floats, Floats]:
    """Of corners that are spread over the whole picture."""
    return corner_flow(here, there, ignored, spacing=max(here.shape) / 20, levels=3)[:2]


def _camera(corners: Floats, ends: Floats, least_share: float) -> Floats | None:
    """The pan, zoom and roll that take more than that share of the corners to their ends."""
    if not len(corners):
        return None
    camera, inliers = cv2.estimateAffine2D(corners, ends, ransacReprojThreshold=1.0, maxIters=100)
    return camera if camera is not None and inliers.mean() > least_share else None

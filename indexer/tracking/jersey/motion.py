"""How a number moves between two frames: against the screen, and against what is around it."""

from dataclasses import replace
from typing import NamedTuple

import cv2
import numpy as np

from detection.digits.pose import Pose
from detection.geometry import Box
from detection.pixels import Floats, Grey
from indexer.decoding.frame import Frame

# Shares of the strongest edge: what counts as an edge, and how much coding may change one that has not moved.
_EDGE, _NOISE = 0.5, 0.1
_LEAST_UNMOVED_SHARE = 0.8
# The surroundings are compared at this height of the number, as far as this many heights from it.
_WORKING_HEIGHT, _REACH = 14, 5.5
# In heights from the number's centre: where its wearer's body is, which moves with it.
_BODY_ACROSS, _BODY_ABOVE, _BODY_BELOW = 2.0, 2.6, 5.5
_TOLERANCE = 0.11 * _WORKING_HEIGHT
_LEAST_POINTS = 6
_SCENERY_SHARE = 0.4


class _Effort(NamedTuple):
    corners: int
    spacing: int
    coarser_levels: int


# The number's own shift is nearly known already, and coarser levels would see only its background.
_ON_NUMBER, _AROUND = _Effort(8, 1, 0), _Effort(60, 6, 2)


def is_pinned(frame: Frame, other: Frame, pose: Pose) -> bool:
    """Whether the number's edges are on the very same pixels in both frames, as a graphic's are."""
    box = pose.box.intersection(frame.bounds)
    if not box.area:
        return False
    here, there = frame.luma[box.slices], other.luma[box.slices]
    edges = cv2.morphologyEx(here, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    strongest = int(edges.max())
    changes = cv2.absdiff(here, there)[edges >= _EDGE * strongest]
    return float(np.mean(changes <= _NOISE * strongest)) >= _LEAST_UNMOVED_SHARE


def moves_alone(frame: Frame, pose: Pose, other: Frame, other_pose: Pose) -> bool:
    """Whether the number moves otherwise than its surroundings do. A sign or an advert moves with them."""
    scale = min(_WORKING_HEIGHT / pose.height, 1.5)
    here, origin = _around(frame, pose, scale)
    there, other_origin = _around(other, replace(other_pose, height=pose.height), scale)
    centre = (np.array([pose.x, pose.y]) - origin) * scale
    other_centre = (np.array([other_pose.x, other_pose.y]) - other_origin) * scale
    height = pose.height * scale
    inside = Pose(centre[0], centre[1], pose.width * scale, height, pose.lean).box
    body = Box.between(
        *(centre - height * np.array([_BODY_ACROSS, _BODY_ABOVE])),
        *(centre + height * np.array([_BODY_ACROSS, _BODY_BELOW])),
    )
    starts, ends = _flow(here, there, _mask(here, inside), other_centre - centre, _ON_NUMBER)
    if not len(starts):
        return False
    target = centre + np.median(ends - starts, axis=0)
    starts, ends = _flow(here, there, 255 - _mask(here, body), target - centre, _AROUND)
    if len(starts) < _LEAST_POINTS:
        on_screen = (target - centre) / scale + other_origin - origin
        return bool(np.hypot(*on_screen) * scale > _TOLERANCE)
    if np.mean(np.hypot(*(ends - starts - (target - centre)).T) < _TOLERANCE) >= _SCENERY_SHARE:
        return False
    # The camera may zoom or roll, and a wall is seen at a slant.
    scenery, inliers = cv2.estimateAffine2D(starts, ends, ransacReprojThreshold=_TOLERANCE / 2)
    if scenery is None or inliers.mean() < 1.5 * _SCENERY_SHARE:
        return True
    return bool(np.hypot(*(scenery @ [*centre, 1] - target)) > _TOLERANCE)


def _around(frame: Frame, pose: Pose, scale: float) -> tuple[Grey, Floats]:
    """The surroundings and their top left corner. They keep their size at the picture's edge."""
    picture = frame.bounds
    size = np.minimum(round(2 * _REACH * pose.height), picture[2:])
    corner = np.clip(np.array([pose.x, pose.y]) - size / 2, 0, picture[2:] - size).astype(int)
    pixels = frame.luma[Box(*corner, *size).slices]
    return cv2.resize(pixels, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA), corner


def _mask(picture: Grey, box: Box) -> Grey:
    mask = np.zeros_like(picture)
    mask[box.clipped(picture.shape[1], picture.shape[0]).slices] = 255
    return mask


def _flow(here: Grey, there: Grey, mask: Grey, guess: Floats, effort: _Effort) -> tuple[Floats, Floats]:
    """Corners under the mask, and where they are in the other picture."""
    corners = cv2.goodFeaturesToTrack(here, effort.corners, 0.02, effort.spacing, mask=mask)
    if corners is None:
        return np.zeros((0, 2)), np.zeros((0, 2))
    starts = corners.reshape(-1, 2)
    ends, found, _ = cv2.calcOpticalFlowPyrLK(
        here,
        there,
        starts,
        (starts + guess).astype(np.float32),
        winSize=(11, 11),
        maxLevel=effort.coarser_levels,
        flags=cv2.OPTFLOW_USE_INITIAL_FLOW,
    )
    kept = found.ravel() == 1
    return starts[kept], ends[kept]

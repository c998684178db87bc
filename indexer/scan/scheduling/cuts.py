"""Noticing shot cuts."""

import cv2

from detection.pixels import Grey

_THUMBNAIL = (48, 27)
# Mean change in grey levels; a fast pan reaches it too, but not from one frame to the next.
_LEAST_JUMP = 16.0
_TIMES_USUAL = 2.5


class CutFinder:
    def __init__(self) -> None:
        self._previous: Grey | None = None
        self._usual_change = 0.0

    def is_cut(self, picture: Grey) -> bool:
        thumbnail = cv2.resize(picture, _THUMBNAIL, interpolation=cv2.INTER_NEAREST)
        previous, self._previous = self._previous, thumbnail
        if previous is None:
            return False
        change = cv2.norm(thumbnail, previous, cv2.NORM_L1) / thumbnail.size
        is_jump = change > max(_LEAST_JUMP, _TIMES_USUAL * self._usual_change)
        self._usual_change += 0.4 * (change - self._usual_change)
        return is_jump

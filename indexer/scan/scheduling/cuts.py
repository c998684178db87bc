"""Detecting shot cuts."""

import cv2

from detection.pixels import Grey
from indexer.scan.scheduling.thresholds import SCHEDULING

_THUMBNAIL = (48, 27)


class CutDetector:
    def __init__(self) -> None:
        self._previous: Grey | None = None
        self._usual_change = 0.0

    def advance(self, picture: Grey) -> bool:
        """Take the next frame's luma. True if it opens a new shot."""
        thumbnail = cv2.resize(picture, _THUMBNAIL, interpolation=cv2.INTER_NEAREST)
        previous, self._previous = self._previous, thumbnail
        if previous is None:
            return False
        change = cv2.norm(thumbnail, previous, cv2.NORM_L1) / thumbnail.size
        is_cut = change > max(SCHEDULING.cut_change, SCHEDULING.cut_ratio * self._usual_change)
        self._usual_change = (self._usual_change + change) / 2
        return is_cut

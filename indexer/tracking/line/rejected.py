"""Remembering still things that made no track, so that they are not read again at every sweep."""

from collections import deque

from detection.geometry import Box
from indexer.scan.trace import Reason
from indexer.tracking.line.mask import Presence, StrokeMask
from indexer.tracking.thresholds import LINES, STROKES
from indexer.tracking.window import Detection


class RejectedCache:
    def __init__(self, size: int = 64) -> None:
        self._masks: deque[StrokeMask] = deque(maxlen=size)

    def add(self, mask: StrokeMask) -> None:
        self._masks.append(mask)

    def forget(self, box: Box) -> None:
        """A line has left this box. Whatever lost to it there may be taken up now."""
        self._masks = deque(
            (mask for mask in self._masks if not mask.box.share_inside(box)), self._masks.maxlen
        )

    def look_up(self, detection: Detection) -> Reason | None:
        """A reason if the same pixels were rejected before. What has changed since is forgotten."""
        frame = detection.frame
        for mask in tuple(self._masks):
            if (overlap := mask.box.iou(detection.box)) > LINES.same_box:
                presence = mask.compare(frame, frame, mask.box)
                is_slight = presence is Presence.DOUBTFUL and mask.changed_share < STROKES.calm_share
                if presence is Presence.SHOWN or is_slight:
                    return Reason("rejected before", overlap, LINES.same_box)
                self._masks.remove(mask)
        return None

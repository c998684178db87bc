"""When and where a track was seen."""

from collections.abc import Sequence

import numpy as np

from detection.geometry import Box
from indexer.decoding.frame import Frame
from storage.records import Waypoint

_MOST_WAYPOINTS = 512


class Span:
    """A track's first and last frames, and its path. It grows at either end."""

    def __init__(self, frame: Frame, box: Box, tolerance: float) -> None:
        """`tolerance` is how many pixels a box on the stored path may be off."""
        self.start, self.first_frame = frame.time, frame.number
        self.end, self.last_frame = frame.end, frame.number
        self._path, self._tolerance = [Waypoint(frame.time, *box)], tolerance

    @property
    def path(self) -> tuple[Waypoint, ...]:
        return tuple(thinned(self._path, self._tolerance))

    def extend(self, frame: Frame, box: Box) -> None:
        path, point = self._path, Waypoint(frame.time, *box)
        if frame.time < path[0].time:
            self.start, self.first_frame = frame.time, frame.number
            path[: int(len(path) > 1 and path[0][1:] == path[1][1:] == box)] = [point]
        elif frame.time > path[-1].time:
            self.end, self.last_frame = frame.end, frame.number
            path[len(path) - (len(path) > 1 and path[-1][1:] == path[-2][1:] == box) :] = [point]
        tolerance = self._tolerance
        while len(self._path) > (_MOST_WAYPOINTS if tolerance == self._tolerance else _MOST_WAYPOINTS // 2):
            self._path, tolerance = thinned(self._path, tolerance), tolerance * 2


def thinned(path: Sequence[Waypoint], tolerance: float) -> list[Waypoint]:
    """The path's ends, and enough between them that no box is off by more than `tolerance` pixels."""
    points = np.array(path, float)
    kept, stretches = {0, len(path) - 1}, [(0, len(path) - 1)]
    while stretches:
        first, last = stretches.pop()
        if last - first < 2:
            continue
        stretch = points[first : last + 1]
        share = (stretch[:, :1] - stretch[0, 0]) / max(stretch[-1, 0] - stretch[0, 0], 1e-9)
        error = np.abs(stretch[:, 1:] - stretch[0, 1:] - share * (stretch[-1, 1:] - stretch[0, 1:])).max(
            axis=1
        )
        if error[worst := 1 + int(error[1:-1].argmax())] > tolerance:
            kept.add(first + worst)
            stretches += [(first, first + worst), (first + worst, last)]
    return [path[index] for index in sorted(kept)] if path else []

"""Keeping only the waypoints that a path needs."""

from collections.abc import Sequence

import numpy as np

from storage.records import Waypoint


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

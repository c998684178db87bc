"""Sets of moments, as lists of starts and ends that are in order and apart."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

Stretch = tuple[float, float]


def union(stretches: Iterable[Stretch]) -> list[Stretch]:
    merged: list[Stretch] = []
    for start, end in sorted(stretches):
        if not merged or start > merged[-1][1]:
            merged.append((start, end))
        elif end > merged[-1][1]:
            merged[-1] = merged[-1][0], end
    return merged


def within(moments: Sequence[Stretch], start: float, end: float) -> list[Stretch]:
    """Those of the moments that lie between the two times."""
    shared = []
    at = bisect_right(moments, start, key=lambda stretch: stretch[1])
    while at < len(moments) and moments[at][0] < end:
        shared.append((max(moments[at][0], start), min(moments[at][1], end)))
        at += 1
    return shared

"""Taking a stream a part at a time. The parts grow, so that a short search stops early and a long one asks
the database few questions."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import TypeVar

from storage.schema import SERIAL_BITS

Item = TypeVar("Item")

# The first fills a page of hits.
FIRST_PORTION, LARGEST_PORTION = 56, 1024


def portions(items: Iterable[Item], size: int = FIRST_PORTION) -> Iterator[list[Item]]:
    remaining, taken = iter(items), 0
    while some := list(islice(remaining, size)):
        yield some
        taken += size
        size = _next_size(taken) if size < LARGEST_PORTION else size


def whole_videos(ids: Iterable[int]) -> Iterator[list[int]]:
    """Portions that do not part the ids of one generation, which must come together."""
    some: list[int] = []
    size, taken = FIRST_PORTION, 0
    for _, of_video in groupby(ids, lambda each: each >> SERIAL_BITS):
        some += of_video
        if len(some) >= size:
            yield some
            taken += len(some)
            some, size = [], _next_size(taken)
    if some:
        yield some


def _next_size(taken: int) -> int:
    """So at most a third of what was taken is read in vain."""
    return min(taken // 2 + 1, LARGEST_PORTION)

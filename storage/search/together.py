"""Narrowing hits to the moments at which another text is on screen too."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import lru_cache

from storage.hits import Hit
from storage.schema import SERIAL_BITS

_REMEMBERED_VIDEOS = 32
# A score bug is a new sighting at each tick of its clock: gaps this short do not part two moments.
_LONGEST_GAP = 0.25


def together(hits: Iterable[Hit], others_in: Callable[[int], list[Hit]]) -> Iterator[Hit]:
    """`others_in` gives the other text's hits in a generation."""
    others_in = lru_cache(_REMEMBERED_VIDEOS)(others_in)
    for hit in hits:
        own = {line.id for line in hit.lines} or {hit.id}
        others = others_in(hit.id >> SERIAL_BITS)
        meeting = [other for other in others if other.start < hit.end and other.end > hit.start]
        for stretch in _stretches(other for other in meeting if other.id not in own):
            start, end = max(hit.start, stretch[0].start), min(hit.end, max(other.end for other in stretch))
            yield replace(hit.during(start, end), alongside=tuple(stretch))


def _stretches(others: Iterable[Hit]) -> list[list[Hit]]:
    stretches: list[list[Hit]] = []
    end = float("-inf")
    for other in sorted(others, key=lambda each: each.start):
        if other.start > end + _LONGEST_GAP:
            stretches.append([])
        stretches[-1].append(other)
        end = max(end, other.end)
    return stretches

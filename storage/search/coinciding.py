"""The candidates for a match across lines: those on screen at a moment when every clause may be.

The index knows the words of single lines only. So each clause is looked up by itself, the rarest first, and
each leaves fewer videos and moments for the next.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from storage.schema import SERIAL_BITS
from storage.search.candidates import Candidates, Times
from storage.search.layout import GRAPHIC_KINDS
from storage.search.stretches import Stretch, union, within
from storage.text.tokens import Condition

# Going through the times of a video's rows costs about as much as getting this many ids from the index,
# and reading one row by its id as much as this many.
_IDS_PER_SCAN, _IDS_PER_ROW = 1_500, 10

_Ids = dict[int, list[int]]
_Moments = dict[int, list[Stretch]]
"""Both by generation."""


class Coinciding:
    def __init__(self, candidates: Candidates, clauses: Sequence[Condition]) -> None:
        self._candidates = candidates
        self._density = dict.fromkeys(clauses, 0.0)
        """How many ids each clause gave for a video, when it was last looked up."""

    def lines(self, generations: Sequence[int]) -> _Ids:
        rarest, *others = sorted(self._density, key=self._density.__getitem__)
        first = self._ids(rarest, generations)
        times: Times = {}
        moments: _Moments | None = None
        for clause in others:
            left = list(first if moments is None else moments)
            cost = self._density[clause] * (len(generations) + _IDS_PER_ROW * len(left))
            is_scan_quicker = cost > _IDS_PER_SCAN * len(left)
            ids = first if is_scan_quicker else self._ids(clause, left)
            if moments is None:
                moments = self._moments({each: first[each] for each in ids}, times)
            if is_scan_quicker:
                times = self._candidates.on_screen(moments, GRAPHIC_KINDS)
                break
            moments = _intersection(moments, self._moments(ids, times))
        return _in_company(times, moments or {})

    def _ids(self, clause: Condition, generations: Sequence[int]) -> _Ids:
        ids = _by_generation(self._candidates.all_in(clause, generations))
        if generations:
            self._density[clause] = sum(map(len, ids.values())) / len(generations)
        return ids

    def _moments(self, ids: _Ids, times: Times) -> _Moments:
        """When these lines are on screen. Adds their times to those that are known."""
        unknown = [each for some in ids.values() for each in some if each not in times]
        times |= self._candidates.times(unknown, GRAPHIC_KINDS)
        shown = ((key, union(times[each] for each in some if each in times)) for key, some in ids.items())
        return {generation: stretches for generation, stretches in shown if stretches}


def _by_generation(ids: Iterable[int]) -> _Ids:
    groups = defaultdict(list)
    for each in ids:
        groups[each >> SERIAL_BITS].append(each)
    return groups


def _intersection(one: _Moments, other: _Moments) -> _Moments:
    shared = (
        (generation, [part for stretch in stretches for part in within(other[generation], *stretch)])
        for generation, stretches in one.items()
        if generation in other
    )
    return {generation: stretches for generation, stretches in shared if stretches}


def _in_company(times: Times, moments: _Moments) -> _Ids:
    """The lines that are on screen at one of the moments together with another."""
    kept: _Ids = {}
    for generation, ids in _by_generation(each for each in times if each >> SERIAL_BITS in moments).items():
        shown = sorted((times[each], each) for each in ids if within(moments[generation], *times[each]))
        company, latest_end, longest = set(), float("-inf"), 0
        for (start, end), each in shown:
            if start < latest_end:
                company |= {each, longest}
            if end > latest_end:
                latest_end, longest = end, each
        if company:
            kept[generation] = sorted(company)
    return kept

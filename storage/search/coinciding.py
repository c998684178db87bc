"""The candidates for a match across lines.

The index knows the words of single lines only, and reading a row costs far more than finding its id. So rows
are read only around the lines that meet the rarest clause.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from storage.schema import SERIAL_BITS
from storage.search.candidates import Candidates
from storage.search.matching import portions
from storage.text.tokens import Condition

# Costs, in ids got from the index: of reading the texts around one line, and of a look-up in one video.
_IDS_PER_LINE, _IDS_PER_VIDEO = 50, 5
# A line that stays longer, such as a logo, has too many others around it to go through them.
_LONGEST_STAY = 60
_LINES_AT_ONCE = 256


class Coinciding:
    def __init__(self, candidates: Candidates, clauses: Sequence[Condition]) -> None:
        self._candidates = candidates
        self._clauses = list(dict.fromkeys(clauses))
        self._density: dict[Condition, float] = {}
        """How many ids each clause gave for a video, when it was last looked up."""

    def lines(self, generations: Sequence[int]) -> Iterator[list[list[int]]]:
        """A list of ids for each video, a few videos at a time, in their order."""
        meeting = self._ids_by_clause(generations)
        holding = set.intersection(*({each >> SERIAL_BITS for each in ids} for ids in meeting.values()))
        fewest = min(meeting.values(), key=len)
        rarest = _by_generation(fewest)
        some: list[int] = []
        for generation in filter(holding.__contains__, generations):
            some += sorted(rarest[generation])
            if len(some) >= _LINES_AT_ONCE:
                yield self._around(some, meeting)
                some = []
        if some:
            yield self._around(some, meeting)

    def _ids_by_clause(self, generations: Sequence[int]) -> dict[Condition, set[int]]:
        """Leaves out the clauses that are checked sooner in the texts."""
        meeting: dict[Condition, set[int]] = {}
        for clause in sorted(self._clauses, key=lambda each: self._density.get(each, 0)):
            if meeting and clause in self._density:
                # Each clause that is looked up leaves fewer texts to read.
                reading = _IDS_PER_LINE * min(map(len, meeting.values())) / len(meeting) ** 2
                if reading < (self._density[clause] + _IDS_PER_VIDEO) * len(generations):
                    break
            meeting[clause] = set(self._candidates.all_in(clause, generations))
            self._density[clause] = len(meeting[clause]) / len(generations)
        return meeting

    def _around(self, rarest: list[int], meeting: dict[Condition, set[int]]) -> list[list[int]]:
        company, lasting = defaultdict[int, set[int]](set), set()
        for ids in portions(rarest, 2 * _LINES_AT_ONCE):
            for line, other, stays_longer in self._candidates.shown_with(ids, _LONGEST_STAY):
                company[line].add(other)
                if stays_longer:
                    lasting.add(line >> SERIAL_BITS)
        kept: set[int] = set()
        for lines in company.values():
            if len(lines) > 1 and not any(map(lines.isdisjoint, meeting.values())):
                if len(meeting) == len(self._clauses):
                    lines = {each for each in lines if any(each in ids for ids in meeting.values())}
                kept |= lines if len(lines) > 1 else set()
        for clause in self._clauses if lasting else ():
            kept.update(self._candidates.all_in(clause, list(lasting)))
        groups = _by_generation(sorted(kept))
        return [
            groups[each] for each in dict.fromkeys(line >> SERIAL_BITS for line in rarest) if each in groups
        ]


def _by_generation(ids: Iterable[int]) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for each in ids:
        groups[each >> SERIAL_BITS].append(each)
    return groups

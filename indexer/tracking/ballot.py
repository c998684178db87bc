"""Voting over the readings of one line."""

from collections import Counter
from dataclasses import dataclass

from detection.geometry import Box
from detection.pixels import Image
from detection.recognizers import Reading
from indexer.tracking import texts

_MOST_VOTES = 12
_ENOUGH_AGREEING = 2
_SURE = 0.9


@dataclass(frozen=True, slots=True, eq=False)
class Vote:
    reading: Reading
    chip: Image
    time: float
    box: Box
    is_cropped: bool = False
    """The line touches the picture's edge, so it may be only a part."""

    @property
    def weight(self) -> float:
        """Steep, because one clear view tells more than several blurred ones that err alike."""
        return (self.reading.confidence**20 + self.reading.weakest**4) * (0.6 if self.is_cropped else 1.0)


class Ballot:
    def __init__(self, first: Vote) -> None:
        self._votes = [first]
        self.winner, self.last_time = first, first.time

    def add(self, vote: Vote) -> None:
        self.last_time = vote.time
        self._votes = sorted([*self._votes, vote], key=self._support)[-_MOST_VOTES:]
        self.winner = max(self._votes, key=lambda each: (self._support(each), each.weight))

    @property
    def agreeing(self) -> int:
        """How many readings spell the winner, or a part of it."""
        return sum(_backs(vote, self.winner) for vote in self._votes)

    @property
    def resembling(self) -> int:
        return sum(texts.is_alike(vote.reading.text, self.winner.reading.text) for vote in self._votes)

    @property
    def lead(self) -> int:
        """By how many votes the winner's spelling is ahead of any other."""
        counts = Counter(texts.key(vote.reading.text) for vote in self._votes)
        return counts.pop(texts.key(self.winner.reading.text)) - max(counts.values(), default=0)

    @property
    def is_decided(self) -> bool:
        is_whole_and_sure = self.winner.reading.weakest >= _SURE and not self.winner.is_cropped
        return is_whole_and_sure and self.agreeing >= _ENOUGH_AGREEING

    def _support(self, candidate: Vote) -> float:
        """A part speaks for the whole, as far as the whole is believable in itself."""
        spelt = texts.key(candidate.reading.text)
        same = sum(vote.weight for vote in self._votes if texts.key(vote.reading.text) == spelt)
        backing = sum(vote.weight for vote in self._votes if _backs(vote, candidate))
        return max(same, candidate.weight) + (backing - same) * min(candidate.reading.weakest + 0.1, 1.0)


def _backs(vote: Vote, candidate: Vote) -> bool:
    part, whole = texts.key(vote.reading.text), texts.key(candidate.reading.text)
    # One letter short is more often a slip than a part, unless the picture's edge cut it off.
    return bool(part) and part in whole and (len(whole) - len(part) != 1 or vote.is_cropped)

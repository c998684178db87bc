"""Voting over all the glimpses of one number."""

import numpy as np

from detection.digits.reader import NUMBERS, Glimpse
from detection.pixels import Floats

_INDEX = {number: index for index, number in enumerate(NUMBERS)}
# A whole number outvotes its halves once it has this share of their votes, or this many of its own.
_WHOLE_SHARE, _WHOLE_VOTES = 0.15, 4.0
_LEAST_WHOLE_VOTES = 1.0


def is_part(part: str, whole: str) -> bool:
    """Whether `part` is what `whole` reads as with one digit hidden."""
    return len(part) < len(whole) and part in whole


class Tally:
    """A sure glimpse is worth one vote; a doubtful one, much less."""

    def __init__(self) -> None:
        self._votes: Floats = np.zeros(len(NUMBERS))

    def add(self, glimpse: Glimpse) -> None:
        self._votes += (glimpse.presence * glimpse.chances) ** 3

    def votes(self, number: str) -> float:
        return float(self._votes[_INDEX[number]])

    @property
    def winner(self) -> str:
        leaders: list[str] = [NUMBERS[index] for index in np.argsort(-self._votes)[:4].tolist()]
        return max(leaders, key=self._support)

    @property
    def agreement(self) -> float:
        """The share of all votes that went to the winner or to one of its digits."""
        winner = self.winner
        return sum(map(self.votes, {winner, *winner})) / max(float(self._votes.sum()), 1e-9)

    def _support(self, number: str) -> float:
        own = self.votes(number)
        halves = sum(self.votes(digit) for digit in set(number) if is_part(digit, number))
        is_shown = own >= max(min(_WHOLE_SHARE * halves, _WHOLE_VOTES), _LEAST_WHOLE_VOTES)
        return own + halves * is_shown

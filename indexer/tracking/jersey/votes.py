"""Adding up both readers' probabilities over the frames of a track."""

from collections.abc import Iterable

import numpy as np

from detection.digits.reader import NUMBERS, NumberReading, is_part
from detection.pixels import Floats
from indexer.tracking.jersey.thresholds import JERSEYS
from indexer.tracking.voting import Tally


class NumberVotes:
    """A sure reading is one vote. Probabilities are squared, because blurred frames tend to err alike."""

    def __init__(self) -> None:
        self.readings = 0
        self._own: Tally[str] = Tally()
        self._second: Tally[str] = Tally()

    def add(self, reading: NumberReading) -> None:
        self.readings += 1
        _add(self._own, reading.presence * reading.probabilities)

    def add_second_opinion(self, probabilities: Floats) -> None:
        _add(self._second, probabilities)
        self._second.add("", max(1 - float(probabilities.sum()), 0) ** 2)

    def count(self, number: str) -> float:
        """The digit model's votes for the number itself."""
        return self._own.weights.get(number, 0.0)

    def agreement(self, number: str) -> float:
        """The votes for the number or one of its digits, for each reading that was made."""
        return sum(map(self.count, sorted({number, *number}))) / self.readings

    def winner(self, candidates: Iterable[str]) -> str:
        return max(candidates, key=self._support)

    def _support(self, number: str) -> float:
        """Each reader has the same say. A pair that was seen often enough takes its digits' votes."""
        digits = [digit for digit in sorted(set(number)) if is_part(digit, number)]
        partner = number.replace("1", "", 1)
        if partner in digits and self.count(number) < JERSEYS.share_with_one * self.count(partner):
            return 0
        needed = min(JERSEYS.whole_share * sum(map(self.count, digits)), JERSEYS.whole_votes)
        backers = [number, *digits] if self.count(number) >= max(needed, 1) else [number]
        return sum(self._own.share(each) + self._second.share(each) for each in backers)


def _add(tally: Tally[str], probabilities: Floats) -> None:
    for index in np.argsort(probabilities)[-3:].tolist():
        tally.add(NUMBERS[index], float(probabilities[index]) ** 2)

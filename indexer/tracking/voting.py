"""Combining the readings of one track."""

from collections.abc import Hashable, Iterable
from typing import Generic, TypeVar

Choice = TypeVar("Choice", bound=Hashable)


class Tally(Generic[Choice]):
    """Weighted votes."""

    def __init__(self, votes: Iterable[tuple[Choice, float]] = ()) -> None:
        self.weights: dict[Choice, float] = {}
        for choice, weight in votes:
            self.add(choice, weight)

    def add(self, choice: Choice, weight: float) -> None:
        self.weights[choice] = self.weights.get(choice, 0.0) + weight

    @property
    def winner(self) -> Choice:
        return max(self.weights, key=self.weights.__getitem__)

    def share(self, choice: Choice) -> float:
        return self.weights.get(choice, 0.0) / (sum(self.weights.values()) or 1)

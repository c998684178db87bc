"""Combining the readings of one track."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, NamedTuple, TypeVar

from rapidfuzz.distance import Levenshtein

from detection.recognizers import NOTHING, Reading
from detection.recognizers.ctc import assemble
from indexer.tracking import texts
from indexer.tracking.thresholds import READINGS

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


class Vote(NamedTuple):
    reading: Reading
    weight: float = 1.0
    time: float = 0.0


def consensus(votes: Sequence[Vote]) -> Reading:
    """Aligns the readings with the best of them, and votes on each character and on each gap between two."""
    votes = [vote for vote in votes if vote.reading.text]
    if len(votes) < 2:
        return votes[0].reading if votes else NOTHING
    pivot = leading(votes).reading
    tallies: defaultdict[int, Tally[str]] = defaultdict(Tally)
    best: defaultdict[tuple[int, str], float] = defaultdict(float)
    for reading, weight, _ in votes:
        if (
            reading is pivot
            or texts.is_alike(reading.text, pivot.text)
            or len(reading.text) == len(pivot.text)
        ):
            for slot, (text, certainty) in _aligned(reading, pivot.text).items():
                # Steep, because one clear view tells more than several blurred ones that err alike.
                tallies[slot].add(text, weight * reading.confidence**4 * certainty / (1.1 - certainty))
                best[slot, text] = max(best[slot, text], certainty)
    won = ((slot, tally.winner, tally) for slot, tally in sorted(tallies.items()))
    spelt = assemble(
        [(each, best[slot, text] * tally.share(text) ** 0.5, 0) for slot, text, tally in won for each in text]
    )
    return Reading(spelt.text, spelt.confidence, spelt.certainties)


def leading(votes: Sequence[Vote]) -> Vote:
    """The vote that holds most of what the others read."""

    def support(vote: Vote) -> float:
        spelt = texts.key(vote.reading.text)
        backing = (each for each in votes if texts.key(each.reading.text) in spelt)
        return (texts.content(vote.reading) + 1) * math.pow(
            vote.weight * sum(each.weight * each.reading.confidence for each in backing), 0.25
        )

    return max(votes, key=support)


def _aligned(reading: Reading, pivot: str) -> dict[int, tuple[str, float]]:
    """What the reading has at each slot. Odd slots are the pivot's characters, and even ones gaps."""
    characters = texts.characters(reading)
    # A missing character has no certainty of its own.
    absence = min(reading.confidence, READINGS.sure) * READINGS.sure
    slots: dict[int, tuple[str, float]] = {}
    for edit in Levenshtein.opcodes(_in_one_case(pivot), _in_one_case(reading.text)):
        tag, start, stop, own = (
            edit.tag,
            edit.src_start,
            edit.src_end,
            characters[edit.dest_start : edit.dest_end],
        )
        if tag == "insert":
            slots[2 * start] = "".join(each for each, _ in own), min(certainty for _, certainty in own)
        elif tag != "delete" or stop - start == 1 or (start > 0 and stop < len(pivot)):
            # Several characters missing at an end were out of view, which is no vote against them.
            for index, character in enumerate(own or [("", absence)] * (stop - start), start):
                slots.setdefault(2 * index, ("", absence))
                slots[2 * index + 1], slots[2 * index + 2] = character, ("", absence)
    return slots


def _in_one_case(text: str) -> list[str]:
    return [character.lower() for character in text]

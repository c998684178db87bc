"""How common each token is, and which tokens of a condition are worth looking up.

An index reads through the list of every token that it is asked for. Beside a rare token, a common one costs
more than it saves, and is checked sooner in the few rows that are found.
"""

import random
import time
from collections import defaultdict
from typing import NamedTuple

from sqlalchemy import Connection, func, select

from storage.database.database import cache_of, is_among
from storage.schema import SERIAL_BITS, generations, id_range, sighting_tokens
from storage.text.tokens import ANY_ENDING, GRAM, Condition, all_of, any_of, without

# The sample is this many runs of successive rows, from videos all over the index.
_RUNS, _RUN_LENGTH = 64, 48
# The size of the index is judged by so many of its videos.
_VIDEOS_DRAWN = 512
_KEPT_SECONDS = 600
# What a token that the sample lacks is taken to count in it. There are far more rare words than rare grams.
_UNSEEN_GRAM, _UNSEEN_OTHER = 0.5, 0.1
# So many entries of a token's list are read in the time of checking one row.
_ENTRIES_PER_ROW = 400
# A further token leaves its share of the rows to this power. It would be 1 if tokens were independent, but
# words go together, and the grams of one word even more so.
_UNRELATED_POWER, _RELATED_POWER = 0.7, 0.1


class Plan(NamedTuple):
    asked: Condition
    """Every row that meets the whole condition meets this."""
    share: float
    """Of the rows that meet it."""
    entries: float
    """Read to find them, as a share of the rows."""
    sample: frozenset[int]
    """The rows of the sample that meet it."""


class Frequencies:
    """From a sample. A wrong figure costs time, and changes no result."""

    def __init__(self, connection: Connection) -> None:
        self.sampled_at = time.monotonic()
        first, last = (select(end(generations.c.id)).scalar_subquery() for end in (func.min, func.max))
        lowest, highest = connection.execute(select(first, last)).one()
        span = range(lowest or 0, (highest or 0) + 1)
        drawn = random.Random(0).sample(span, min(len(span), _VIDEOS_DRAWN))
        sizes = select(generations.c.id, generations.c.next_serial)
        is_drawn = is_among(connection, generations.c.id, drawn) & (generations.c.next_serial > 0)
        videos = dict(connection.execute(sizes.where(is_drawn).order_by(generations.c.id)).all())
        self._ids = len(span) << SERIAL_BITS
        self._rows = max(sum(videos.values()), 1) * len(span) / len(drawn)
        sample = _sample(connection, list(videos.items()))
        self._size = max(len(sample), 1)
        self._holders = defaultdict[str, list[int]](list)
        for row, tokens in enumerate(sample):
            for token in tokens.replace("'", "").split():
                self._holders[token].append(row)

    @classmethod
    def of(cls, connection: Connection) -> "Frequencies":
        cache = cache_of(connection)
        known: Frequencies | None = cache.get("frequencies")
        if known is None or time.monotonic() - known.sampled_at > _KEPT_SECONDS:
            known = cache["frequencies"] = cls(connection)
        return known

    def rows_in(self, ids: range) -> float:
        """If they are spread evenly. Never 0."""
        return self._rows * min(max(len(ids), 1) / self._ids, 1)

    def plan(self, condition: Condition) -> Plan:
        if isinstance(condition, str):
            holders = self._holders_of(condition)
            unseen = _UNSEEN_GRAM if len(condition) == GRAM else _UNSEEN_OTHER
            share = (len(holders) or unseen) / self._size
            return Plan(condition, share, share, holders)
        if condition.operator == "NOT":
            wanted, unwanted = self.plan(condition.members[0]), condition.members[1]
            return wanted._replace(asked=without(wanted.asked, unwanted))
        plans = list(map(self.plan, condition.members))
        if condition.operator == "AND":
            return self._intersection(plans)
        asked, shares, entries, samples = zip(*plans, strict=True)
        return Plan(any_of(asked), min(sum(shares), 1), sum(entries), frozenset().union(*samples))

    def _holders_of(self, token: str) -> frozenset[int]:
        if not token.endswith(ANY_ENDING):
            return frozenset(self._holders.get(token, ()))
        beginning = token[:-1]
        return frozenset().union(
            *(rows for each, rows in self._holders.items() if each.startswith(beginning))
        )

    def _intersection(self, plans: list[Plan]) -> Plan:
        rarest, *others = sorted(plans, key=lambda each: each.share)
        asked, (_, share, entries, sample) = {rarest.asked}, rarest
        for plan in others:
            is_related = any(_may_overlap(plan.asked, each) for each in asked)
            left = plan.share ** (_RELATED_POWER if is_related else _UNRELATED_POWER)
            if plan.entries <= max(share * (1 - left) * _ENTRIES_PER_ROW, 1 / self._size):
                asked.add(plan.asked)
                entries, sample = entries + plan.entries, sample & plan.sample
                share = max(share * left, (len(sample) - 1) / self._size)
        return Plan(all_of(each.asked for each in plans if each.asked in asked), share, entries, sample)


def _may_overlap(token: Condition, other: Condition) -> bool:
    """One is a gram that may share letters with the other in a line."""
    if not isinstance(token, str) or not isinstance(other, str):
        return False
    gram, other = sorted((token, other), key=len)
    if len(other) > GRAM:
        return gram in other
    return any(gram[-size:] == other[:size] or other[-size:] == gram[:size] for size in range(1, GRAM))


def _sample(connection: Connection, videos: list[tuple[int, int]]) -> list[str]:
    """Of generations with their sizes. The tokens of each row, which PostgreSQL puts between quotes."""
    ids: set[int] = set()
    for run in range(_RUNS) if videos else ():
        generation, serials = videos[run * len(videos) // _RUNS]
        first = max(serials - _RUN_LENGTH, 0) * run // _RUNS
        ids.update(id_range(generation)[first : first + _RUN_LENGTH])
    found = select(sighting_tokens.c.tokens).where(is_among(connection, sighting_tokens.c.id, sorted(ids)))
    return list(connection.scalars(found))

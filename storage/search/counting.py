"""How many hits a search has, and for how long they are on screen, by period, video, kind and so on."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import groupby
from typing import Any

from sqlalchemy import Connection

from storage.errors import QueryError
from storage.records import Kind
from storage.search.finder import Finder
from storage.search.matching import Showing
from storage.search.recordings import Recording, recordings
from storage.search.request import Filters, Search
from storage.search.stretches import Stretch, union

_HOUR, _SLACK = 3600, 1e-5
_EPOCH = datetime(1970, 1, 1)
_LABELS: dict[str, Callable[[datetime], str]] = {
    "hour": lambda hour: hour.isoformat(timespec="minutes"),
    "day": lambda hour: hour.date().isoformat(),
    "week": lambda hour: (hour.date() - timedelta(hour.weekday())).isoformat(),
    "month": lambda hour: hour.date().isoformat()[:7],
}
_HOURS_IN = {"hour": 1, "day": 24, "week": 7 * 24}
_MOST_PERIODS = 72

PERIODS = tuple(_LABELS)
GROUPINGS = (*PERIODS, "time", "video", "folder", "kind", "jersey", "total")
"""`time` is the shortest period of which the hits span no more than a chart can show."""


@dataclass(frozen=True, slots=True)
class Count:
    """The hits of one query in one group."""

    query: str
    by: str
    group: str
    """A path, a kind, a number, or when a period begins, in UTC. Empty for the total."""
    hits: int
    seconds: float
    """On screen. A moment of a video counts once, however many hits it has."""

    def to_json(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}


@dataclass(slots=True)
class _Sum:
    hits: int = 0
    seconds: float = 0.0

    def add(self, hits: int, seconds: float) -> None:
        self.hits += hits
        self.seconds += seconds


def count_hits(
    connection: Connection, searches: Sequence[Search], groupings: Sequence[str], most: int | None = None
) -> list[Count]:
    """By grouping, group and search. Every search has a count for each group in which any has hits."""
    groupings = list(dict.fromkeys(each.lower() for each in groupings))
    if unknown := [each for each in groupings if each not in GROUPINGS]:
        raise QueryError(f"the grouping {unknown[0]!r} is none of {', '.join(GROUPINGS)}")
    if set(groupings) - {"total"} == {"jersey"}:
        searches = [each if each.filters().jersey else replace(each, jersey=True) for each in searches]
    tallies = [_Tally(groupings, most).of(connection, search) for search in searches]
    hours = [hour for tally in tallies for hour in tally.hours]
    counts = []
    for by in dict.fromkeys(_period_for(hours) if each == "time" else each for each in groupings):
        sums = [tally.grouped(by) for tally in tallies]
        for group in _in_order(by, sums):
            counts += [
                Count(search.query, by, group, each[group].hits, round(each[group].seconds, 3))
                for search, each in zip(searches, sums, strict=True)
            ]
    return counts


class _Tally:
    def __init__(self, groupings: Sequence[str], most: int | None) -> None:
        self._groupings = groupings
        self._most = most
        self._sums: dict[str, defaultdict[str, _Sum]] = defaultdict(lambda: defaultdict(_Sum))
        self.hours: defaultdict[int, _Sum] = defaultdict(_Sum)
        """Counted from 1970."""

    def of(self, connection: Connection, search: Search) -> "_Tally":
        filters, known, total = search.filters(), recordings(connection), self._sums["total"][""]
        for generation, showings in groupby(Finder(connection, search).showings(), Showing.generation):
            self._add(known[generation], list(showings), filters)
            if self._most is not None and total.hits > self._most:
                raise QueryError(f"that is over {self._most:,} hits: narrow it, or use `framedex count`")
        return self

    def grouped(self, by: str) -> defaultdict[str, _Sum]:
        if by not in PERIODS:
            return self._sums[by]
        periods = defaultdict[str, _Sum](_Sum)
        for hour, each in self.hours.items():
            periods[_LABELS[by](_EPOCH + timedelta(hours=hour))].add(each.hits, each.seconds)
        return periods

    def _add(self, recording: Recording, showings: list[Showing], filters: Filters) -> None:
        earliest, latest = _bounds(recording, filters)
        times = [
            (start if start > earliest else earliest, end if end < latest else latest)
            for _, _, start, end, _ in showings
        ]
        shown = union(times)
        folder = recording.path if recording.is_live else os.path.dirname(recording.path)  # noqa: PTH120
        seconds = _length(shown)
        for by, group in ("total", ""), ("video", recording.path), ("folder", folder):
            self._sums[by][group].add(len(times), seconds)
        if "kind" in self._groupings:
            self._add_apart("kind", (each.kind for each in showings), times)
        if "jersey" in self._groupings:
            self._add_apart(
                "jersey", (each.text if each.kind == Kind.JERSEY else "" for each in showings), times
            )
        for hour, hits in Counter([(recording.date + start) // _HOUR for start, _ in times]).items():
            self.hours[int(hour)].hits += hits
        for hour, part in _by_hour(recording.date, shown):
            self.hours[hour].seconds += part

    def _add_apart(self, by: str, groups: Iterable[str], times: list[Stretch]) -> None:
        grouped = defaultdict(list)
        for group, stretch in zip(groups, times, strict=True):
            if group:
                grouped[group].append(stretch)
        for group, stretches in grouped.items():
            self._sums[by][group].add(len(stretches), _length(union(stretches)))


def _bounds(recording: Recording, filters: Filters) -> Stretch:
    """The part of the recording that the filters keep. Time outside it is not counted."""
    since, until = (
        None if each is None else each - recording.date for each in (filters.since, filters.until)
    )
    starts, ends = (
        [each for each in pair if each is not None] for pair in ((filters.start, since), (filters.end, until))
    )
    return max(starts, default=float("-inf")), min(ends, default=float("inf"))


def _length(stretches: Iterable[Stretch]) -> float:
    return sum(end - start for start, end in stretches)


def _by_hour(date: float, stretches: list[Stretch]) -> Iterator[tuple[int, float]]:
    """The seconds that fall in each hour. The stretches are in order, and count from the date."""
    hour, hour_end, seconds = 0, float("-inf"), 0.0
    for start, end in stretches:
        while start < end:
            if start >= hour_end:
                if seconds:
                    yield hour, seconds
                # The slack keeps rounding from giving the hour that has just ended.
                hour, seconds = int((date + start + _SLACK) // _HOUR), 0.0
                hour_end = (hour + 1) * _HOUR - date
            until = end if end < hour_end else hour_end
            seconds, start = seconds + until - start, until
    if seconds:
        yield hour, seconds


def _period_for(hours: Sequence[int]) -> str:
    span = max(hours, default=0) - min(hours, default=0)
    return next((period for period, length in _HOURS_IN.items() if span < length * _MOST_PERIODS), "month")


def _in_order(by: str, sums: Sequence[defaultdict[str, _Sum]]) -> list[str]:
    """Periods by time, and other groups with the longest on screen first."""
    groups = sorted({group for each in sums for group in each})
    if by in PERIODS:
        return groups
    return sorted(groups, key=lambda group: -round(sum(each[group].seconds for each in sums), 3))

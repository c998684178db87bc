"""What to search for. Takes values as users type them, and refuses those that make no sense."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from storage.colours import COLOURS, SYNONYMS
from storage.durations import seconds_in
from storage.errors import QueryError
from storage.records import Kind
from storage.region import Region
from storage.text.folding import Folded

ORDERS = ("relevance", "time", "newest")
LONGEST_QUERY = 500
_MOST_WORDS = 64
DEFAULT_LIMIT = 50
# Left to itself, Python reads the zone in 2024-03-31+01:00 as one o'clock.
_DAY = re.compile(r"(?P<date>\d{4}-?(?:\d\d-?\d\d|W\d\d(?:-?\d)?)) ?(?P<zone>[Zz]|[+-]\d\d(?::?\d\d)?)?")


@dataclass(frozen=True, slots=True)
class Filters:
    """A search's filters, each in one form."""

    jersey: str | None
    kinds: tuple[str, ...]
    colour: str | None
    videos: tuple[str, ...]
    video_id: int | None
    since: float | None
    until: float | None
    start: float | None
    end: float | None
    region: Region | None
    min_confidence: float | None
    track: str | None


@dataclass(frozen=True, slots=True)
class Search:
    """Without a query it lists every sighting that passes the filters."""

    query: str = ""
    """Words, "phrases", prefix*, AND, OR and -exclusion."""
    jersey: str | int | bool | None = None
    """A number, or True for any. `"07"` is not `"7"`."""
    kind: str | Sequence[str] | None = None
    video: str | Sequence[str] | None = None
    """Globs for the path, the file's name or a folder; failing those, a part of the name."""
    video_id: int | None = None
    since: str | date | None = None
    """A recording date or moment, in UTC unless it says otherwise. Includes that day, like `until`."""
    until: str | date | None = None
    start: str | float | None = None
    """Seconds, `H:MM:SS` or `1m30s` into the video, like `end`."""
    end: str | float | None = None
    region: str | None = None
    """`top`, `bottom`, `left`, `right` or `x,y,width,height`: where the middle of the text is."""
    colour: str | None = None
    """Of the text; for a jersey, of the shirt."""
    min_confidence: float | None = None
    with_text: str | None = None
    """A second query, which must be on screen at the same time."""
    fuzzy: bool = False
    order: str = "relevance"
    """`time` is oldest recording first, `newest` the latest first; both go forwards within a recording."""
    limit: int | None = DEFAULT_LIMIT
    offset: int = 0
    track: str | None = None
    """Captions of the track with this name, or of those in this language."""

    def __post_init__(self) -> None:
        if is_too_long(self.query) or is_too_long(self.with_text or ""):
            raise QueryError(f"the query is longer than {LONGEST_QUERY} characters or {_MOST_WORDS} words")
        _choice("order", self.order, ORDERS)
        if min(self.limit or 0, self.offset) < 0:
            raise QueryError("the limit and the offset cannot be negative")
        filters = self.filters()
        if None not in (filters.start, filters.end) and (filters.start or 0) > (filters.end or 0):
            raise QueryError("the time range ends before it starts")
        if None not in (filters.since, filters.until) and (filters.since or 0) > (filters.until or 0):
            raise QueryError("the date range ends before it starts")
        if not 0 <= (self.min_confidence or 0) <= 1:
            raise QueryError(f"the confidence {self.min_confidence} is not between 0 and 1")

    @property
    def is_blank(self) -> bool:
        """It has no query and no filter."""
        return not self.query.strip() and self.filters() == Search().filters()

    def filters(self) -> Filters:
        colour = self.colour and SYNONYMS.get(self.colour.lower(), self.colour)
        return Filters(
            jersey=_jersey(self.jersey),
            kinds=tuple(_choice("kind", kind, tuple(Kind)) for kind in _several(self.kind)),
            colour=_choice("colour", colour, COLOURS) if colour else None,
            videos=_several(self.video),
            video_id=self.video_id,
            since=_moment(self.since, is_end=False) if self.since else None,
            until=_moment(self.until, is_end=True) if self.until else None,
            start=_seconds(self.start),
            end=_seconds(self.end),
            region=_region(self.region) if self.region else None,
            min_confidence=self.min_confidence,
            track=self.track or None,
        )


def is_too_long(query: str) -> bool:
    """One ligature can stand for many letters, so those are counted too."""
    return (
        len(query) > LONGEST_QUERY
        or len(Folded(query).key) > LONGEST_QUERY
        or len(query.split()) > _MOST_WORDS
    )


def _several(value: str | Sequence[str] | None) -> tuple[str, ...]:
    return tuple(each for each in ([value] if isinstance(value, str) else value or ()) if each)


def _choice(what: str, value: str, choices: Sequence[str]) -> str:
    if value.lower() not in choices:
        raise QueryError(f"the {what} {value!r} is none of {', '.join(choices)}")
    return value.lower()


def _jersey(value: str | int | bool | None) -> str | None:
    """Empty for any number."""
    if value is None or value is False:
        return None
    if value is True or value == "":
        return ""
    if not re.fullmatch(r"\s*#?\d{1,4}\s*", str(value)):
        raise QueryError(f"the jersey number {value!r} is not a number")
    return Folded(str(value)).key


def _region(text: str) -> Region:
    try:
        return Region.parse(text)
    except ValueError as error:
        raise QueryError(str(error)) from None


def _seconds(value: str | float | None) -> float | None:
    if value is None or value == "":
        return None
    try:
        return seconds_in(value)
    except ValueError as error:
        raise QueryError(str(error)) from None


def _moment(value: str | date, *, is_end: bool) -> float:
    text = str(value).strip()
    day = _DAY.fullmatch(text)
    try:
        moment = datetime.fromisoformat(f"{day['date']}T00:00{(day['zone'] or '').upper()}" if day else text)
        if day and is_end:
            moment += timedelta(days=1, microseconds=-1)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        raise QueryError(f"the date {text!r} is not like 2024-03-31 or 2024-03-31T18:00") from None

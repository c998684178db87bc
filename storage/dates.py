"""When a recording began: by its own word, else by its file's name, else by its file's time."""

import re
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from storage.videos import DateSource, FileStamp, Metadata, Video

# From 1971 to 2200. Systems that know no time write the zero of their calendar, such as 1601 or 1970.
_EARLIEST, _LATEST = 31_536_000, 7_258_118_400
_DAY_SECONDS = 24 * 3600
_DAY = re.compile(r"(?<!\d)(?P<year>19[7-9]\d|20\d\d)(?P<mark>[-_. ]?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d)")
_TIME = re.compile(
    r"""
    (?P<lead>t|[-_.\s]{0,3}|\sat\s)
    (?P<hour>\d\d|\d(?=[.:]))(?P<mark>[-_.:h]?)(?P<minute>\d\d)
    (?:(?:(?P=mark)|m)(?P<second>\d\d)(?:\.?\d{3})?)?
    (?!\d|[pik](?![a-z])|x\d|kb)  # 1440p, 1920x1080 and 1500k are no times.
    (?:\s?(?P<half>[ap])m(?![a-z]))?
    (?:(?P<sign>[-+])(?P<zone_hours>0\d|1[0-4]):?(?P<zone_minutes>00|30|45)(?!\d))?
    """,
    re.IGNORECASE | re.VERBOSE,
)


class Dating(NamedTuple):
    """The columns of a generation, in seconds since 1970."""

    date: float
    date_source: DateSource | None = None
    recorded_at: float | None = None
    """Only where the time of day is known, since hits show it."""


def dating_of(video: Video, file: FileStamp | None, metadata: Metadata, now: float) -> Dating:
    if metadata.recorded_at:
        began = metadata.recorded_at.timestamp()
        return Dating(began, DateSource.CLOCK if video.is_live else DateSource.RECORDING, began)
    written = file.mtime_ns / 1e9 if file else now
    by_file = Dating(written)
    if file and _EARLIEST <= written <= _LATEST:
        by_file = Dating(written - (metadata.duration or 0), DateSource.FILE_TIME)
    return _by_name(video.name, by_file.date) or by_file


def new_dating(video: Video) -> Dating | None:
    """What its name says, if that is news: the file was renamed, or was indexed by an older release."""
    if video.metadata is None or video.date_source in (DateSource.RECORDING, DateSource.CLOCK):
        return None
    known = video.date.timestamp() if video.date else 0.0
    named = _by_name(video.name, known)
    is_known = named and (named.date, named.date_source) == (known, video.date_source)
    return None if is_known else named


def date_in_name(name: str) -> tuple[datetime, bool] | None:
    """The first date, and whether it has a time of day. In UTC unless the name gives an offset."""
    for found in _DAY.finditer(name):
        try:
            day = datetime(int(found["year"]), int(found["month"]), int(found["day"]), tzinfo=UTC)
        except ValueError:
            continue
        if (time := _time_of_day(name[found.end() :])) is not None:
            return day + time, True
        if not name[found.end() :][:1].isdigit():
            return day, False
    return None


def _by_name(name: str, otherwise: float) -> Dating | None:
    """A name that gives only a day yields to another date within that day."""
    found = date_in_name(name)
    if found is None:
        return None
    began, has_time = found[0].timestamp(), found[1]
    if has_time:
        return Dating(began, DateSource.NAME, began)
    return None if 0 <= otherwise - began < _DAY_SECONDS else Dating(began, DateSource.NAME)


def _time_of_day(text: str) -> timedelta | None:
    found = _TIME.match(text)
    if found is None:
        return None
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if found["half"] and hour <= 12:
        hour = hour % 12 + 12 * (found["half"].lower() == "p")
    if hour > 23 or minute > 59 or second > 59:
        return None
    time = timedelta(hours=hour, minutes=minute, seconds=second)
    # Outside ISO 8601's form, 0600-0700 is a programme's start and end.
    if found["sign"] == "+" or (found["sign"] and found["lead"].lower() == "t"):
        offset = timedelta(hours=int(found["zone_hours"]), minutes=int(found["zone_minutes"]))
        time -= offset if found["sign"] == "+" else -offset
    return time

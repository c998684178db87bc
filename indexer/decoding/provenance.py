"""When a recording was made, and the timecode of its source."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from pathlib import Path

from av.container import InputContainer
from av.video.stream import VideoStream

from indexer.decoding.refusals import UnreadableError

# Most trusted first: a camera's own tag survives editing, which resets the others.
_DATE_TAGS = "com.apple.quicktime.creationdate", "date_recorded", "creation_time", "modification_date", "date"
# Muxers that know no date write the zero of their calendar: 1904 or 1970.
_EARLIEST_YEAR = 1971
_TIMECODE = re.compile(r"(\d\d:\d\d:\d\d)([:;.])(\d{2,3})")

# The start of a transport packet with DVB's time and date table, then the day and the time of day.
_DVB_TIME = re.compile(rb"\x47\x40\x14[\x10-\x1f]\x00\x70[\x70\xf0]\x05(..)(...)", re.DOTALL)
_DVB_DAY_ZERO = datetime(1858, 11, 17, tzinfo=UTC)
# Broadcasters send the table every few seconds, and must within thirty.
_DVB_SEARCH_BYTES = 16 << 20


def tagged_date(container: InputContainer, stream: VideoStream) -> datetime | None:
    for text in _tags(_DATE_TAGS, container.metadata, stream.metadata):
        try:
            moment = datetime.fromisoformat(text.strip())
            moment = moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)
        except (ValueError, OverflowError):
            continue
        if moment.year >= _EARLIEST_YEAR:
            return moment
    return None


def broadcast_date(path: str) -> datetime | None:
    """The first time signal in a DVB capture."""
    try:
        with Path(path).open("rb") as file:
            found = _DVB_TIME.search(file.read(_DVB_SEARCH_BYTES))
    except OSError as error:
        raise UnreadableError(error) from None
    if not found or not (digits := found[2].hex()).isdigit():
        return None
    hours, minutes, seconds = int(digits[:2]), int(digits[2:4]), int(digits[4:])
    return _DVB_DAY_ZERO + timedelta(int.from_bytes(found[1]), hours=hours, minutes=minutes, seconds=seconds)


def source_timecode(container: InputContainer, stream: VideoStream, in_picture: str | None) -> str | None:
    others = (other.metadata for other in container.streams.data)
    candidates = list(_tags(("timecode",), stream.metadata, container.metadata, *others))
    # MPEG-2 pictures always carry a timecode, which counts from zero if the source had none.
    if in_picture and not in_picture.startswith("00:00:00"):
        candidates.append(in_picture)
    for text in candidates:
        if found := _TIMECODE.fullmatch(text.strip()):
            return found[1] + (":" if found[2] == ":" else ";") + found[3]
    return None


def _tags(names: tuple[str, ...], *tables: dict[str, str]) -> Iterator[str]:
    for name in names:
        for table in tables:
            yield from (value for key, value in table.items() if key.lower() == name)

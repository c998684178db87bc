"""A CMX 3600 edit decision list that strings the hits together."""

from collections.abc import Iterator
from dataclasses import dataclass

from indexer.errors import UsageError
from indexer.exports.selection import Selection, metadata_of
from indexer.exports.text import one_line
from indexer.exports.timecode import Timebase, source_timecode
from storage.hits import Hit
from storage.videos import Metadata, Video

# The format numbers its events with three digits, and gives a title 70 characters.
MOST_EVENTS = 999
_LONGEST_TITLE = 70
_RECORD_START = "01:00:00:00"


@dataclass(slots=True)
class _Event:
    video: Video
    start: float
    end: float
    texts: list[str]


def write_edl(selection: Selection) -> Iterator[str]:
    for line in _lines(selection.title, _events(selection)):
        yield one_line(line) + "\r\n"


def _events(selection: Selection) -> list[_Event]:
    events: list[_Event] = []
    for _, hits in selection.by_video():
        events += _joined(hits)
        if len(events) > MOST_EVENTS:
            raise UsageError(f"an EDL holds {MOST_EVENTS} events at most: narrow the search, or set a limit")
    return events


def _joined(hits: list[Hit]) -> list[_Event]:
    """Hits that overlap are one event, so that no footage comes twice."""
    events: list[_Event] = []
    for hit in hits:
        if not events or hit.start >= events[-1].end:
            events.append(_Event(hit.video, hit.start, hit.end, []))
        events[-1].end = max(events[-1].end, hit.end)
        events[-1].texts.append(hit.text)
    return events


def _lines(title: str, events: list[_Event]) -> Iterator[str]:
    yield f"TITLE: {title[:_LONGEST_TITLE]}"
    if not events:
        return
    record = mode = Timebase.of(metadata_of(events[0].video))
    yield _frame_count_mode(record)
    position = record.count(_RECORD_START)
    for number, event in enumerate(events, 1):
        source, first, length = _source_range(event, metadata_of(event.video), record)
        yield ""
        if source.is_drop_frame != mode.is_drop_frame:
            yield _frame_count_mode(mode := source)
        played = f"{source.label(first)} {source.label(first + length)}"
        recorded = f"{record.label(position)} {record.label(position + length)}"
        yield f"{number:03}  AX       AA/V  C        {played} {recorded}"
        yield f"* FROM CLIP NAME: {event.video.name}"
        yield f"* SOURCE FILE: {event.video.path}"
        yield from (f"* COMMENT: {text}" for text in dict.fromkeys(event.texts))
        position += length


def _source_range(event: _Event, metadata: Metadata, record: Timebase) -> tuple[Timebase, int, int]:
    """A list has one frame rate. A source at another keeps its seconds, and has its frames recounted."""
    source, label = Timebase.of(metadata), source_timecode(metadata, event.start)
    length = max(round(event.end * record.rate) - round(event.start * record.rate), 1)
    if source.nominal == record.nominal:
        return source, source.count(label), length
    seconds, frames = label[:8], int(label[9:]) * record.nominal // source.nominal
    return record, record.count(f"{seconds}:{frames}"), length


def _frame_count_mode(timebase: Timebase) -> str:
    return "FCM: DROP FRAME" if timebase.is_drop_frame else "FCM: NON-DROP FRAME"

"""A sighting as it comes out of the index."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any, NamedTuple, overload

from sqlalchemy import RowMapping

from storage.records import NO_BOX, Kind, Rectangle, Sighting
from storage.rows import sighting_fields
from storage.text.folding import Span
from storage.videos import Video, iso


@dataclass(frozen=True, slots=True, kw_only=True)
class Hit(Sighting):
    """Comes without its images, which `Store.chips` fetches by its id."""

    id: int
    video: Video
    colour: str | None = None
    """The name of the text's colour; for a jersey, of the shirt's."""
    is_provisional: bool = False
    """It was still on screen when last saved, so its end may move."""
    spans: tuple[Span, ...] = ()
    """What matched: `text[start:end]` for each, in order and apart."""
    lines: tuple["Hit", ...] = ()
    """Of a match across several lines. The hit has their joined text, their `joint_times` and one's id."""
    alongside: tuple["Hit", ...] = ()
    """What `with_text` found. The hit's times are narrowed to when that is on screen too."""
    ticks: tuple["Hit", ...] = ()
    """The rows of a running clock that is listed as one hit. It has the first one's text and id."""

    @classmethod
    def of(cls, row: RowMapping, video: Video, spans: tuple[Span, ...] = ()) -> "Hit":
        marks = {"colour": row["colour_name"], "is_provisional": row["is_provisional"]}
        return cls(**sighting_fields(row), **marks, id=row["id"], video=video, spans=spans)

    @classmethod
    def joining(cls, lines: Sequence["Hit"]) -> "Hit":
        first, (start, end) = lines[0], joint_times(lines[0].kind, [(line.start, line.end) for line in lines])
        if first.kind == Kind.CAPTION:
            common = replace(
                first, end=end, last_frame=max(line.last_frame for line in lines), line_breaks=()
            )
        else:
            common = first.during(start, end)
        return replace(
            common,
            text=" ".join(line.text for line in lines),
            box=_around(line.box_at(common.best_time) for line in lines),
            path=(),
            confidence=min(line.confidence for line in lines),
            lines=tuple(lines),
        )

    def during(self, start: float, end: float) -> "Hit":
        """The part of it between these times, which lie within its own."""
        if (start, end) == (self.start, self.end):
            return self
        best_time = self.best_time if start <= self.best_time < end else (start + end) / 2
        rate = (self.last_frame + 1 - self.first_frame) / (self.end - self.start)
        first_frame = self.first_frame + round((start - self.start) * rate)
        last_frame = max(self.last_frame - round((self.end - end) * rate), first_frame)
        frames: dict[str, Any] = {"first_frame": first_frame, "last_frame": last_frame}
        return replace(self, start=start, end=end, best_time=best_time, box=self.box_at(best_time), **frames)

    def box_at(self, time: float) -> Rectangle:
        return (
            _around(line.box_at(time) for line in self.lines) if self.lines else Sighting.box_at(self, time)
        )

    @property
    def has_box(self) -> bool:
        """False for text that has no place in the picture."""
        return self.box != NO_BOX

    @property
    def seen_at(self) -> datetime | None:
        """The wall clock at `start`, where the recording's date is known."""
        recorded_at = self.video.metadata and self.video.metadata.recorded_at
        return recorded_at + timedelta(seconds=self.start) if recorded_at else None

    def to_json(self) -> dict[str, Any]:
        """The one shape of a sighting in `search --json`, exports and HTTP."""
        clock = {"clock": {"values": len(self.ticks), "last": self.ticks[-1].text}} if self.ticks else {}
        return {
            "video": self.video.path,
            "text": self.text,
            "start": round(self.start, 3),
            "end": round(self.end, 3),
            "box": list(self.box),
            "kind": self.kind.value,
            "confidence": round(self.confidence, 3),
            "id": self.id,
            "video_id": self.video.id,
            "first_frame": self.first_frame,
            "last_frame": self.last_frame,
            "best_time": round(self.best_time, 3),
            "seen_at": iso(self.seen_at),
            "colour": self.colour,
            "text_colour": self.text_colour,
            "background_colour": self.background_colour,
            "path": [list(point) for point in self.path],
            "is_provisional": self.is_provisional,
            "spans": [list(span) for span in self.spans],
            "lines": [line.to_json() for line in self.lines],
            "alongside": [other.to_json() for other in self.alongside],
            **clock,
            **({"track": self.track, "language": self.language} if self.track else {}),
        }


@dataclass(frozen=True, slots=True)
class Results(Sequence[Hit]):
    """One page of hits."""

    hits: tuple[Hit, ...]
    has_more: bool = False
    suggestions: tuple[str, ...] = ()
    """When nothing matched: near queries that do."""

    def __len__(self) -> int:
        return len(self.hits)

    @overload
    def __getitem__(self, at: int) -> Hit: ...
    @overload
    def __getitem__(self, at: slice) -> tuple[Hit, ...]: ...
    def __getitem__(self, at: int | slice) -> Hit | tuple[Hit, ...]:
        return self.hits[at]


class Chips(NamedTuple):
    chip: bytes
    """JPEG."""
    binarized_chip: bytes
    """PNG, black text on white."""


class CaptionTrack(NamedTuple):
    name: str
    language: str | None
    cues: int


class JerseyCount(NamedTuple):
    number: str
    colour: str | None
    sightings: int


def joint_times(kind: str, times: Sequence[tuple[float, float]]) -> tuple[float, float]:
    """Lines in the picture match while all of them show. Cues match from the first to the last."""
    starts, ends = zip(*times, strict=True)
    return (min(starts), max(ends)) if kind == Kind.CAPTION else (max(starts), min(ends))


def _around(boxes: Iterable[Rectangle]) -> Rectangle:
    lefts, tops, rights, bottoms = zip(*((x, y, x + w, y + h) for x, y, w, h in boxes), strict=True)
    return min(lefts), min(tops), max(rights) - min(lefts), max(bottoms) - min(tops)

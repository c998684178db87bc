"""The JSON that the API answers with. The classes describe it in the OpenAPI schema."""

from typing import Any

from fastapi import Response
from pydantic import BaseModel, ConfigDict, Field

from indexer import Count, Hit, Video
from indexer.exports.selection import duration_of
from indexer.exports.text import as_json
from indexer.exports.timecode import source_timecode
from indexer.web.playback import Playback, playback_of
from storage.records import Kind
from storage.videos import State


class Json(Response):
    """Unlike FastAPI's own, it can write a file name that is not UTF-8."""

    media_type = "application/json"

    def render(self, content: Any) -> bytes:
        return as_json(content).encode()


def hit_json(hit: Hit) -> dict[str, Any]:
    metadata = hit.video.metadata
    timecode = source_timecode(metadata, hit.start) if metadata and metadata.timecode else None
    return hit.to_json() | {"timecode": timecode}


def video_json(video: Video) -> dict[str, Any]:
    return video.to_json() | {
        "name": video.name,
        "duration": duration_of(video),
        "playback": playback_of(video),
    }


class HitModel(BaseModel):
    """With every further field of `framedex search --json`."""

    model_config = ConfigDict(extra="allow", title="Hit")

    id: int
    video_id: int
    video: str = Field(description="The file's path.")
    text: str
    start: float = Field(description="In seconds, like `end` and `best_time`.")
    end: float
    best_time: float
    timecode: str | None = Field(description="At `start`, where the recording has a source timecode.")
    box: tuple[int, int, int, int] = Field(
        description="x, y, width and height, in pixels. All 0 for a caption."
    )
    path: list[tuple[float, int, int, int, int]] = Field(description="Times and boxes of text that moves.")
    kind: Kind
    track: str | None = Field(None, description="Only for a caption, like `language`.")
    language: str | None = None
    confidence: float
    spans: list[tuple[int, int]] = Field(description="What matched, as ranges of code points in `text`.")


class VideoModel(BaseModel):
    """With every further field of `framedex videos --json`."""

    model_config = ConfigDict(extra="allow", title="Video")

    id: int
    video: str = Field(description="The file's path.")
    name: str
    state: State
    error: str | None
    sightings: int
    duration: float
    width: int | None
    height: int | None
    rate: float | None
    playback: Playback = Field(
        description="Whether a browser needs `/media` or `/clip`, or can have neither."
    )


class Hits(BaseModel):
    hits: list[HitModel]
    videos: list[VideoModel] = Field(description="Those that the hits are in.")
    next_offset: int | None = Field(description="Of the next page, if there is one.")
    suggestions: list[str] = Field(description="When nothing matched: near queries that do.")


class HitInVideo(BaseModel):
    hit: HitModel
    video: VideoModel


class Videos(BaseModel):
    videos: list[VideoModel]
    next_offset: int | None


class Jersey(BaseModel):
    number: str
    colour: str | None
    sightings: int


class Track(BaseModel):
    name: str
    language: str | None
    cues: int


class Counts(BaseModel):
    counts: list[Count]


class Problem(BaseModel):
    detail: str

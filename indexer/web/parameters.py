"""What a request may ask for, and within what bounds."""

from dataclasses import replace
from typing import Annotated, Literal

from fastapi import Depends, HTTPException, Request
from pydantic import BaseModel, Field

from indexer import Hit, Index, Search, Video
from storage.colours import COLOURS
from storage.records import Kind
from storage.search.request import DEFAULT_LIMIT, LONGEST_QUERY

LARGEST_PAGE = 200
# A page costs as much as all the hits before it, and an export as much as all that it holds.
MOST_HITS = 100_000
ANY_JERSEY = "any"

Text = Annotated[str, Field(max_length=LONGEST_QUERY)]


class SharedFilters(BaseModel):
    with_text: Text = Field(
        "", alias="with", description="A second query that is on screen at the same time."
    )
    fuzzy: bool = Field(False, description="Tolerate OCR's slips.")
    jersey: Text = Field("", description=f"A number, or `{ANY_JERSEY}`.")
    kind: list[Kind] = Field([], max_length=len(Kind))
    track: Text = Field("", description="Captions of the track with this name, or of those in this language.")
    video: Text = Field("", description="A glob for a video's name, path or folder, or a part of its name.")
    video_id: int | None = None
    since: Text = Field("", description="Recorded on this day (UTC) or later, such as 2024-03-31.")
    until: Text = Field("", description="Recorded on this day or earlier.")
    start: Text = Field("", description="From this time in the video: 90, 1:30 or 1m30s.")
    end: Text = Field("", description="Up to this time in the video.")
    region: Text = Field("", description="top, bottom, left, right or x,y,width,height.")
    colour: Text = Field("", description=f"Of the text or shirt: {', '.join(COLOURS)}.")
    min_confidence: float | None = Field(None, ge=0, le=1)

    def filters(self) -> Search:
        options = self.model_dump(include=SharedFilters.model_fields.keys() - {"jersey"})
        return Search(jersey=True if self.jersey == ANY_JERSEY else self.jersey or None, **options)


class Filters(SharedFilters):
    q: Text = Field("", description='Words, "phrases", prefix*, AND, OR and -exclusion.')
    order: Literal["relevance", "time", "newest"] = "relevance"

    def search(self, limit: int | None, offset: int = 0) -> Search:
        return replace(self.filters(), query=self.q, order=self.order, limit=limit, offset=offset)


class Page(BaseModel):
    limit: int = Field(DEFAULT_LIMIT, ge=1, le=LARGEST_PAGE)
    offset: int = Field(0, ge=0, le=MOST_HITS)


def _index(request: Request) -> Index:
    index: Index = request.app.state.index
    return index


TheIndex = Annotated[Index, Depends(_index)]


def _video(video_id: int, index: TheIndex) -> Video:
    if video := index.video(video_id):
        return video
    raise HTTPException(404, f"The index has no video {video_id}. It may have been removed.")


def _hit(sighting_id: int, index: TheIndex) -> Hit:
    if hit := index.sighting(sighting_id):
        return hit
    raise HTTPException(
        404, f"The index has no sighting {sighting_id}. Its video may have been indexed again."
    )


TheVideo = Annotated[Video, Depends(_video)]
TheHit = Annotated[Hit, Depends(_hit)]

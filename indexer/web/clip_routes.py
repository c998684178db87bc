"""The routes that cut hits out of their videos."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Literal

from fastapi import APIRouter, HTTPException, Query, Response
from pydantic import BaseModel, Field

from indexer import Clip, Hit, Index, Search, Watcher
from indexer.clips.plan import DEFAULT_PAD, plan_clips
from indexer.exports.formats import title_of
from indexer.web.parameters import Filters, Text, TheHit, TheIndex
from indexer.web.workshop import TheWorkshop, Workshop, download, place

# The visitor waits until the file is whole.
_LONGEST_REEL = 600
_MOST_HITS = 2_000

router = APIRouter(default_response_class=Response)


class Cutting(BaseModel):
    pad: Text = Field(f"{DEFAULT_PAD:g}", description="Time added before and after each hit.")
    boxes: bool = Field(False, description="Draw a box around each hit.")


class ReelParameters(Cutting, Filters):
    order: Literal["relevance", "time", "newest"] = "time"
    limit: int | None = Field(None, ge=1, le=_MOST_HITS, description="Only the first hits.")


class HitParameters(Cutting):
    start: Text = Field("", description="With `end`, keeps only a part of the sighting's time.")
    end: Text = ""


@router.get("/clips", tags=["Search"])
def reel(asked: Annotated[ReelParameters, Query()], index: TheIndex, workshop: TheWorkshop) -> Response:
    """The hits of a search as one MP4. The header `Skipped-Videos` counts those that could not be read."""
    search = asked.search(asked.limit or _MOST_HITS + 1)
    hits = list(index.sightings(search))
    if not hits:
        raise HTTPException(404, "Nothing matches.")
    return _cut(hits, title_of(search), asked, index, workshop)


@router.get("/sightings/{sighting_id}/clip", tags=["Sightings"])
def clip(
    hit: TheHit, asked: Annotated[HitParameters, Query()], index: TheIndex, workshop: TheWorkshop
) -> Response:
    """The hit as an MP4."""
    part = Search(start=asked.start, end=asked.end).filters()
    if hit.track and part.end:
        # A phrase may run on into the next cues.
        hit = replace(hit, end=max(hit.end, part.end))
    start, end = max(hit.start, part.start or 0), hit.end if part.end is None else min(hit.end, part.end)
    if start >= end:
        raise HTTPException(422, f"The text is on screen from {hit.start:g} s to {hit.end:g} s.")
    return _cut([hit.during(start, end)], f"{Path(hit.video.name).stem} {start:.2f}", asked, index, workshop)


def _cut(hits: Sequence[Hit], stem: str, asked: Cutting, index: Index, workshop: Workshop) -> Response:
    if len(hits) > _MOST_HITS or sum(each.length for each in plan_clips(hits, asked.pad)) > _LONGEST_REEL:
        limits = f"{_LONGEST_REEL // 60} minutes or {_MOST_HITS:,} hits"
        raise HTTPException(422, f"That is over {limits}. Narrow it, or use `framedex clips`.")
    written: list[Clip] = []

    def write(file: Path) -> None:
        written.extend(index.clips(file, hits, pad=asked.pad, boxes=asked.boxes, watcher=Watcher()))

    with place(workshop.transcodes):
        answer = download(stem, ".mp4", "video/mp4", write)
    skipped = {hit.video.id for hit in hits} - {each.video.id for each in written}
    answer.headers["Skipped-Videos"] = str(len(skipped))
    return answer

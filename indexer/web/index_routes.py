"""The routes that read the index."""

from typing import Annotated

from fastapi import APIRouter, HTTPException, Query, Response
from pydantic import NonNegativeInt

from indexer.exports.selection import duration_of
from indexer.web.answers import (
    HitInVideo,
    Hits,
    Jersey,
    Json,
    Track,
    VideoModel,
    Videos,
    hit_json,
    video_json,
)
from indexer.web.parameters import Filters, Page, Text, TheHit, TheIndex, TheVideo
from storage.clocks import fold_clocks
from storage.records import Kind
from storage.videos import State

_TIMELINE_STEPS = 240

router = APIRouter()


class SearchParameters(Page, Filters):
    pass


class VideoParameters(Page):
    pattern: Text = ""
    state: State | None = None
    offset: NonNegativeInt = 0


@router.get("/search", response_model=Hits, tags=["Search"])
def search(asked: Annotated[SearchParameters, Query()], index: TheIndex) -> Json:
    """One page of hits. Without a query, every sighting that passes the filters."""
    results = index.search(asked.search(asked.limit, asked.offset))
    videos = {hit.video.id: hit.video for hit in results}
    return Json(
        {
            "hits": [hit_json(hit) for hit in results],
            "videos": [video_json(video) for video in videos.values()],
            "next_offset": asked.offset + asked.limit if results.has_more else None,
            "suggestions": results.suggestions,
        }
    )


@router.get("/jerseys", tags=["Search"])
def jerseys(index: TheIndex, video: Text = "", since: Text = "", until: Text = "") -> list[Jersey]:
    """How often each number was seen on each colour of shirt."""
    return [Jersey(**each._asdict()) for each in index.jerseys(video=video, since=since, until=until)]


@router.get("/sightings/{sighting_id}", response_model=HitInVideo, tags=["Sightings"])
def sighting(hit: TheHit) -> Json:
    return Json({"hit": hit_json(hit), "video": video_json(hit.video)})


@router.get("/sightings/{sighting_id}/chip", response_class=Response, tags=["Sightings"])
def chip(sighting_id: int, index: TheIndex, binarized: bool = False) -> Response:
    """The picture of the text as a JPEG, or binarized as a PNG. It needs no video file."""
    chips = index.chips(sighting_id)
    picture = chips and (chips.binarized_chip if binarized else chips.chip)
    if not picture:
        raise HTTPException(404, f"The index has no chip {sighting_id}.")
    return Response(picture, media_type="image/png" if binarized else "image/jpeg")


@router.get("/videos", response_model=Videos, tags=["Videos"])
def videos(asked: Annotated[VideoParameters, Query()], index: TheIndex) -> Json:
    """In the order of their paths. `pattern` is a glob for the name, the path or a folder."""
    found = index.videos(asked.pattern, state=asked.state, limit=asked.limit + 1, offset=asked.offset)
    next_offset = asked.offset + asked.limit if len(found) > asked.limit else None
    return Json({"videos": [video_json(video) for video in found[: asked.limit]], "next_offset": next_offset})


@router.get("/videos/{video_id}", response_model=VideoModel, tags=["Videos"])
def video(video: TheVideo) -> Json:
    return Json(video_json(video))


@router.get("/videos/{video_id}/timeline", tags=["Videos"])
def timeline(video: TheVideo, index: TheIndex) -> dict[Kind, list[int]]:
    """For each kind, how many lines are on screen in each of 240 equal steps through the video."""
    step = (duration_of(video) or 1) / _TIMELINE_STEPS
    lanes: dict[Kind, list[int]] = {kind: [0] * _TIMELINE_STEPS for kind in Kind}
    for hit in fold_clocks(index.sightings(video_id=video.id)):
        first = min(round(hit.start / step), _TIMELINE_STEPS - 1)
        for at in range(first, min(max(round(hit.end / step), first + 1), _TIMELINE_STEPS)):
            lanes[hit.kind][at] += 1
    return {kind: lane for kind, lane in lanes.items() if any(lane)}


@router.get("/videos/{video_id}/tracks", tags=["Videos"])
def tracks(video: TheVideo, index: TheIndex) -> list[Track]:
    """The video's caption tracks."""
    return [Track(**each._asdict()) for each in index.tracks(video)]


@router.get("/ingestion", tags=["Videos"])
def ingestion(index: TheIndex) -> dict[State, int]:
    """How many videos are in each state."""
    return index.count_videos()

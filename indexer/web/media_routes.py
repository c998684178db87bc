"""The routes that read a video file or write an export. Files are named by id, never by path."""

from pathlib import Path
from typing import Annotated

from anyio import to_thread
from fastapi import APIRouter, HTTPException, Query, Response
from fastapi.responses import FileResponse
from pydantic import Field

from indexer import Video
from indexer.exports.formats import FORMATS, format_named, title_of
from indexer.web.parameters import MOST_HITS, Filters, Text, TheHit, TheIndex, TheVideo
from indexer.web.playback import Playback, media_type_of, playback_of, plays_faithfully
from indexer.web.transcoding import CLIP_SECONDS, render_thumbnail, transcode_clip
from indexer.web.workshop import TheWorkshop, download, place

router = APIRouter(default_response_class=Response)

Seconds = Annotated[float, Query(ge=0, allow_inf_nan=False)]


class ExportParameters(Filters):
    format: Text = Field(description=f"{', '.join(FORMATS)}.")


@router.head("/videos/{video_id}/media", include_in_schema=False)
@router.get("/videos/{video_id}/media", tags=["Media"])
def media(video: TheVideo, for_browser: bool = False) -> Response:
    """The file itself, with support for `Range`.

    `for_browser` refuses a file that a browser would play out of step with the index, or without its sound.
    """
    _check_at_hand(video)
    if for_browser and not plays_faithfully(video.path, video.file):
        raise HTTPException(409, "A browser would not play this file faithfully. Ask for clips.")
    return FileResponse(video.path, media_type=media_type_of(video) or "application/octet-stream")


@router.get(
    "/videos/{video_id}/clip", tags=["Media"], description=f"{CLIP_SECONDS} s from `start`, as an MP4."
)
def clip(video: TheVideo, workshop: TheWorkshop, start: Seconds = 0) -> Response:
    _check_at_hand(video)
    with place(workshop.transcodes):
        return Response(transcode_clip(video.path, _program(video), start), media_type="video/mp4")


@router.get("/videos/{video_id}/thumbnail", tags=["Media"])
async def thumbnail(video: TheVideo, workshop: TheWorkshop, time: Seconds = 0) -> Response:
    """A small JPEG of the frame at that time."""

    def render() -> Response:
        _check_at_hand(video)
        return Response(render_thumbnail(video.path, _program(video), time), media_type="image/jpeg")

    return await to_thread.run_sync(render, limiter=workshop.stills)


@router.get("/sightings/{sighting_id}/frame", tags=["Sightings"])
async def frame(hit: TheHit, index: TheIndex, workshop: TheWorkshop) -> Response:
    """The full frame in which the text is seen best, with its box drawn, as a JPEG."""

    def render() -> Response:
        _check_at_hand(hit.video)
        stem = f"{Path(hit.video.name).stem} {hit.best_time:.2f}"
        return download(stem, ".jpg", "image/jpeg", lambda file: index.save_frame(hit, file))

    return await to_thread.run_sync(render, limiter=workshop.stills)


@router.get("/export", tags=["Search"])
def export(asked: Annotated[ExportParameters, Query()], index: TheIndex, workshop: TheWorkshop) -> Response:
    """All the hits of a search, as a file."""
    chosen, search = format_named(asked.format), asked.search(limit=None)
    video = None if asked.video_id is None else index.video(asked.video_id)
    with place(workshop.exports):
        if list(index.sightings(search, offset=MOST_HITS, limit=1)):
            raise HTTPException(422, f"That is over {MOST_HITS:,} hits. Narrow it, or use `framedex export`.")
        stem = Path(video.name).stem if video else title_of(search)
        return download(
            stem, chosen.suffix, chosen.media_type, lambda file: index.export(file, asked.format, search)
        )


def _check_at_hand(video: Video) -> None:
    if playback_of(video) == Playback.OFFLINE:
        raise HTTPException(404, "The file is offline, or has changed since it was indexed.")


def _program(video: Video) -> int | None:
    return video.metadata.program if video.metadata else None

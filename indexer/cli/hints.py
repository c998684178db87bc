"""Telling the user when `--profile sports` would find more jersey numbers."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from indexer.cli.output import note
from indexer.outcomes import Outcome, Status
from storage.search.request import Search
from storage.videos import Video

if TYPE_CHECKING:
    from indexer.api import Index

# A hint is not worth listing a whole archive.
_MOST_VIDEOS = 1000


def hint_after_indexing(index: Index, outcomes: Iterable[Outcome]) -> None:
    paths = [each.video for each in outcomes if each.status is Status.INDEXED and each.sightings]
    videos = (video for video in map(index.video, paths) if video and _lacks_sports_profile(video))
    if any(index.search(jersey=True, video_id=video.id, order="time", limit=1) for video in videos):
        note("hint: jersey numbers were seen; --profile sports also finds the small and the brief ones")


def hint_after_no_match(index: Index, wanted: Search) -> None:
    filters = wanted.filters()
    if filters.jersey is None or wanted.offset:
        return
    listings = (index.videos(pattern, limit=_MOST_VIDEOS) for pattern in filters.videos or [None])
    if video := next((each for listing in listings for each in listing if _lacks_sports_profile(each)), None):
        note(f"hint: {video.name} was indexed without --profile sports, which finds more jersey numbers")


def _lacks_sports_profile(video: Video) -> bool:
    return (video.settings or {}).get("profile") not in ("sports", None)

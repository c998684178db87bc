"""The caption tracks of a video."""

import re

from sqlalchemy import Connection, func, select

from storage.hits import CaptionTrack
from storage.listing import is_id
from storage.rows import select_sightings
from storage.schema import generations


def read_tracks(connection: Connection, video_id: int) -> list[CaptionTrack]:
    if not is_id(video_id):
        return []
    rows = select_sightings(connection).subquery()
    shown = select(generations.c.id).where(generations.c.video_id == video_id, generations.c.is_shown)
    counts = (
        select(rows.c.track, rows.c.language, func.count())
        .where(rows.c.generation_id == shown.scalar_subquery(), rows.c.track.is_not(None))
        .group_by(rows.c.track, rows.c.language)
    )
    return sorted(
        map(CaptionTrack._make, connection.execute(counts)), key=lambda track: track_order(track.name)
    )


def track_order(name: str) -> str:
    """By name, with `stream 2` before `stream 10`."""
    return re.sub(r"\d+", lambda number: number[0].zfill(9), name.casefold())

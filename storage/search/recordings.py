"""The few facts about every video that counting and watching need."""

import os
from typing import NamedTuple

from sqlalchemy import Connection, select

from storage.schema import generations, videos


class Recording(NamedTuple):
    video_id: int
    path: str
    is_live: bool
    date: float


def recordings(connection: Connection) -> dict[int, Recording]:
    """By the generation that is shown."""
    columns = generations.c.id, videos.c.id, videos.c.path, videos.c.path_hash.is_(None), generations.c.date
    rows = connection.execute(select(*columns).join_from(generations, videos).where(generations.c.is_shown))
    return {
        generation: Recording(video_id, os.fsdecode(path), bool(is_live), date)
        for generation, video_id, path, is_live, date in rows
    }

"""Deleting a generation or a video with all that belongs to it."""

from sqlalchemy import ColumnElement, Connection, delete, select, update

from storage.schema import chips, generations, id_range, screens, sighting_tokens, sightings, videos
from storage.text.index import SCREENS, drop_tokens


def remove_generations(connection: Connection, *which: ColumnElement[bool]) -> None:
    for generation in connection.scalars(select(generations.c.id).where(*which)).all():
        ids = id_range(generation)
        drop_tokens(connection, sighting_tokens.c.id.between(ids[0], ids[-1]))
        SCREENS.drop(connection, screens.c.id.between(ids[0], ids[-1]))
        connection.execute(delete(chips).where(chips.c.id.between(ids[0], ids[-1])))
        connection.execute(delete(sightings).where(sightings.c.id.between(ids[0], ids[-1])))
        connection.execute(delete(generations).where(generations.c.id == generation))


def remove_track(connection: Connection, generation: int, track: str) -> None:
    """Captions have no chips."""
    of_track = sightings.c.generation_id == generation, sightings.c.track == track
    drop_tokens(connection, sighting_tokens.c.id.in_(select(sightings.c.id).where(*of_track)))
    removed = connection.execute(delete(sightings).where(*of_track)).rowcount
    count = generations.c.sighting_count - removed
    connection.execute(update(generations).where(generations.c.id == generation).values(sighting_count=count))


def remove_video(connection: Connection, which: ColumnElement[bool]) -> bool:
    # The lock waits for a batch that is being written, whose rows would otherwise be left behind.
    video_id = connection.scalar(select(videos.c.id).where(which).with_for_update())
    if video_id is None:
        return False
    remove_generations(connection, generations.c.video_id == video_id)
    connection.execute(delete(videos).where(videos.c.id == video_id))
    return True

"""The one door to an index."""

import os
import secrets
from collections.abc import Callable, Generator, Iterable
from typing import Self

from sqlalchemy import Connection, func, insert, select, update

from storage.database.database import Database, insert_if_new, now
from storage.database.location import Location
from storage.database.upgrade import make_current
from storage.hits import Chips, Hit, JerseyCount, Results
from storage.listing import VideoKey, is_id, is_video, path_columns, path_matcher, read_videos, videos_showing
from storage.schema import chips, sightings, videos
from storage.search.request import Search
from storage.search.results import count_jerseys, page_of, stream_of
from storage.videos import FileStamp, Holder, State, Video
from storage.writing.claim import Claim
from storage.writing.removal import remove_video

_UNTRIED = {"state": State.WAITING.value, "attempts": 0, "is_missing": False}
# Under what either database takes as the parameters of one statement.
_IDS_AT_ONCE = 10_000


class Store:
    """Threads may share one; each process opens its own."""

    def __init__(self, db: str | os.PathLike[str] | None = None, *, create: bool = False) -> None:
        """`db` is a file or a URL; by default `$FRAMEDEX_DB`, else `./framedex.db`.

        With `create`, the index is made if it is missing and must be writable.
        """
        self.location = Location.of(db)
        self._database = Database(self.location, create)
        try:
            make_current(self._database, create)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._database.close()

    def search(self, search: Search) -> Results:
        with self._database.reading() as connection:
            return page_of(connection, search)

    def stream(self, search: Search) -> Generator[Hit, None, None]:
        """The same hits one by one, for a search without a limit."""
        with self._database.reading() as connection:
            yield from stream_of(connection, search)

    def sighting(self, sighting_id: int) -> Hit | None:
        if not is_id(sighting_id):
            return None
        with self._database.reading() as connection:
            row = (
                connection.execute(select(sightings).where(sightings.c.id == sighting_id)).mappings().first()
            )
            video = row and videos_showing(connection, [row["generation_id"]]).get(row["generation_id"])
            return Hit.of(row, video) if row and video else None

    def chips(self, sighting_id: int) -> Chips | None:
        if not is_id(sighting_id):
            return None
        images = select(chips.c.chip, chips.c.binarized_chip).where(chips.c.id == sighting_id)
        with self._database.reading() as connection:
            row = connection.execute(images).first()
        return Chips(*row) if row else None

    def jerseys(self, search: Search | None = None) -> list[JerseyCount]:
        """By number and shirt colour, in the videos that the search's filters choose."""
        with self._database.reading() as connection:
            return count_jerseys(connection, search or Search())

    def video(self, key: VideoKey) -> Video | None:
        with self._database.reading() as connection:
            return next(iter(read_videos(connection, is_video(key))), None)

    def videos(
        self,
        pattern: str | None = None,
        *,
        state: State | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> list[Video]:
        """In the order of their paths. `pattern` is a glob, as in `Search.video`."""
        which = [videos.c.state == str(state)] if state else []
        with self._database.reading() as connection:
            paths = select(videos.c.id, videos.c.path).where(*which).order_by(videos.c.path, videos.c.id)
            matches = path_matcher([pattern]) if pattern else None
            ids = [each for each, path in connection.execute(paths) if not matches or matches(path)]
            ids = ids[offset:][:limit]
            found = {
                video.id: video
                for some in _in_portions(ids)
                for video in read_videos(connection, videos.c.id.in_(some))
            }
        return [found[each] for each in ids]

    def videos_of_size(self, size: int) -> list[Video]:
        """The few that a file of this many bytes may be, under another name."""
        with self._database.reading() as connection:
            return read_videos(connection, videos.c.size == size)

    def count_videos(self) -> dict[State, int]:
        with self._database.reading() as connection:
            counts = connection.execute(select(videos.c.state, func.count()).group_by(videos.c.state))
            return dict.fromkeys(State, 0) | {State(state): count for state, count in counts}

    def enlist(self, paths: Iterable[str | os.PathLike[str]]) -> None:
        """Lists the files that are not yet known as waiting."""
        # In one order for all writers, or two of them could each wait for a path that the other holds.
        rows = [path_columns(path) | _UNTRIED for path in sorted(paths, key=os.fsencode)]
        if rows:
            with self._database.writing() as connection:
                connection.execute(insert_if_new(connection, videos), rows)

    def claim(
        self, key: VideoKey, owner: str, is_abandoned: Callable[[Holder], bool] | None = None
    ) -> Claim | None:
        """None while another worker holds the video, unless `is_abandoned` gives that one up."""
        with self._database.writing() as connection:
            locked = select(videos.c.id).where(is_video(key)).with_for_update()
            if connection.scalar(locked) is None and not isinstance(key, int):
                connection.execute(insert_if_new(connection, videos), path_columns(key) | _UNTRIED)
                connection.execute(locked)
            video = next(iter(read_videos(connection, is_video(key))), None)
            if video is None or (video.holder and not (is_abandoned and is_abandoned(video.holder))):
                return None
            return self._take(connection, video, owner)

    def claim_stream(self, address: str, owner: str) -> Claim:
        """A new recording of a live source, beside its earlier ones. The address must hold no secret."""
        with self._database.writing() as connection:
            created = insert(videos).values(path=os.fsencode(address), **_UNTRIED).returning(videos.c.id)
            [video] = read_videos(connection, is_video(connection.execute(created).scalar_one()))
            return self._take(connection, video, owner)

    def _take(self, connection: Connection, video: Video, owner: str) -> Claim:
        token = secrets.token_hex(16)
        values = {"claim_token": token, "claim_owner": owner, "heartbeat": now(connection)}
        connection.execute(update(videos).where(is_video(video.id)).values(values))
        return Claim(self._database, video, token)

    def move(self, key: VideoKey, path: str | os.PathLike[str], file: FileStamp | None = None) -> bool:
        """The video keeps its index under the new path, in the place of any that was there."""
        with self._database.writing() as connection:
            video_id = connection.scalar(select(videos.c.id).where(is_video(key)).with_for_update())
            if video_id is None:
                return False
            remove_video(connection, is_video(path) & (videos.c.id != video_id))
            values = {**path_columns(path), **(file._asdict() if file else {}), "is_missing": False}
            connection.execute(update(videos).where(is_video(video_id)).values(values))
            return True

    def touch(self, key: VideoKey, file: FileStamp) -> None:
        """The content is the same, though the file's time is not."""
        with self._database.writing() as connection:
            connection.execute(update(videos).where(is_video(key)).values(file._asdict()))

    def mark_missing(self, video_ids: Iterable[int], is_missing: bool = True) -> None:
        with self._database.writing() as connection:
            for some in _in_portions(sorted(video_ids)):
                connection.execute(update(videos).where(videos.c.id.in_(some)).values(is_missing=is_missing))

    def remove(self, key: VideoKey) -> bool:
        """False if there was no such video."""
        with self._database.writing() as connection:
            return remove_video(connection, is_video(key))


def _in_portions(ids: list[int]) -> list[list[int]]:
    return [ids[start : start + _IDS_AT_ONCE] for start in range(0, len(ids), _IDS_AT_ONCE)]

"""The one door to an index."""

import os
import secrets
from array import array
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from typing import Self

from sqlalchemy import Connection, bindparam, func, insert, select, update

from storage.database.database import MOST_READINGS, Database, insert_if_new, now
from storage.database.location import Location
from storage.database.upgrade import make_current
from storage.dates import new_dating
from storage.errors import IndexChangedError
from storage.hits import CaptionTrack, Chips, Hit, JerseyCount, Results
from storage.listing import VideoKey, is_id, is_video, path_columns, read_videos, videos_showing
from storage.rows import select_sightings
from storage.schema import chips, generations, sightings, videos
from storage.search.alerts import NewHits
from storage.search.counting import Count, count_hits
from storage.search.filters import chosen_generations
from storage.search.names import videos_named
from storage.search.request import Search
from storage.search.results import count_jerseys, page_of, stream_of
from storage.tracks import read_tracks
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
        return self._database.read(lambda connection: page_of(connection, search))

    def stream(self, search: Search) -> Generator[Hit, None, None]:
        """The same hits one by one, for a search without a limit."""
        given = array("q")
        for readings_left in reversed(range(MOST_READINGS)):
            # If the index changes under a reader without locks, the search starts again and skips these.
            earlier = set(given)
            try:
                with self._database.reading() as connection:
                    for hit in stream_of(connection, search):
                        self._database.check_unchanged(connection)
                        if (key := hash((hit.id, hit.start, hit.text))) in earlier:
                            continue
                        if len(given) == search.limit:
                            break
                        given.append(key)
                        yield hit
                return
            except IndexChangedError:
                if not readings_left:
                    raise

    def count(self, searches: Sequence[Search], by: Sequence[str], most: int | None = None) -> list[Count]:
        """Refuses a search that has more hits than `most`."""
        return self._database.read(lambda connection: count_hits(connection, searches, by, most))

    def new_hits(self, search: Search) -> NewHits:
        return NewHits(self._database, search)

    def sighting(self, sighting_id: int) -> Hit | None:
        def find(connection: Connection) -> Hit | None:
            rows = connection.execute(select_sightings(connection).where(sightings.c.id == sighting_id))
            row = rows.mappings().first()
            video = row and videos_showing(connection, [row["generation_id"]]).get(row["generation_id"])
            return Hit.of(row, video) if row and video else None

        return self._database.read(find) if is_id(sighting_id) else None

    def chips(self, sighting_id: int) -> Chips | None:
        if not is_id(sighting_id):
            return None
        images = select(chips.c.chip, chips.c.binarized_chip).where(chips.c.id == sighting_id)
        row = self._database.read(lambda connection: connection.execute(images).first())
        return Chips(*row) if row else None

    def tracks(self, video_id: int) -> list[CaptionTrack]:
        return self._database.read(lambda connection: read_tracks(connection, video_id))

    def jerseys(self, search: Search | None = None) -> list[JerseyCount]:
        """By number and shirt colour, in the videos that the search's filters choose."""
        return self._database.read(lambda connection: count_jerseys(connection, search or Search()))

    def video(self, key: VideoKey) -> Video | None:
        found = self._database.read(lambda connection: read_videos(connection, is_video(key)))
        return next(iter(found), None)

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
        by_path = select(videos.c.id).where(*which).order_by(videos.c.path, videos.c.id)

        def find(connection: Connection) -> list[Video]:
            named = videos_named(connection, [pattern]) if pattern else None
            ids = [each for each in connection.scalars(by_path) if named is None or each in named]
            ids = ids[offset:][:limit]
            found = {
                video.id: video
                for some in _in_portions(ids)
                for video in read_videos(connection, videos.c.id.in_(some))
            }
            return [found[each] for each in ids]

        return self._database.read(find)

    def videos_searched(self, search: Search) -> list[Video]:
        """Those that its filters choose, with hits or without. The oldest recording comes first."""

        def find(connection: Connection) -> list[Video]:
            chosen = chosen_generations(connection, search.filters())
            shown: dict[int, Video] = {}
            for some in _in_portions(chosen):
                shown |= videos_showing(connection, some)
            return [shown[each] for each in chosen]

        return self._database.read(find)

    def videos_of_size(self, size: int) -> list[Video]:
        """The few that a file of this many bytes may be, under another name."""
        return self._database.read(lambda connection: read_videos(connection, videos.c.size == size))

    def count_videos(self) -> dict[State, int]:
        counting = select(videos.c.state, func.count()).group_by(videos.c.state)
        counts = self._database.read(lambda connection: connection.execute(counting).all())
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

    def mark_missing(
        self, video_ids: Iterable[int], is_missing: bool = True, *, is_spared: bool = False
    ) -> None:
        marked = update(videos).values(is_missing=is_missing, is_spared=is_spared)
        with self._database.writing() as connection:
            for some in _in_portions(sorted(video_ids)):
                connection.execute(marked.where(videos.c.id.in_(some)))

    def place(self, file_systems: Mapping[str, str]) -> None:
        """Records the file system on which each path was seen."""
        rows = [
            {"hash": path_columns(path)["path_hash"], "file_system": file_systems[path]}
            for path in sorted(file_systems, key=os.fsencode)
        ]
        if rows:
            with self._database.writing() as connection:
                connection.execute(update(videos).where(videos.c.path_hash == bindparam("hash")), rows)

    def date_by_name(self, named: Iterable[Video]) -> None:
        """Gives each video the date in its name, unless it has that date or a better one."""
        rows = [{"video": video.id, **dating._asdict()} for video in named if (dating := new_dating(video))]
        if rows:
            is_shown = (generations.c.video_id == bindparam("video")) & generations.c.is_shown
            with self._database.writing() as connection:
                connection.execute(update(generations).where(is_shown), rows)

    def remove(self, key: VideoKey) -> bool:
        """False if there was no such video."""
        with self._database.writing() as connection:
            return remove_video(connection, is_video(key))


def _in_portions(ids: list[int]) -> list[list[int]]:
    return [ids[start : start + _IDS_AT_ONCE] for start in range(0, len(ids), _IDS_AT_ONCE)]

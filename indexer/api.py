"""The public API. What decodes or reads pictures is imported only when it is used."""

import os
import threading
import time
from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Self

from indexer.archive.paths import AnyPath, absolute, same_name
from indexer.archive.policy import Policy, check_process_count
from indexer.clips.plan import DEFAULT_PAD, Clip, plan_clips
from indexer.errors import InputError, UsageError
from indexer.names import video_called
from indexer.outcomes import Outcome, Report, Status, Watcher
from indexer.settings import Options, Settings
from indexer.watching import Watch
from storage.database.waiting import stoppable
from storage.errors import MissingIndexError, StoppedError
from storage.hits import CaptionTrack, Chips, Hit, JerseyCount, Results
from storage.search.counting import Count
from storage.search.request import Search
from storage.store import Store
from storage.videos import State, Video

VideoName = Video | int | AnyPath
"""A video, its id, its path, or its file's name."""


class Index:
    """The text of many videos, in a SQLite file or in PostgreSQL. Threads may share one.

    `db` is a file or a URL; by default `$FRAMEDEX_DB`, else `./framedex.db`. It is opened on first use,
    and created by the first `add` or `ingest`.
    """

    def __init__(self, db: AnyPath | None = None) -> None:
        self._db = db
        self._lock = threading.Lock()
        self._stores: dict[bool, Store] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with self._lock:
            while self._stores:
                self._stores.popitem()[1].close()

    def add(
        self,
        video: AnyPath,
        settings: Settings | Options | None = None,
        *,
        force: bool = False,
        workers: int | None = None,
        watcher: Watcher | None = None,
        stop: threading.Event | None = None,
    ) -> Outcome:
        """Index a file, or a live source until it ends. Setting `stop` saves a checkpoint and returns.

        A `Settings` decides everything. Otherwise the video keeps its own, but for what its folders'
        `framedex.toml` and the `Options` say. Up to `workers` stretches of a long file are scanned at once:
        by default, as many as the cores and the free memory allow.
        """
        from indexer.archive.files import File
        from indexer.archive.single import add_file
        from indexer.decoding.live.address import Address, is_live

        check_process_count("workers", workers)
        watcher, stop, options = watcher or Watcher(), stop or threading.Event(), Options.of(settings)
        name = Address.parse(str(video)).name if is_live(video) else absolute(video)
        try:
            with stoppable(stop.is_set):
                if is_live(video):
                    outcome = self._add_live(str(video), options, force, watcher, stop)
                else:
                    file = File.at(name)
                    store = self._store(create=True)
                    outcome = add_file(store, file, options, force, workers, watcher.on_position, stop.is_set)
        except StoppedError:
            outcome = Outcome(name, Status.PAUSED)
        watcher.on_outcome(outcome)
        return outcome

    def explain(
        self,
        video: AnyPath,
        folder: AnyPath,
        settings: Settings | Options | None = None,
        *,
        start: str | float | None = None,
        end: str | float | None = None,
        watcher: Watcher | None = None,
        stop: threading.Event | None = None,
    ) -> Path:
        """Scan a file as `add` would, and write why each line is kept or dropped. Returns the page.

        The index is not changed.
        """
        from indexer.archive.choosing import Chooser
        from indexer.decoding.live.address import is_live
        from indexer.explain.run import explain

        if is_live(video):
            raise UsageError("only a file can be explained: record a stretch of the stream first")
        path, known = absolute(video), None
        with suppress(MissingIndexError):
            known = self._store().video(path)
        chosen = Chooser(Options.of(settings)).settings_for(path, known)
        return explain(
            path, Path(folder), chosen, start, end, watcher or Watcher(), stop or threading.Event()
        )

    def _add_live(
        self, source: str, options: Options, force: bool, watcher: Watcher, stop: threading.Event
    ) -> Outcome:
        from indexer.archive.live import index_live

        return index_live(
            self._store(create=True),
            source,
            options,
            force=force,
            on_progress=watcher.on_position,
            on_notice=watcher.on_notice,
            stop=stop,
        )

    def ingest(
        self,
        folders: AnyPath | Iterable[AnyPath],
        settings: Settings | Options | None = None,
        policy: Policy | None = None,
        *,
        watcher: Watcher | None = None,
        stop: threading.Event | None = None,
    ) -> Report:
        """Bring the index up to date with the folders. Failures of files are reported, not raised."""
        from indexer.archive.run import ingest

        named = [folders] if isinstance(folders, str | os.PathLike) else list(folders)
        if "" in named:  # As from a shell variable that is not set.
            raise UsageError("a folder's name is empty; the current folder is .")
        roots = [absolute(each) for each in named]
        options, policy, store = Options.of(settings), policy or Policy(), None
        began, should_stop = time.monotonic(), (stop or threading.Event()).is_set
        try:
            with stoppable(should_stop):
                with suppress(MissingIndexError):
                    store = self._store(create=not policy.dry_run)
                return ingest(store, roots, options, policy, watcher or Watcher(), should_stop)
        except StoppedError as error:
            return Report((), (str(error),), time.monotonic() - began)

    def search(self, query: str | Search = "", **options: Any) -> Results:
        """One page of hits. The options are the fields of `Search`."""
        return self._store().search(_search(query, options))

    def sightings(self, query: str | Search = "", **options: Any) -> Generator[Hit, None, None]:
        """Like `search`, but one hit at a time; by default all of them, in the order of time."""
        return self._store().stream(_listing(query, options))

    def count(
        self, *queries: str | Search, by: str | Sequence[str] = "day", most: int | None = None, **options: Any
    ) -> list[Count]:
        """The hits of each query and their seconds on screen, in groups. Past `most` hits it gives up."""
        searches = [_search(query, options) for query in queries or [""]]
        return self._store().count(searches, [by] if isinstance(by, str) else by, most)

    def watch(
        self,
        query: str | Search = "",
        *,
        watcher: Watcher | None = None,
        stop: threading.Event | None = None,
        **options: Any,
    ) -> Watch:
        """The hits that any run stores from now on. The watcher hears when the database goes and returns."""
        new_hits = self._store().new_hits(_search(query, options))
        return Watch(new_hits, watcher or Watcher(), stop or threading.Event())

    def clips(
        self,
        out: AnyPath,
        query: str | Search | Iterable[Hit] = "",
        *,
        pad: str | float = DEFAULT_PAD,
        boxes: bool = False,
        watcher: Watcher | None = None,
        stop: threading.Event | None = None,
        **options: Any,
    ) -> list[Clip]:
        """Cut the given hits, or those that `sightings` would list, into one file or a `folder/`."""
        from indexer.clips.cutting import Cutter

        hits = self.sightings(query, **options) if isinstance(query, str | Search) else query
        return Cutter(self._store(), boxes=boxes, watcher=watcher, stop=stop).cut(plan_clips(hits, pad), out)

    def sighting(self, sighting_id: int) -> Hit | None:
        return self._store().sighting(sighting_id)

    def chips(self, sighting_id: int) -> Chips | None:
        """The picture of the text, and its binarized form."""
        return self._store().chips(sighting_id)

    def jerseys(self, query: str | Search = "", **options: Any) -> list[JerseyCount]:
        """How often each number was seen on each colour of shirt."""
        return self._store().jerseys(_search(query, options))

    def video(self, video: VideoName) -> Video | None:
        """A name that is no file here finds the video of that name. If several have it, that is an error."""
        if isinstance(video, Video | int):
            return self._store().video(video.id if isinstance(video, Video) else video)
        name, path = os.fspath(video), absolute(video)
        if (found := self._store().video(path)) or os.path.lexists(path):
            return found
        alike = [] if path.isascii() else [each for each in self.videos(path) if same_name(each.path, path)]
        if len(alike) == 1:
            return alike[0]
        return (
            None
            if os.sep in name
            else video_called(name, (each for each in self.videos(name) if each.is_local))
        )

    def tracks(self, video: VideoName) -> list[CaptionTrack]:
        """The video's caption tracks, in the order of their names."""
        found = self.video(video)
        return self._store().tracks(found.id) if found else []

    def videos(
        self,
        pattern: str | None = None,
        *,
        state: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> list[Video]:
        """In the order of their paths. `pattern` is as the `video` of a search."""
        if state is not None and state not in list(State):
            raise UsageError(f"the state {state!r} is none of {', '.join(State)}")
        return self._store().videos(
            pattern, state=State(state) if state else None, limit=limit, offset=offset
        )

    def count_videos(self) -> dict[State, int]:
        return self._store().count_videos()

    def remove(self, video: VideoName) -> bool:
        """Forget a video and its sightings; the file stays. False if the index has no such video."""
        found = self.video(video)
        return found is not None and self._store().remove(found.id)

    def save_frame(self, hit: Hit | int, out: AnyPath, *, at: float | None = None) -> None:
        """Save the full frame with the hit's box drawn: by default, where the text is seen best."""
        from indexer.exports.snapshot import save_frame

        found = self.sighting(hit) if isinstance(hit, int) else hit
        if found is None:
            raise InputError(f"the index has no sighting {hit}")
        save_frame(found, out, at)

    def export(self, out: AnyPath, format: str, query: str | Search = "", **options: Any) -> None:
        """Write what `sightings` would list, as jsonl, csv, srt, vtt, edl, html, rekognition or google."""
        from indexer.exports.files import export_file

        export_file(self._store(), _listing(query, options), format, Path(out))

    def _store(self, create: bool = False) -> Store:
        with self._lock:
            if True in self._stores:
                return self._stores[True]
            if create not in self._stores:
                self._stores[create] = Store(self._db, create=create)
            return self._stores[create]


def _search(query: str | Search, options: dict[str, Any]) -> Search:
    return replace(query, **options) if isinstance(query, Search) else Search(query, **options)


def _listing(query: str | Search, options: dict[str, Any]) -> Search:
    return _search(query if isinstance(query, Search) else Search(query, order="time", limit=None), options)

"""Index one file that the user named, in this process."""

from collections.abc import Callable
from dataclasses import replace

from indexer.archive.claims import is_current, new_run, record_failure
from indexer.archive.files import File
from indexer.archive.jobs import Job
from indexer.archive.moves import apply_matches, match_files
from indexer.errors import InputError
from indexer.outcomes import Outcome, Position, Status
from indexer.settings import Settings
from storage.store import Store
from storage.videos import State


def add_file(
    store: Store,
    file: File,
    settings: Settings,
    force: bool,
    on_position: Callable[[Position], None],
    should_stop: Callable[[], bool],
) -> Outcome:
    video, match = store.video(file.path), None
    if video is None or not file.matches(video.file):
        match = match_files([file], store.videos_of_size(file.size)).get(file)
    if match:
        apply_matches(store, [match])
        video, file = match.updated, replace(file, path=match.path)
    if video and not force and is_current(video, file, settings):
        if video.is_missing:
            store.mark_missing([video.id], False)
        if match and match.is_move:
            return Outcome(file.path, Status.MOVED, f"was {match.video.path}", video.sightings)
        return Outcome(file.path, Status.UNCHANGED, sightings=video.sightings)

    from indexer.archive.indexing import index_file

    job = Job(file=file, settings=settings, db=store.location.address, run=new_run(), force=force)
    try:
        return index_file(store, job, on_position, should_stop)
    except InputError as error:
        # A file that was refused outright leaves no trace.
        if (video := store.video(file.path)) and video.state is State.WAITING:
            record_failure(store, job, str(error).removeprefix(f"{file.path}: "))
        raise

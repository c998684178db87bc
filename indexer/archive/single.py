"""Index one file that the user named. This process claims it and stores its text."""

from collections.abc import Callable
from dataclasses import replace

from indexer.archive.choosing import Chooser
from indexer.archive.claims import is_current, new_run, record_failure
from indexer.archive.files import File
from indexer.archive.jobs import Job
from indexer.archive.mounts import Mounts
from indexer.archive.moves import apply_matches, match_files
from indexer.archive.sidecars import SidecarFinder, have_changed
from indexer.errors import InputError, MachineError, lack_of_memory_named
from indexer.outcomes import Outcome, Position, Status
from indexer.settings import Options
from storage.store import Store
from storage.videos import State


def add_file(
    store: Store,
    file: File,
    options: Options,
    force: bool,
    workers: int | None,
    on_position: Callable[[Position], None],
    should_stop: Callable[[], bool],
) -> Outcome:
    video, match = store.video(file.path), None
    if video is None or not file.matches(video.file):
        match = match_files([file], store.videos_of_size(file.size)).get(file)
    if match:
        apply_matches(store, [match])
        video, file = match.updated, replace(file, path=match.path)
    settings = Chooser(options).settings_for(file.path, video)
    if video:
        store.date_by_name([video])
    sidecars = SidecarFinder().beside(file.path) if settings.captions else None
    if video and not force and is_current(video, file, settings) and not have_changed(video, sidecars):
        if video.is_missing:
            store.mark_missing([video.id], False)
        _place(store, file)
        if match and match.is_move:
            return Outcome(file.path, Status.MOVED, f"was {match.video.path}", video.sightings)
        return Outcome(file.path, Status.UNCHANGED, sightings=video.sightings)

    job = Job(
        file=file,
        settings=settings,
        db=store.location.address,
        run=new_run(),
        sidecars=sidecars,
        force=force,
        workers=workers,
    )
    try:
        with lack_of_memory_named(file.path):
            from indexer.archive.indexing import index_file

            outcome = index_file(store, job, on_position, should_stop)
    except InputError as error:
        # A file that was refused outright leaves no trace.
        if (video := store.video(file.path)) and video.state is State.WAITING:
            cause = str(error).removeprefix(f"{file.path}: ")
            record_failure(store, job, cause, is_machines_fault=isinstance(error, MachineError))
        raise
    _place(store, file)
    return outcome


def _place(store: Store, file: File) -> None:
    file_system, video = Mounts().file_system_of(file.path), store.video(file.path)
    if file_system and video and video.file_system != file_system:
        store.place({file.path: file_system})

"""When a video needs work, and who may do it."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from functools import lru_cache

from indexer.archive.files import File
from indexer.archive.jobs import Job
from indexer.archive.owners import Owner
from indexer.scan.version import ENGINE_VERSION
from indexer.settings import Settings
from storage.listing import VideoKey
from storage.store import Store
from storage.videos import FileStamp, Holder, Json, State, Video
from storage.writing.claim import Claim

MOST_ATTEMPTS = 3
# A worker writes every few seconds, but may wait two minutes for SQLite's lock.
_LEASE_SECONDS = 300

_claiming_runs: set[str] = set()


def new_run() -> str:
    return secrets.token_hex(8)


@lru_cache(64)
def as_stored(settings: Settings) -> Json:
    """The device changes only the speed, so a change of device is no reason to index again."""
    return {name: value for name, value in asdict(settings).items() if name != "device"}


def has_settings(video: Video, settings: Settings) -> bool:
    """A setting that the index does not mention is younger than the index, and was not in force."""
    stored = video.settings
    return stored is not None and all(stored.get(k, v) == v for k, v in as_stored(settings).items())


def is_current(video: Video, file: File, settings: Settings) -> bool:
    return video.state is State.DONE and file.matches(video.file) and has_settings(video, settings)


def is_outdated(video: Video) -> bool:
    return video.indexed_at is not None and (video.engine or 0) < ENGINE_VERSION


def is_abandoned(holder: Holder, me: Owner) -> bool:
    owner = Owner.parse(holder.owner)
    if holder.silent_for > _LEASE_SECONDS:
        return True
    if owner is None:
        return False
    # A run hands a file out again only when it has lost the worker that had it.
    if owner.run == me.run:
        return True
    # This process could not give the claim back, for want of the database.
    if owner == Owner.here(owner.run):
        return owner.run not in _claiming_runs
    return me.knows_dead(owner)


@contextmanager
def claimed(store: Store, key: VideoKey, run: str) -> Iterator[Claim | None]:
    """None while another run holds the file."""
    me = Owner.here(run)
    _claiming_runs.add(run)
    try:
        if claim := store.claim(key, str(me), lambda holder: is_abandoned(holder, me)):
            with claim:
                yield claim
        else:
            yield None
    finally:
        _claiming_runs.discard(run)


def record_failure(store: Store, job: Job, cause: str, *, is_machines_fault: bool = False) -> int:
    """Returns how often the file has now failed in a row. It is not read, since that might hang.

    A fault of the machine never uses up the last attempt.
    """
    with claimed(store, job.file.path, job.run) as claim:
        if claim:
            known = claim.video.file
            stamp = known if job.file.matches(known) else FileStamp(job.file.size, job.file.mtime_ns)
            most = MOST_ATTEMPTS - 1 if is_machines_fault else None
            claim.fail(cause, stamp, as_stored(job.settings), most_attempts=most)
    video = store.video(job.file.path)
    return video.attempts if claim and video else MOST_ATTEMPTS

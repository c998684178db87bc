"""When a video needs work, and who may do it."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict

from indexer.archive.files import File
from indexer.archive.jobs import Job
from indexer.archive.owners import Owner
from indexer.settings import Settings
from storage.store import Store
from storage.videos import FileStamp, Holder, Json, State, Video
from storage.writing.claim import Claim

MOST_ATTEMPTS = 3
# A worker writes every few seconds, but may wait two minutes for SQLite's lock.
_LEASE_SECONDS = 300

_claiming_runs: set[str] = set()


def new_run() -> str:
    return secrets.token_hex(8)


def as_stored(settings: Settings) -> Json:
    """The device changes only the speed, so a change of device is no reason to index again."""
    return {name: value for name, value in asdict(settings).items() if name != "device"}


def has_settings(video: Video, settings: Json) -> bool:
    """A setting that the index does not mention is younger than the index, and was not in force."""
    return video.settings is not None and all(video.settings.get(k, v) == v for k, v in settings.items())


def is_current(video: Video, file: File, settings: Settings) -> bool:
    return video.state is State.DONE and file.matches(video.file) and has_settings(video, as_stored(settings))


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
def claimed(store: Store, job: Job) -> Iterator[Claim | None]:
    """None while another run holds the file."""
    me = Owner.here(job.run)
    _claiming_runs.add(job.run)
    try:
        if claim := store.claim(job.file.path, str(me), lambda holder: is_abandoned(holder, me)):
            with claim:
                yield claim
        else:
            yield None
    finally:
        _claiming_runs.discard(job.run)


def record_failure(store: Store, job: Job, cause: str) -> int:
    """Returns how often the file has now failed in a row. It is not read, since that might hang."""
    with claimed(store, job) as claim:
        if claim:
            known = claim.video.file
            stamp = known if job.file.matches(known) else FileStamp(job.file.size, job.file.mtime_ns)
            claim.fail(cause, stamp, as_stored(job.settings))
    video = store.video(job.file.path)
    return video.attempts if claim and video else MOST_ATTEMPTS

"""Index one file, from its checkpoint if it has one, and store the sightings in batches."""

import time
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import fields
from typing import TYPE_CHECKING

from indexer.archive.claims import as_stored, claimed, is_current, is_outdated
from indexer.archive.jobs import Job
from indexer.archive.recordings import Recording, open_recording, scan_pictures
from indexer.archive.sidecars import Sidecars, have_changed, take_up
from indexer.archive.stretches.plan import staff_for
from indexer.captions.reader import CaptionReader
from indexer.decoding.info import VideoInfo
from indexer.decoding.video import Video
from indexer.outcomes import Outcome, Position, Status
from indexer.scan.engines import Engines
from indexer.scan.pipeline import Progress
from indexer.scan.version import ENGINE_VERSION
from storage.errors import ClaimLostError
from storage.records import Kind, Sighting
from storage.store import Store
from storage.videos import FileStamp, Json, Metadata
from storage.writing.claim import Claim

if TYPE_CHECKING:
    from indexer.archive.stretches.side_by_side import SideBySide

# An interruption loses this much work, and saving takes under a hundredth of the time.
CHECKPOINT_SECONDS = 2.0
_SIGN_OF_LIFE_SECONDS = 1.0


def index_file(
    store: Store, job: Job, on_position: Callable[[Position], None], should_stop: Callable[[], bool]
) -> Outcome:
    """A file that is no video, or an engine that is missing, raises before anything is stored."""
    began = time.monotonic()
    path, settings = job.file.path, job.settings
    Engines.of(settings)
    with open_recording(path, settings, job.threads) as video, claimed(store, path, job.run) as claim:
        if claim is None:
            return Outcome(path, Status.BUSY, "another run is indexing it")
        is_asked_for = job.force or (job.refresh and is_outdated(claim.video))
        try:
            if not is_asked_for and is_current(claim.video, job.file, settings):
                return _without_scanning(store, claim, job.sidecars, video.info.rate)
            stamp = _stamp(claim, job, on_position, should_stop)
            if stamp is None:
                return Outcome(path, Status.PAUSED, sightings=claim.video.sightings)
            indexing = _Pass(claim, video, job, stamp)
            is_complete = indexing.run(on_position, should_stop)
        except ClaimLostError as error:
            return Outcome(path, Status.BUSY, str(error).removeprefix(f"{path}: "))
    stored = store.video(claim.video.id)
    return Outcome(
        path,
        Status.INDEXED if is_complete else Status.PAUSED,
        sightings=stored.sightings if stored else 0,
        video_seconds=indexing.time - (indexing.resumed_from or 0.0),
        wall_seconds=time.monotonic() - began,
        resumed_from=indexing.resumed_from,
        warnings=(*filter(None, [video.info.notice]), *(stored.warnings if stored and is_complete else ())),
    )


def _without_scanning(store: Store, claim: Claim, sidecars: Sidecars, rate: float) -> Outcome:
    """Of a video whose pictures are indexed already."""
    video = claim.video
    if not have_changed(video, sidecars):
        return Outcome(video.path, Status.UNCHANGED, sightings=video.sightings)
    take_up(claim, sidecars, rate)
    video = store.video(video.id) or video
    return Outcome(
        video.path,
        Status.INDEXED,
        "only its subtitle files were read",
        video.sightings,
        warnings=video.warnings,
    )


class _StopError(Exception):
    pass


def _stamp(
    claim: Claim, job: Job, on_position: Callable[[Position], None], should_stop: Callable[[], bool]
) -> FileStamp | None:
    """None after a stop. Reading a large file for its fingerprint can outlast the timeout and the claim."""
    known = claim.video.file
    if known and known.fingerprint and job.file.matches(known) and not job.force:
        return known
    due = time.monotonic() + _SIGN_OF_LIFE_SECONDS

    def give_sign_of_life() -> None:
        nonlocal due
        if time.monotonic() >= due:
            if should_stop():
                raise _StopError
            claim.heartbeat()
            on_position(Position(job.file.path, 0.0, None))
            due = time.monotonic() + _SIGN_OF_LIFE_SECONDS

    try:
        return job.file.stamp(give_sign_of_life)
    except _StopError:
        return None


class _Pass:
    def __init__(self, claim: Claim, video: Recording, job: Job, stamp: FileStamp) -> None:
        self._claim, self._video, self._job = claim, video, job
        restart = job.force or not job.file.matches(claim.video.file)
        checkpoint = claim.begin(
            stamp, as_stored(job.settings), metadata_of(video.info), restart=restart, engine=ENGINE_VERSION
        )
        self._stored = self._load(checkpoint) if checkpoint else None
        self._stored_cues = checkpoint.get("captions", {}) if checkpoint else None
        self._scan_warnings: tuple[str, ...] = tuple(checkpoint.get("warnings", ())) if checkpoint else ()
        self.resumed_from = self._stored.time if self._stored else None
        self.time = self.resumed_from or 0.0
        self._stretches: SideBySide | None = None
        if isinstance(video, Video):
            self._prepare(video, checkpoint or {})

    def run(self, on_position: Callable[[Position], None], should_stop: Callable[[], bool]) -> bool:
        """False if it stopped early."""

        def on_scanned(seconds: float) -> None:
            on_position(Position(self._job.file.path, seconds, self._video.info.duration))

        finished: list[Sighting] = []
        due = time.monotonic() + CHECKPOINT_SECONDS
        start = self._stored.replay_from if self._stored else 0.0
        scanned = self._stretches.reports(on_scanned) if self._stretches else self._in_one_pass(start)
        with self._video.captions(start) as feed, closing(scanned):
            captions = CaptionReader(feed, self._video.info.rate, self._job.settings, self._stored_cues)
            for progress in captions.joined(scanned):
                finished += progress.finished
                self.time, self._scan_warnings = progress.time, self._scan_warnings or progress.warnings
                if not self._stretches:
                    on_scanned(self.time)
                if should_stop():
                    self._save(
                        finished, progress, captions, self._stretches.ahead() if self._stretches else ()
                    )
                    return False
                if time.monotonic() >= due:
                    self._save(finished, progress, captions)
                    finished, due = [], time.monotonic() + CHECKPOINT_SECONDS
        # Should the run die just here, the next has nothing left to replay.
        self._save(finished, Progress(0, self.time, (), (), replay_from=self.time), captions)
        take_up(self._claim, self._job.sidecars, self._video.info.rate)
        warnings = [*self._video.warnings, *self._scan_warnings, *captions.warnings()]
        self._claim.finish(duration=self.time, warnings=warnings)
        return True

    def _prepare(self, video: Video, checkpoint: Json) -> None:
        job, ahead = self._job, checkpoint.get("ahead", ())
        video.add_warnings(checkpoint.get("faults", ()))
        staff = staff_for(video.info, self.time, job.threads, job.workers, job.settings)
        if staff.workers > 1 or ahead:
            from indexer.archive.stretches.side_by_side import SideBySide

            # No pictures are read here, so the captions must be read by themselves.
            video.close()
            self._stretches = SideBySide(video, job, staff, self._stored, ahead)

    def _in_one_pass(self, start: float) -> Generator[Progress, None, None]:
        with closing(scan_pictures(self._video, start, self._job.settings, self._job.threads)) as scanned:
            if self._stored is None:
                yield from scanned
            else:
                from indexer.archive.replay import resumed

                yield from resumed(scanned, self._stored)

    def _save(
        self,
        finished: list[Sighting],
        progress: Progress,
        captions: CaptionReader,
        ahead: Sequence[Json] = (),
    ) -> None:
        """The stretches that are `ahead` run to megabytes, too much to write every few seconds."""
        checkpoint = {
            "time": progress.time,
            "replay_from": progress.replay_from,
            "captions": captions.counts,
            "warnings": list(self._scan_warnings),
            "faults": list(self._video.warnings),
            "ahead": ahead,
        }
        self._claim.save(finished, progress.open, position=progress.time, checkpoint=checkpoint)

    def _load(self, checkpoint: Json) -> Progress:
        """The sightings of the pictures. Captions are resumed by their counts."""
        finished, provisional = (
            tuple(each for each in stored if each.kind is not Kind.CAPTION)
            for stored in (self._claim.finished_after(checkpoint["replay_from"]), self._claim.provisional())
        )
        return Progress(0, checkpoint["time"], finished, provisional, checkpoint["replay_from"])


def metadata_of(info: VideoInfo) -> Metadata:
    return Metadata(**{field.name: getattr(info, field.name) for field in fields(Metadata)})

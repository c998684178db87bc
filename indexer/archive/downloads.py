"""Indexing a file on a web server. Unlike a live source, it is one video however often it is indexed."""

import hashlib
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass
from email.message import Message
from email.utils import mktime_tz, parsedate_tz

from indexer.archive.choosing import Chooser
from indexer.archive.claims import as_stored, claimed, has_settings, new_run
from indexer.archive.files import storable_time
from indexer.archive.indexing import metadata_of
from indexer.captions.reader import CaptionReader
from indexer.decoding.live.address import Address
from indexer.decoding.live.headers import headers_of
from indexer.decoding.live.receiver import Receiver
from indexer.decoding.live.reception import Reception
from indexer.decoding.refusals import refusals_named
from indexer.errors import InputError, describe
from indexer.outcomes import Outcome, Position, Status
from indexer.scan.pipeline import scan
from indexer.scan.version import ENGINE_VERSION
from indexer.settings import Settings
from storage.errors import StorageError
from storage.store import Store
from storage.videos import Download, FileStamp, State, Video
from storage.writing.claim import Claim

# The address may hold a short secret, which a quick hash would give away to guessing.
_HASH_ROUNDS = 200_000


def download_at(address: Address) -> Download:
    url, name = address.url_without_login, address.name
    rounds = 1 if url == name else _HASH_ROUNDS
    return Download(name, hashlib.pbkdf2_hmac("sha256", url.encode(), name.encode(), rounds))


@dataclass(frozen=True, slots=True)
class Downloading:
    store: Store
    address: Address
    key: Download
    chooser: Chooser
    settings: Settings
    on_progress: Callable[[Position], None] | None
    should_stop: Callable[[], bool]

    def index(self, receiver: Receiver, reception: Reception, force: bool) -> Outcome:
        """Old rows stay until the whole file has been read again."""
        stamp = self._stamp(reception.download_size or 0)
        twin = self._twin(stamp)
        if twin and not force and self._is_current(twin):
            return Outcome(twin.path, Status.UNCHANGED, sightings=twin.sightings)
        with claimed(self.store, twin.id if twin else self.key, new_run()) as claim:
            if claim is None:
                return Outcome(self.key.address, Status.BUSY, "another run is indexing it")
            metadata = metadata_of(reception.info)
            claim.begin(stamp, as_stored(self.settings), metadata, restart=True, engine=ENGINE_VERSION)
            try:
                with refusals_named(self.key.address):
                    return self._read(claim, receiver, reception, stamp)
            except Exception as error:
                with suppress(StorageError):
                    claim.fail(describe(error).removeprefix(f"{self.key.address}: "))
                raise

    def _is_current(self, twin: Video) -> bool:
        return twin.state is State.DONE and has_settings(twin, self.chooser.settings_for(None, twin))

    def _read(self, claim: Claim, receiver: Receiver, reception: Reception, stamp: FileStamp) -> Outcome:
        name, reached = self.key.address, 0.0
        frames = reception.frames((reception.info.width, reception.info.height), 0.0, 0)
        captions = CaptionReader(reception.captions(0.0), reception.info.rate, self.settings)
        scan_warnings: tuple[str, ...] = ()
        with closing(scan(frames, self.settings)) as reports:
            for report in captions.joined(reports):
                claim.save(report.finished, report.open, position=report.time)
                reached, scan_warnings = report.time, scan_warnings or report.warnings
                if self.on_progress:
                    self.on_progress(Position(name, reached, reception.info.duration))
        if self.should_stop():
            return Outcome(
                name, Status.PAUSED, "the next run starts the download again", video_seconds=reached
            )
        warnings = reception_warnings(reception.is_damaged, reached if receiver.was_cut_short else None)
        warnings += [*scan_warnings, *captions.warnings()]
        if receiver.was_cut_short:
            if claim.video.indexed_at and claim.video.position > reached:
                raise InputError(f"{name}: the download broke off at {reached:.1f} s")
            # The network may be at fault, so the next run must not call it unchanged.
            self.store.touch(claim.video.id, stamp._replace(fingerprint=None))
        claim.finish(duration=reached, warnings=warnings)
        stored = self.store.video(claim.video.id)
        sightings = stored.sightings if stored else 0
        return Outcome(name, Status.INDEXED, None, sightings, reached, warnings=tuple(warnings))

    def _stamp(self, size: int) -> FileStamp:
        """Without a fingerprint if the server does not say which version of the file this is."""
        headers = headers_of(self.address) if size else Message()
        tag, modified = headers.get("ETag", ""), headers.get("Last-Modified", "")
        seconds = 0
        with suppress(ValueError, OverflowError):
            seconds = mktime_tz(parsed) if (parsed := parsedate_tz(modified)) else 0
        version = hashlib.sha256(ascii((tag, modified)).encode()).hexdigest() if tag or modified else None
        return FileStamp(size, storable_time(seconds * 10**9), version)

    def _twin(self, stamp: FileStamp) -> Video | None:
        """The same version of the file. A signed address differs each time, but its stored form does not."""
        if stamp.fingerprint is None:
            return None
        alike = self.store.videos_of_size(stamp.size)
        return next((each for each in alike if (each.path, each.file) == (self.key.address, stamp)), None)


def reception_warnings(is_damaged: bool, broke_off_at: float | None) -> list[str]:
    warnings = ["damaged: some pictures are missing or spoilt"] if is_damaged else []
    return warnings + ([] if broke_off_at is None else [f"truncated: it breaks off at {broke_off_at:.1f} s"])

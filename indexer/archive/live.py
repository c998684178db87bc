"""Indexing a pipe or a network stream as it comes."""

import secrets
import threading
import time
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime

from indexer.archive.owners import Owner
from indexer.decoding.info import VideoInfo
from indexer.decoding.live.address import Address
from indexer.decoding.live.receiver import Receiver
from indexer.decoding.live.reception import Reception
from indexer.decoding.refusals import RefusalError, refusals_named
from indexer.errors import describe
from indexer.outcomes import Outcome, Position, Status
from indexer.scan.pipeline import scan
from indexer.settings import Settings
from storage.errors import StorageError
from storage.store import Store
from storage.videos import Metadata
from storage.writing.claim import Claim


def index_live(
    store: Store,
    source: str,
    settings: Settings,
    *,
    on_progress: Callable[[Position], None] | None = None,
    on_notice: Callable[[str], None] | None = None,
    stop: threading.Event | None = None,
) -> Outcome:
    """Index until the source ends or `stop` is set. Each call makes a new recording in the index.

    An interrupt ends the recording too, with all that was stored, and is then raised again.
    """
    address, began = Address.parse(source), time.monotonic()

    def notify(text: str) -> None:
        if on_notice:
            on_notice(f"{address.name}: {text}")

    fast = settings.profile == "fast"
    receiver = Receiver(address, stop or threading.Event(), notify, program=settings.program, fast=fast)
    recording = None
    with refusals_named(address.name), ExitStack() as claims, receiver:
        try:
            for reception in receiver:
                if recording is None:
                    claim = store.claim_stream(address.name, str(Owner.here(secrets.token_hex(8))))
                    recording = _Recording(claims.enter_context(claim), settings, reception)
                    notify(reception.info.notice or "receiving")
                else:
                    notify("reconnected")
                recording.add(reception, on_progress)
        except Exception as error:
            if recording:
                with suppress(StorageError):
                    recording.claim.fail(str(error) if isinstance(error, RefusalError) else describe(error))
            raise
        except KeyboardInterrupt:
            if recording:
                recording.finish(was_cut_short=False)
            raise
        if recording is None:
            return Outcome(address.name, Status.PENDING, "stopped before any picture came")
        return replace(recording.finish(receiver.was_cut_short), wall_seconds=time.monotonic() - began)


class _Recording:
    """One run's sightings, on one clock: seconds since `recorded_at`, however often the source drops."""

    def __init__(self, claim: Claim, settings: Settings, first: Reception) -> None:
        self.claim, self._settings = claim, settings
        self._size = first.info.width, first.info.height
        self._began_at = first.began_at()
        self._connections = self._next_number = self._finished = self._open = 0
        self._position = self._missed = self._skipped = 0.0
        self._is_damaged = False
        claim.begin(None, asdict(settings), _metadata(first.info, self._began_at))

    def add(self, reception: Reception, on_progress: Callable[[Position], None] | None) -> None:
        """A scan for each connection, since nobody knows what was on screen between two."""
        delay = max(reception.began_at() - self._began_at, self._position) if self._connections else 0.0
        self._connections += 1
        self._missed += delay - self._position
        frames = reception.frames(self._size, round(delay, 3), self._next_number)
        with closing(scan(frames, self._settings, is_behind=reception.backlog.is_behind)) as reports:
            for report in reports:
                self.claim.save(report.finished, report.open, position=report.time)
                self._finished, self._open = self._finished + len(report.finished), len(report.open)
                self._position, self._next_number = report.time, report.frame_number + 1
                if on_progress:
                    on_progress(Position(self.claim.video.path, report.time, None))
        self._skipped += reception.backlog.skipped_seconds
        self._is_damaged |= reception.is_damaged

    def finish(self, was_cut_short: bool) -> Outcome:
        warnings = []
        if self._connections > 1:
            warnings.append(
                f"the stream dropped: {self._connections} connections, {self._missed:.0f} s missed"
            )
        if self._skipped:
            warnings.append(f"indexing fell behind, and skipped {self._skipped:.0f} s")
        if self._is_damaged:
            warnings.append("damaged: some pictures are missing or spoilt")
        if was_cut_short:
            warnings.append(f"truncated: it breaks off at {self._position:.1f} s")
        self.claim.finish(duration=self._position, warnings=warnings)
        return Outcome(
            self.claim.video.path,
            Status.INDEXED,
            sightings=self._finished + self._open,
            video_seconds=self._position,
            warnings=tuple(warnings),
        )


def _metadata(info: VideoInfo, began_at: float) -> Metadata:
    facts = {name: getattr(info, name) for name in Metadata.__dataclass_fields__}
    return Metadata(**facts | {"duration": None, "recorded_at": datetime.fromtimestamp(began_at, UTC)})

"""Indexing a pipe or a network stream as it comes."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import asdict, replace
from datetime import UTC, datetime
from functools import partial

from indexer.archive.choosing import Chooser
from indexer.archive.claims import new_run
from indexer.archive.downloads import Downloading, download_at, reception_warnings
from indexer.archive.indexing import metadata_of
from indexer.archive.outbox import Outbox
from indexer.archive.owners import Owner
from indexer.captions.reader import CaptionReader
from indexer.decoding.live.address import Address
from indexer.decoding.live.receiver import Receiver
from indexer.decoding.live.reception import Reception
from indexer.decoding.refusals import RefusalError, refusals_named
from indexer.errors import describe
from indexer.outcomes import Outcome, Position, Status
from indexer.scan.pipeline import scan
from indexer.scan.version import ENGINE_VERSION
from indexer.settings import Options, Settings
from storage.errors import StorageError
from storage.store import Store
from storage.writing.claim import Claim


def index_live(
    store: Store,
    source: str,
    settings: Settings | Options,
    *,
    force: bool = False,
    on_progress: Callable[[Position], None] | None = None,
    on_notice: Callable[[str], None] | None = None,
    stop: threading.Event | None = None,
) -> Outcome:
    """Index until the source ends or `stop` is set. Each call makes a new recording, except for a download.

    An interrupt ends the recording too, with all that was stored, and is then raised again.
    """
    address, began, stop = Address.parse(source), time.monotonic(), stop or threading.Event()

    def notify(text: str) -> None:
        if on_notice:
            on_notice(f"{address.name}: {text}")

    download = download_at(address) if address.is_web else None
    chooser = Chooser(Options.of(settings))
    chosen = chooser.settings_for(None, store.video(download) if download else None)
    receiver = Receiver(
        address, stop, notify, program=chosen.program, fast=chosen.profile == "fast", captions=chosen.captions
    )
    with refusals_named(address.name), receiver:
        receptions = iter(receiver)
        if (first := next(receptions, None)) is None:
            return Outcome(address.name, Status.PENDING, "stopped before any picture came")
        notify(first.info.notice or "receiving")
        if download and first.download_size is not None:
            downloading = Downloading(store, address, download, chooser, chosen, on_progress, stop.is_set)
            outcome = downloading.index(receiver, first, force)
        else:
            with store.claim_stream(address.name, str(Owner.here(new_run()))) as claim:
                recording = _Recording(claim, chosen, first, stop, notify)
                outcome = recording.run(receiver, _announced(first, receptions, notify), on_progress)
    return replace(outcome, wall_seconds=time.monotonic() - began)


def _announced(
    first: Reception, later: Iterator[Reception], notify: Callable[[str], None]
) -> Iterator[Reception]:
    yield first
    for reception in later:
        notify("reconnected")
        yield reception


class _Recording:
    """One run's sightings, on one clock: seconds since `recorded_at`, however often the source drops."""

    def __init__(
        self,
        claim: Claim,
        settings: Settings,
        first: Reception,
        stop: threading.Event,
        notify: Callable[[str], None],
    ) -> None:
        self._claim, self._settings = claim, settings
        self._size = first.info.width, first.info.height
        self._began_at = first.began_at()
        self._connections = self._next_number = self._finished = self._open = 0
        self._position = self._missed = self._skipped = 0.0
        self._is_damaged = False
        self._caption_warnings: dict[str, None] = {}
        self._scan_warnings: tuple[str, ...] = ()
        self._notify = notify
        recorded_at = datetime.fromtimestamp(self._began_at, UTC)
        metadata = replace(metadata_of(first.info), duration=None, recorded_at=recorded_at)
        claim.begin(None, asdict(settings), metadata, engine=ENGINE_VERSION)
        self._outbox = Outbox(claim, stop, notify)

    def run(
        self,
        receiver: Receiver,
        receptions: Iterator[Reception],
        on_progress: Callable[[Position], None] | None,
    ) -> Outcome:
        try:
            for reception in receptions:
                self._add(reception, on_progress)
        except Exception as error:
            cause = str(error) if isinstance(error, RefusalError) else describe(error)
            with suppress(StorageError):
                self._outbox.close(partial(self._claim.fail, cause))
            raise
        except BaseException:
            self._finish(was_cut_short=False, is_urgent=True)
            raise
        return self._finish(receiver.was_cut_short)

    def _add(self, reception: Reception, on_progress: Callable[[Position], None] | None) -> None:
        """A scan for each connection, since nobody knows what was on screen between two."""
        delay = max(reception.began_at() - self._began_at, self._position) if self._connections else 0.0
        self._connections += 1
        self._missed += delay - self._position
        frames = reception.frames(self._size, round(delay, 3), self._next_number)
        captions = CaptionReader(reception.captions(round(delay, 3)), reception.info.rate, self._settings)
        with closing(scan(frames, self._settings, is_behind=reception.backlog.is_behind)) as reports:
            for report in captions.joined(reports):
                self._outbox.put(report)
                self._finished, self._open = self._finished + len(report.finished), len(report.open)
                self._position, self._next_number = report.time, report.frame_number + 1
                if report.warnings and not self._scan_warnings:
                    # A stream may run for days, so its user hears of this at once.
                    self._scan_warnings = report.warnings
                    self._notify("; ".join(report.warnings))
                if on_progress:
                    on_progress(Position(self._claim.video.path, report.time, None))
        self._skipped += reception.backlog.skipped_seconds
        self._is_damaged |= reception.is_damaged
        self._caption_warnings |= dict.fromkeys(captions.warnings())

    def _finish(self, was_cut_short: bool, is_urgent: bool = False) -> Outcome:
        warnings = []
        if self._connections > 1:
            warnings.append(
                f"the stream dropped: {self._connections} connections, {self._missed:.0f} s missed"
            )
        if self._skipped:
            warnings.append(f"indexing fell behind, and skipped {self._skipped:.0f} s")
        warnings += reception_warnings(self._is_damaged, self._position if was_cut_short else None)
        warnings += [*self._scan_warnings, *self._caption_warnings]
        finish = partial(self._claim.finish, duration=self._position, warnings=warnings)
        self._outbox.close(finish, is_urgent=is_urgent)
        return Outcome(
            self._claim.video.path,
            Status.INDEXED,
            sightings=self._finished + self._open,
            video_seconds=self._position,
            warnings=tuple(warnings),
        )

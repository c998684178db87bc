"""Storing a live source's sightings from a thread, which holds them while the database is away."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from indexer.scan.pipeline import Progress
from storage.database.waiting import stoppable
from storage.errors import ClaimLostError, StoppedError, StorageError, UnavailableError
from storage.records import Sighting
from storage.writing.claim import Claim

# Beyond this the scan waits, and so a live source falls behind and is skipped.
MOST_BYTES = 64 << 20
# How long the last rows wait for the database once the source has ended, and once a stop was asked for.
SECONDS_AFTER_END, SECONDS_AFTER_STOP = 600.0, 8.0
_PAUSE_SECONDS = 0.5
_BYTES_A_ROW = 1024
_ROWS_AT_ONCE = 1000


class _Batch(NamedTuple):
    finished: Sequence[Sighting]
    still_open: Sequence[Sighting]
    position: float


class Outbox:
    """Call `put` for each report, then `close`."""

    def __init__(self, claim: Claim, stop: threading.Event, notify: Callable[[str], None]) -> None:
        self._claim, self._stop, self._notify = claim, stop, notify
        self._changed = threading.Condition()
        self._held: deque[Sighting] = deque()
        self._bytes = self._batches = 0
        self._latest: Progress | None = None
        self._last_call: Callable[[], None] | None = None
        self._is_closing = self._is_abandoned = self._is_idle = False
        self._outage: StorageError | None = None
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._run, name="framedex-store", daemon=True)
        self._thread.start()

    def put(self, report: Progress) -> None:
        with self._changed:
            while self._bytes > MOST_BYTES and not (self._failure or self._stop.is_set()):
                self._changed.wait(_PAUSE_SECONDS)
            if self._failure:
                raise self._failure
            self._held += report.finished
            self._bytes += _size(report.finished)
            self._latest, self._is_idle = report, False
            self._changed.notify_all()
            # While all is well, a watcher that is told of this report can search for it.
            self._changed.wait_for(lambda: self._is_idle or self._outage or self._failure, _PAUSE_SECONDS)

    def close(self, last_call: Callable[[], None], *, is_urgent: bool = False) -> None:
        """Stores what is held, and then makes the call that ends the claim."""
        with self._changed:
            self._last_call, self._is_closing = last_call, True
            self._changed.notify_all()
        deadline = time.monotonic() + SECONDS_AFTER_END
        try:
            while self._thread.is_alive() and time.monotonic() < deadline:
                if is_urgent or self._stop.is_set():
                    deadline = min(deadline, time.monotonic() + SECONDS_AFTER_STOP)
                self._thread.join(_PAUSE_SECONDS)
        finally:
            self._is_abandoned = True
            self._thread.join(2 * _PAUSE_SECONDS)
        if self._failure:
            raise self._failure
        if self._last_call is not None:
            cause = self._outage or "the database does not answer"
            raise UnavailableError(f"{cause}; {len(self._held):,} sightings could not be stored")

    def _run(self) -> None:
        try:
            with stoppable(lambda: self._is_abandoned):
                for batch in self._coming():
                    self._store(batch)
                self._end()
        except StoppedError:
            pass
        except Exception as error:
            self._failure = error

    def _coming(self) -> Iterator[_Batch]:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._latest or self._is_closing)
                if self._latest is None:
                    return
                finished = [self._held[at] for at in range(min(len(self._held), _ROWS_AT_ONCE))]
                batch = _Batch(finished, self._latest.open, self._latest.time)
                if len(finished) == len(self._held):
                    self._latest = None
            yield batch

    def _store(self, batch: _Batch) -> None:
        self._batches += 1
        checkpoint = {"batch": self._batches}

        def save() -> None:
            # A connection can be lost after its commit, and that batch must not be stored twice.
            if not (self._outage and self._claim.checkpoint() == checkpoint):
                self._claim.save(
                    batch.finished, batch.still_open, position=batch.position, checkpoint=checkpoint
                )

        self._insist(save)
        with self._changed:
            self._bytes -= _size([self._held.popleft() for _ in batch.finished])
            self._is_idle = self._latest is None
            self._changed.notify_all()

    def _end(self) -> None:
        assert self._last_call
        try:
            self._insist(self._last_call)
        except ClaimLostError:
            # After an outage, it was our own earlier try that gave the claim back.
            if not self._outage:
                raise
        self._last_call = None

    def _insist(self, write: Callable[[], None]) -> None:
        while True:
            try:
                write()
                break
            except UnavailableError as error:
                if self._outage is None:
                    self._notify(f"{error}; holding the text until the database is back")
                self._outage = error
            if self._is_abandoned:
                raise StoppedError
            time.sleep(_PAUSE_SECONDS)
        if self._outage:
            self._outage = None
            self._notify("the database is back")


def _size(sightings: Sequence[Sighting]) -> int:
    return sum(_BYTES_A_ROW + len(each.chip) + len(each.binarized_chip) for each in sightings)

"""Waiting for a lock in a way that a signal or a caller can end."""

import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import Any

from storage.errors import StoppedError

# Writers take turns, and replacing a long recording's sightings is one turn.
LOCK_WAIT_SECONDS = 120
# After a stop, the last checkpoint may still wait for another writer's ordinary turn.
_GRACE_SECONDS = 2.0
_TICK_SECONDS = 0.1
_STOPPED = "stopped while waiting for another program's lock on the index"

_should_stop: ContextVar[Callable[[], bool] | None] = ContextVar("should_stop", default=None)


@contextmanager
def stoppable(should_stop: Callable[[], bool]) -> Iterator[None]:
    """Within this block, on this thread, a wait for a lock raises `StoppedError` soon after a stop."""
    token = _should_stop.set(should_stop)
    try:
        yield
    finally:
        _should_stop.reset(token)


def execute_when_unlocked(connection: Any, statement: str) -> None:
    """For a `sqlite3.Connection`. SQLite's own wait keeps Python from handling signals."""
    began, should_stop = time.monotonic(), _should_stop.get()
    connection.execute(f"PRAGMA busy_timeout = {_TICK_SECONDS * 1000:.0f}")
    try:
        while True:
            try:
                connection.execute(statement).fetchall()
                return
            except sqlite3.OperationalError as error:
                waited = time.monotonic() - began
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or waited > LOCK_WAIT_SECONDS:
                    raise
            if should_stop and should_stop() and waited > _GRACE_SECONDS:
                raise StoppedError(_STOPPED)
            # SQLite does not wait at all for the lock that a change of journal needs.
            time.sleep(0.002)
    finally:
        connection.execute(f"PRAGMA busy_timeout = {LOCK_WAIT_SECONDS * 1000}")


@contextmanager
def cancelled_on_stop(connection: Any) -> Iterator[None]:
    """For a psycopg connection, on which any statement may wait for a lock."""
    should_stop = _should_stop.get()
    if should_stop is None:
        yield
        return
    import psycopg

    done, cancelled = threading.Event(), threading.Event()

    def watch() -> None:
        done.wait(_GRACE_SECONDS)
        while not done.wait(_TICK_SECONDS):
            if should_stop():
                cancelled.set()
                with suppress(psycopg.Error):
                    connection.cancel_safe(timeout=_GRACE_SECONDS)

    watcher = threading.Thread(target=watch, name="framedex-cancel", daemon=True)
    watcher.start()
    try:
        yield
    except Exception as error:
        if cancelled.is_set() and isinstance(getattr(error, "orig", None), psycopg.errors.QueryCanceled):
            raise StoppedError(_STOPPED) from None
        raise
    finally:
        done.set()
        watcher.join()

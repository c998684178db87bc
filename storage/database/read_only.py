"""Reading a SQLite file without writing beside it: as a user who may not, or on a full disk."""

import os
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import DBAPIError

from storage.database.engines import read_only_engine
from storage.errors import IndexChangedError


class ReadOnlyFile:
    def __init__(self, file: Path, name: str) -> None:
        self._file, self._name = file, name
        self._log = Path(f"{os.path.realpath(file)}-wal")
        self._engines = {has_log: read_only_engine(file, has_log) for has_log in (False, True)}

    def connect(self) -> Connection:
        # In this order: a writer that is at work after the stamp was taken has a log, or changes the stamp.
        stamp, has_log = self._stamp(), self._log.exists()
        try:
            connection = self._engines[has_log].connect()
        except DBAPIError:
            if (stamp, has_log) != (self._stamp(), self._log.exists()):
                raise self._changed() from None
            # A log without its shared memory is being made or removed, or found no room. It holds nothing.
            if not has_log or self._has_logged_pages():
                raise
            connection, has_log = self._engines[False].connect(), False
        return connection if has_log else connection.execution_options(file_stamp=stamp)

    def check(self, connection: Connection) -> None:
        """Raises `IndexChangedError` if what the connection has read may mix two states of the file."""
        stamp = connection.get_execution_options().get("file_stamp")
        if stamp is not None and stamp != self._stamp():
            raise self._changed() from None

    def _has_logged_pages(self) -> bool:
        try:
            return self._log.stat().st_size > 0
        except FileNotFoundError:
            return False

    def _stamp(self) -> tuple[int, ...]:
        try:
            status = self._file.stat()
        except OSError:
            return ()
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _changed(self) -> IndexChangedError:
        return IndexChangedError(f"{self._name}: it kept changing while it was read; try again")

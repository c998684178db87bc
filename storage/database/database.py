"""Transactions, whose failures come out as `StorageError`."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy import Connection, Insert, Table
from sqlalchemy.dialects import sqlite
from sqlalchemy.exc import DBAPIError

from storage.database.engines import LOCK_WAIT_SECONDS, file_engine, is_writable, server_engine
from storage.database.failures import explained
from storage.database.location import Location
from storage.errors import MissingIndexError, StorageError

# A worker that freezes in mid-batch is cut off before those who wait for its locks give up.
_SERVER_PATIENCE = (
    f"SELECT set_config('lock_timeout', '{LOCK_WAIT_SECONDS}s', true),"
    f" set_config('idle_in_transaction_session_timeout', '{LOCK_WAIT_SECONDS // 2}s', true)"
)


class Database:
    def __init__(self, location: Location, create: bool) -> None:
        self.name = location.name
        if isinstance(location.target, Path):
            self._check_file(location.target, create)
            self._engine = file_engine(location.target, create)
        else:
            self._engine = server_engine(location.target)

    def _check_file(self, file: Path, create: bool) -> None:
        try:
            if file.exists() and not file.is_file():
                raise StorageError(
                    f"{self.name}: {'a folder' if file.is_dir() else 'a device'}, not an index"
                )
            if not create and not file.exists():
                raise self.missing()
            if not file.parent.is_dir():
                raise StorageError(f"{self.name}: its folder does not exist")
        except OSError as error:
            raise StorageError(f"{self.name}: {error.strerror}") from None
        if create and not is_writable(file):
            raise StorageError(f"{self.name}: the index or its folder is not writable")

    def missing(self) -> MissingIndexError:
        return MissingIndexError(f"{self.name}: no index here yet; make one with `framedex index VIDEO`")

    @contextmanager
    def connected(self) -> Iterator[Connection]:
        try:
            with self._engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            raise explained(error, self.name) from None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Sees the index as it was at one moment, and holds up no writer."""
        with self.connected() as connection:
            snapshot = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
            connection.exec_driver_sql("BEGIN" if is_sqlite(connection) else snapshot)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All or nothing."""
        with self.connected() as connection:
            if is_sqlite(connection):
                # SQLite waits for the lock only if it is asked for before the first read.
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(_SERVER_PATIENCE)
            yield connection
            connection.commit()

    def close(self) -> None:
        self._engine.dispose()


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def now(connection: Connection) -> float:
    """By the one clock that all workers share."""
    if is_sqlite(connection):
        return time.time()
    return float(connection.exec_driver_sql("SELECT extract(epoch FROM clock_timestamp())").scalar_one())


def insert_if_new(connection: Connection, table: Table) -> Insert:
    if is_sqlite(connection):
        return sqlite.insert(table).on_conflict_do_nothing()
    from sqlalchemy.dialects import postgresql

    return postgresql.insert(table).on_conflict_do_nothing()

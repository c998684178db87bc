"""Transactions, whose failures come out as `StorageError`."""

import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import (
    ARRAY,
    BigInteger,
    ColumnElement,
    Connection,
    Insert,
    Table,
    Text,
    any_,
    bindparam,
    func,
    select,
)
from sqlalchemy.dialects import sqlite
from sqlalchemy.exc import DBAPIError

from storage.database.engines import file_engine, is_writable, server_engine
from storage.database.failures import explained, may_lack_room
from storage.database.location import Location
from storage.database.read_only import ReadOnlyFile
from storage.database.waiting import LOCK_WAIT_SECONDS, cancelled_on_stop, execute_when_unlocked
from storage.errors import IndexChangedError, MissingIndexError, StorageError

Result = TypeVar("Result")

# A writer that stays leaves its log to be read with locks, so one repeat nearly always does.
MOST_READINGS = 20

# A worker that freezes in mid-batch is cut off before those who wait for its locks give up.
_SERVER_PATIENCE = (
    f"SELECT set_config('lock_timeout', '{LOCK_WAIT_SECONDS}s', true),"
    f" set_config('idle_in_transaction_session_timeout', '{LOCK_WAIT_SECONDS // 2}s', true)"
)


class Database:
    def __init__(self, location: Location, create: bool) -> None:
        self.name = location.name
        self.older_format: str | None = None
        """The revision of an index that is read as it is, because it cannot be upgraded."""
        self._cache: dict[str, Any] = {}
        self._read_only: ReadOnlyFile | None = None
        self.may_be_written = True
        if isinstance(location.target, Path):
            self._check_file(location.target, create)
            self._read_only = ReadOnlyFile(location.target, self.name)
            self.may_be_written = is_writable(location.target)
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
    def connected(self, connect: Callable[[], Connection] | None = None) -> Iterator[Connection]:
        try:
            with (connect or self._engine.connect)() as connection:
                driver = connection.connection.driver_connection
                with nullcontext() if is_sqlite(connection) else cancelled_on_stop(driver):
                    yield connection.execution_options(older_format=self.older_format, cache=self._cache)
        except (DBAPIError, sqlite3.Error) as error:
            raise explained(error, self.name) from None

    def read(self, query: Callable[[Connection], Result]) -> Result:
        """Calls the query within `reading`, and again if the index changed under it."""
        for _ in range(MOST_READINGS - 1):
            with suppress(IndexChangedError), self.reading() as connection:
                return query(connection)
        with self.reading() as connection:
            return query(connection)

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        """Sees the index as it was at one moment, and holds up no writer. Prefer `read`."""
        with self.connected(self._connect_to_read) as connection:
            snapshot = "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY"
            connection.exec_driver_sql("BEGIN" if is_sqlite(connection) else snapshot)
            try:
                yield connection
            except Exception:
                # Pages of two states of the file can give any error.
                self.check_unchanged(connection)
                raise
            self.check_unchanged(connection)

    def check_unchanged(self, connection: Connection) -> None:
        if self._read_only:
            self._read_only.check(connection)

    def _connect_to_read(self) -> Connection:
        if self._read_only is None:
            return self._engine.connect()
        if self.may_be_written:
            try:
                return self._engine.connect()
            except DBAPIError as error:
                if not may_lack_room(error):
                    raise
        return self._read_only.connect()

    @contextmanager
    def writing(self) -> Iterator[Connection]:
        """All or nothing."""
        with self.connected() as connection:
            if is_sqlite(connection):
                # SQLite waits for the lock only if it is asked for before the first read.
                connection.begin()
                execute_when_unlocked(connection.connection.driver_connection, "BEGIN IMMEDIATE")
            else:
                connection.exec_driver_sql(_SERVER_PATIENCE)
            yield connection
            connection.commit()

    def close(self) -> None:
        self._engine.dispose()


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def older_format(connection: Connection) -> str | None:
    revision: str | None = connection.get_execution_options().get("older_format")
    return revision


def has_format(connection: Connection, revision: str) -> bool:
    """That or a later one."""
    return (older_format(connection) or revision) >= revision


def cache_of(connection: Connection) -> dict[str, Any]:
    """Shared by all connections of one `Database`, for as long as it is open."""
    cache: dict[str, Any] = connection.get_execution_options()["cache"]
    return cache


def is_among(connection: Connection, column: ColumnElement[int], ids: Iterable[int]) -> ColumnElement[bool]:
    """The ids go as one value, since a parameter for each costs about as much as reading its row."""
    listed = ",".join(map(str, ids))
    if is_sqlite(connection):
        return column.in_(select(func.json_each(f"[{listed}]").table_valued("value")))
    return column == any_(bindparam(None, f"{{{listed}}}", Text).cast(ARRAY(BigInteger)))


def parse_ids(listed: str | None) -> list[int]:
    """Ids also come back as one value, since making a row costs several times as much as finding its id."""
    return list(map(int, listed.split(","))) if listed else []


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

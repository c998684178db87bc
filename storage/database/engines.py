"""The connections to SQLite and to PostgreSQL."""

import os
import sqlite3
from functools import partial
from pathlib import Path

from sqlalchemy import URL, Engine, NullPool, QueuePool, create_engine

from storage.database.waiting import execute_when_unlocked
from storage.errors import StorageError

_SERVER_DEFAULTS = {
    "application_name": "framedex",
    "client_encoding": "utf8",
    "connect_timeout": "10",
    # A server that vanishes without a word is noticed within a minute.
    "keepalives_idle": "30",
    "keepalives_interval": "10",
    "keepalives_count": "3",
    "tcp_user_timeout": "60000",
}


def is_writable(file: Path) -> bool:
    """SQLite keeps its log beside the file, so the folder counts too."""
    real = Path(os.path.realpath(file))
    return os.access(real.parent, os.W_OK) and (os.access(real, os.W_OK) or not real.exists())


def file_engine(file: Path, create: bool) -> Engine:
    if is_writable(file):
        connect = partial(_connect, file, "mode=rwc" if create else "mode=rw")
        return create_engine("sqlite://", creator=connect, poolclass=QueuePool, max_overflow=-1)
    return read_only_engine(file, has_log=False)


def read_only_engine(file: Path, has_log: bool) -> Engine:
    """Writes nothing, not even beside the file.

    SQLite would create a missing log, and fail or leave it in the owner's way. So a file without one is read
    without locks, and the caller must check that it did not change meanwhile.
    """
    options = "mode=ro&readonly_shm=1" if has_log else "immutable=1"
    return create_engine("sqlite://", creator=partial(_connect, file, options), poolclass=NullPool)


def _connect(file: Path, options: str) -> sqlite3.Connection:
    connection = sqlite3.connect(
        f"{file.as_uri()}?{options}",
        uri=True,
        isolation_level=None,
        check_same_thread=False,
    )
    try:
        # With a write-ahead log, a power cut can then lose the last batches but cannot damage the file.
        execute_when_unlocked(connection, "PRAGMA synchronous = NORMAL")
        connection.execute("PRAGMA foreign_keys = ON")
        connection.execute("PRAGMA cache_size = -16384")
        connection.execute("PRAGMA journal_size_limit = 16777216")
        # A large sort would otherwise need room on a disk.
        connection.execute("PRAGMA temp_store = MEMORY")
    except BaseException:
        connection.close()
        raise
    return connection


def server_engine(url: URL) -> Engine:
    defaults = {name: value for name, value in _SERVER_DEFAULTS.items() if name not in url.query}
    try:
        # A prepared statement has one plan, but a rare word and a common one need different plans.
        return create_engine(url, connect_args={**defaults, "prepare_threshold": None}, pool_pre_ping=True)
    except ImportError:
        raise StorageError("PostgreSQL needs its driver: pip install 'framedex[postgres]'") from None

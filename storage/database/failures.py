"""Saying in one line what a database driver's exception means."""

import sqlite3

from sqlalchemy.exc import DBAPIError

from storage.errors import StorageError, UnavailableError

_FULL = UnavailableError, "the disk is full"
_BUSY = UnavailableError, "another program keeps the index locked"
_READ_ONLY = StorageError, "the index is not writable"
_DAMAGED = StorageError, "the index is damaged: restore it from a backup"

_SQLITE = {
    sqlite3.SQLITE_FULL: _FULL,
    sqlite3.SQLITE_IOERR: (UnavailableError, "reading or writing failed: the disk may be full or gone"),
    sqlite3.SQLITE_BUSY: _BUSY,
    sqlite3.SQLITE_LOCKED: _BUSY,
    sqlite3.SQLITE_READONLY: _READ_ONLY,
    sqlite3.SQLITE_CANTOPEN: (StorageError, "the file cannot be opened: check its permissions"),
    sqlite3.SQLITE_CORRUPT: _DAMAGED,
    sqlite3.SQLITE_NOTADB: (StorageError, "not a framedex index (not a SQLite database)"),
}
_POSTGRES = {"53100": _FULL, "55P03": _BUSY, "25006": _READ_ONLY, "XX001": _DAMAGED, "XX002": _DAMAGED}
# Connection trouble, a transaction that lost a race, a lack of resources, and a server that shuts down.
_PASSING_CLASSES = ("08", "40", "53", "57")


def explained(error: DBAPIError | sqlite3.Error, name: str) -> StorageError:
    kind, cause = _cause(error)
    return kind(f"{name}: {cause}")


def may_lack_room(error: DBAPIError) -> bool:
    """Whether SQLite may have failed for want of room for its log."""
    return _primary_code(error.orig) in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)


def _primary_code(error: BaseException | None) -> int:
    return int(getattr(error, "sqlite_errorcode", 0)) & 0xFF


def _cause(error: DBAPIError | sqlite3.Error) -> tuple[type[StorageError], str]:
    original = error.orig if isinstance(error, DBAPIError) else error
    detail = str(original).strip().partition("\n")[0]
    if isinstance(original, sqlite3.Error) or not isinstance(error, DBAPIError):
        return _SQLITE.get(_primary_code(original), (StorageError, detail))
    state = getattr(error.orig, "sqlstate", None) or ""
    if state in _POSTGRES:
        return _POSTGRES[state]
    if error.connection_invalidated:
        return UnavailableError, f"the connection was lost ({detail})"
    if not state and error.statement is None:
        return UnavailableError, f"cannot connect ({detail.rpartition('failed: ')[2]})"
    return (UnavailableError if state.startswith(_PASSING_CLASSES) else StorageError), detail

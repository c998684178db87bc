"""Failures of the index. Each names its cause in one line and carries its exit code."""


class StorageError(Exception):
    """The index cannot be used. What it holds is untouched."""

    exit_code = 3


class MissingIndexError(StorageError):
    """Nothing has been indexed at this place yet."""


class UnavailableError(StorageError):
    """The disk is full, the server is out of reach or a lock was not given up: later it may work."""


class IndexChangedError(UnavailableError):
    """A writer changed the file under a reader that could take no lock. Reading again will work."""


class StoppedError(StorageError):
    """The caller asked to stop while it waited for a lock."""


class ClaimLostError(StorageError):
    """Another worker has taken the video over, or it was removed."""


class QueryError(StorageError, ValueError):
    """A search option makes no sense."""

    exit_code = 2

"""Failures that a user can mend. Each names its cause in one line and carries its exit code."""

from detection.errors import DetectionError
from storage.errors import StorageError


class FramedexError(Exception):
    exit_code = 3


class UsageError(FramedexError, ValueError):
    """An argument or option makes no sense."""

    exit_code = 2


class InputError(FramedexError):
    """A video or picture cannot be read."""


FAILURES = (FramedexError, DetectionError, StorageError, OSError)
"""What is reported in one line. Anything else is a bug."""


def describe(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) if isinstance(error, FAILURES) else f"{type(error).__name__}: {error}"

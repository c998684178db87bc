"""Failures that a user can mend. Each names its cause in one line and carries its exit code."""

import errno
import re
from collections.abc import Iterator
from contextlib import contextmanager

from detection.errors import DetectionError
from storage.errors import StorageError


class FramedexError(Exception):
    exit_code = 3


class UsageError(FramedexError, ValueError):
    """An argument or option makes no sense."""

    exit_code = 2


class InputError(FramedexError):
    """A video or picture cannot be read."""


class NoPicturesError(InputError):
    """The file has no video stream, or none that can be decoded."""


class MachineError(InputError):
    """The disk failed or the memory ran out. The file may be sound, so it is never given up."""


FAILURES = (FramedexError, DetectionError, StorageError, OSError)
"""What is reported in one line. Anything else is a bug."""


NO_MEMORY = "there is not enough memory"
# ONNX Runtime, OpenCV, Python's threads and the dynamic loader say it only in words.
_NO_MEMORY_WORDS = re.compile(
    "bad_alloc|(failed to|cannot|unable to) allocate|insufficient memory|can't start new thread"
    "|failed to map segment|cannot map zero-fill",
    re.IGNORECASE,
)


def is_lack_of_memory(error: BaseException) -> bool:
    if isinstance(error, OSError) and error.errno:
        return error.errno == errno.ENOMEM
    if isinstance(error, FramedexError | StorageError):
        return False
    return isinstance(error, MemoryError) or bool(_NO_MEMORY_WORDS.search(str(error)))


@contextmanager
def lack_of_memory_named(name: str) -> Iterator[None]:
    """Turns every library's form of it into a `MachineError`."""
    try:
        yield
    except Exception as error:
        if is_lack_of_memory(error):
            raise MachineError(f"{name}: {NO_MEMORY}") from None
        raise


def describe(error: BaseException) -> str:
    if is_lack_of_memory(error):
        return NO_MEMORY
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    return str(error) if isinstance(error, FAILURES) else f"{type(error).__name__}: {error}"

"""The names under which files are indexed."""

import os
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from indexer.archive.watchdog import reaching

AnyPath = str | os.PathLike[str]


def absolute(path: AnyPath) -> str:
    """Links stay as the user named them, except before a `..`, whose meaning depends on them."""
    full = Path(path).absolute()
    if ".." not in full.parts:
        return os.fspath(full)
    cut = len(full.parts) - full.parts[::-1].index("..")
    return os.fspath(Path(os.path.realpath(Path(*full.parts[:cut])), *full.parts[cut:]))


def is_gone(path: str) -> bool:
    """False where that cannot be told, as under a folder that may not be entered."""
    try:
        with reaching(path):
            Path(path).stat()
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False


def is_within(path: str, places: Iterable[str]) -> bool:
    """Whether it is one of these, or lies below one."""
    return any(path == place or path.startswith(place.rstrip(os.sep) + os.sep) for place in places)


def same_name(first: str, second: str) -> bool:
    """macOS writes accents as separate characters, and people type them joined."""
    return unicodedata.normalize("NFC", first) == unicodedata.normalize("NFC", second)

"""The names under which files are indexed."""

import os
from pathlib import Path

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
        Path(path).stat()
    except OSError as error:
        return isinstance(error, FileNotFoundError | NotADirectoryError)
    return False

"""Inputs that are not indexed, and the words that say why."""

import os
import stat
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from indexer.errors import InputError, MachineError, NoPicturesError, lack_of_memory_named

# DCI 8K, either way up.
_LONGEST_SIDE, _SHORTER_SIDE = 8192, 4320
# Decoders pad a picture to whole blocks before they compare it with this limit.
MAX_PIXELS = _LONGEST_SIDE * (_SHORTER_SIDE + 64)

TOO_LARGE = f"the picture is above the limit of 8K ({_LONGEST_SIDE}x{_SHORTER_SIDE})"
STILL_IMAGE = "a still image, not a video (`framedex read` reads images)"
AUDIO_ONLY = "audio only: it has no video stream"

_LIST_MARKS = (b"#extm3u", b"ffconcat", b"file '", b"[playlist]", b"v=0", b"<asx", b"<playlist", b"<mpd")


class RefusalError(Exception):
    """The cause alone. `refusals_named` puts the input's name before it."""

    public_error = InputError


class PicturelessError(RefusalError):
    """The container opens, so it may still have captions."""

    public_error = NoPicturesError


class UnreadableError(RefusalError):
    """The operating system could not give the file's bytes, which says nothing about the file."""

    public_error = MachineError

    def __init__(self, error: OSError) -> None:
        super().__init__(f"cannot be read: {error.strerror}")


@contextmanager
def refusals_named(name: str) -> Iterator[None]:
    try:
        with lack_of_memory_named(name):
            yield
    except RefusalError as refusal:
        raise refusal.public_error(f"{name}: {refusal}") from None


def is_too_large(width: int, height: int) -> bool:
    return max(width, height) > _LONGEST_SIDE or min(width, height) > _SHORTER_SIDE


def check_file(path: str) -> os.stat_result:
    """Refuse anything but a regular file with content. Opening a FIFO would wait for ever."""
    try:
        status = Path(path).stat()
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise RefusalError("no such file") from None
    except OSError as error:
        raise UnreadableError(error) from None
    if stat.S_ISDIR(status.st_mode):
        raise RefusalError("a folder, not a video (`framedex ingest` walks folders)")
    if not stat.S_ISREG(status.st_mode):
        raise RefusalError("not a regular file (`framedex index -` reads a pipe)")
    if not status.st_size:
        raise RefusalError("the file is empty")
    return status


def why_not_a_video(path: str) -> str:
    """What a file is, given that no allowed demuxer opens it."""
    try:
        with Path(path).open("rb") as file:
            head = file.read(512)
    except OSError as error:
        raise UnreadableError(error) from None
    text = head.removeprefix(b"\xef\xbb\xbf").lower()
    if text.lstrip().startswith(b"<?xml"):
        text = text.partition(b"?>")[2]
    if text.lstrip().startswith(_LIST_MARKS):
        return "a playlist, not a video; the files that it lists are not opened"
    if _is_image(path):
        return STILL_IMAGE
    if head[4:8] == b"ftyp":
        return "the index of this MP4 or MOV file is missing or damaged: it was cut short or never finished"
    return "not a video in any supported format"


def _is_image(path: str) -> bool:
    from PIL import Image

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(path):
            return True
    except Image.DecompressionBombError:
        return True
    except (OSError, ValueError):
        return False

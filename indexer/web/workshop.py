"""Bounds on the server's heavy work, and sending its products."""

import re
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

from anyio import CapacityLimiter
from fastapi import Depends, HTTPException, Request, Response
from fastapi.responses import FileResponse
from starlette.background import BackgroundTask

_STILLS_AT_ONCE = 2
_COUNTS_AT_ONCE = 2
_EXPORTS_AT_ONCE = 2
_WATCHES_AT_ONCE = 16
_LONGEST_FILE_STEM = 80


class Workshop:
    """Keeps searches quick. Stills and counts are brief and queue; the rest is refused."""

    def __init__(self, transcodes: int) -> None:
        self.transcodes = threading.BoundedSemaphore(transcodes)
        self.exports = threading.BoundedSemaphore(_EXPORTS_AT_ONCE)
        self.watches = threading.BoundedSemaphore(_WATCHES_AT_ONCE)
        self.stills = CapacityLimiter(_STILLS_AT_ONCE)
        self.counts = CapacityLimiter(_COUNTS_AT_ONCE)


def _workshop(request: Request) -> Workshop:
    workshop: Workshop = request.app.state.workshop
    return workshop


TheWorkshop = Annotated[Workshop, Depends(_workshop)]


@contextmanager
def place(places: threading.BoundedSemaphore) -> Iterator[None]:
    if not places.acquire(blocking=False):
        raise HTTPException(503, "The server is busy. Try again in a moment.", {"Retry-After": "1"})
    try:
        yield
    finally:
        places.release()


def download(stem: str, suffix: str, media_type: str, write: Callable[[Path], object]) -> Response:
    """The file is finished before it is sent, so a failure is an error and not a download cut short."""
    folder = TemporaryDirectory(prefix="framedex-")
    file = Path(folder.name, f"download{suffix}")
    try:
        write(file)
    except BaseException:
        folder.cleanup()
        raise
    name = re.sub(r"[^\w.]+", "-", stem).strip("-.")[:_LONGEST_FILE_STEM] or "framedex"
    return FileResponse(
        file, media_type=media_type, filename=name + suffix, background=BackgroundTask(folder.cleanup)
    )

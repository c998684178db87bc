"""Tell the files that are still being written."""

import stat
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from time import sleep, time

from indexer.archive.files import File
from indexer.archive.watchdog import reaching

# The longest that a run holds back to see whether a fresh file still grows.
WATCH_SECONDS = 2.0


def being_written(files: Collection[File], settle: float) -> set[File]:
    """Those that changed in the last `settle` seconds, or that a process here holds open for writing."""
    now = time()
    # A file from the future has come from a machine with another clock, and can only be watched.
    waits = {
        file: settle - age if (age := now - file.mtime_ns / 1e9) >= 0 else min(settle, WATCH_SECONDS)
        for file in files
    }
    busy = {file for file, wait in waits.items() if wait > WATCH_SECONDS}
    watched = [file for file, wait in waits.items() if 0 < wait <= WATCH_SECONDS]
    sleep(max((waits[file] for file in watched), default=0))
    busy.update(file for file in watched if file.has_changed())
    if files and (targets := _open_for_writing()):
        names = {target.name for target in targets}
        paths = ((file, Path(file.path)) for file in files)
        busy.update(file for file, path in paths if path.name in names and _resolved(path) in targets)
    return busy


def _resolved(path: Path) -> Path:
    with reaching(str(path)):
        return path.resolve()


def _open_for_writing() -> set[Path]:
    """As far as Linux shows them to this user; elsewhere none."""
    targets = set()
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for descriptor in (process / "fd").iterdir():
                with suppress(OSError):
                    if descriptor.lstat().st_mode & stat.S_IWUSR:
                        targets.add(descriptor.readlink())
    return targets

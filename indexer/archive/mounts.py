"""Naming the file system that a path lies on, so that the name outlasts a restart."""

import os
from functools import cache
from pathlib import Path
from urllib.parse import quote

from indexer.archive.watchdog import reaching


class Mounts:
    """Asks about each folder once."""

    def __init__(self) -> None:
        self._of_folder = cache(self._look_up)
        self._mount_point = cache(self._find_mount_point)

    def file_system_of(self, path: str) -> str | None:
        """Its id and its mount point, as at the nearest folder that exists. None if that cannot be told."""
        return self._of_folder(os.path.dirname(path))  # noqa: PTH120 (quicker)

    def _look_up(self, folder: str) -> str | None:
        try:
            with reaching(folder):
                real = Path(os.path.realpath(folder, strict=True))
                # Device numbers change with each mount of a network share. Its id is constant, often 0.
                identity = os.statvfs(real).f_fsid if hasattr(os, "statvfs") else real.stat().st_dev
                return f"{identity:x} {quote(os.fsencode(self._mount_point(real)))}"
        except (FileNotFoundError, NotADirectoryError):
            return self.file_system_of(folder) if Path(folder).name else None
        except OSError:
            return None

    def _find_mount_point(self, folder: Path) -> Path:
        return folder if os.path.ismount(folder) or not folder.name else self._mount_point(folder.parent)


def mount_point_of(file_system: str) -> str:
    """Percent-encoded."""
    return file_system.partition(" ")[2]

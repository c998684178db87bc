"""Find the recordings in a folder, without opening any."""

import os
import re
import unicodedata
from collections import deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from indexer.archive.files import File
from indexer.archive.watchdog import reaching

_EXTENSIONS = re.compile(
    r"\.(3g[2p]|asf|avi|dif|divx|dv|dvr-ms|f4v|flv|gxf|lxf|m[124]v|m2p|m2ts?|mkv|mod|mov|mp4|mpe?g|mts|mxf|nut"
    r"|og[mv]|qt|rm|rmvb|tod|tp|trp|ts|vob|webm|wmv|wtv|y4m)\Z",
    re.IGNORECASE,
)
# Thumbnails, snapshots and waste baskets of file servers. Hidden names, such as `._*`, are skipped too.
_LITTER = frozenset(
    {
        "#recycle",
        "#snapshot",
        "$recycle.bin",
        "@eadir",
        "@recycle",
        "__macosx",
        "lost+found",
        "system volume information",
    }
)


def is_litter(name: str) -> bool:
    return name.startswith(".") or name.lower() in _LITTER


def has_video_extension(name: str) -> bool:
    return bool(_EXTENSIONS.search(name))


@dataclass
class Walk:
    """Globs match a name or a path from the root, in any letter case. `include` replaces the extensions."""

    include: Sequence[str] = ()
    exclude: Sequence[str] = ()
    skipped: Collection[str] = ()
    """Paths that must not be touched."""
    errors: list[OSError] = field(default_factory=list)
    """What could not be listed."""
    _seen: set[object] = field(default_factory=set)

    def files(self, root: str) -> Iterator[File]:
        # Links wait at the back, so that what can be reached without one is known by its own name.
        folders = deque([root])
        links: deque[os.DirEntry[str]] = deque()
        while folders or links:
            entries = self._entries(folders.popleft(), links) if folders else [links.popleft()]
            for entry in entries:
                if entry.path in self.skipped or _matches(entry, root, self.exclude):
                    continue
                with reaching(entry.path):
                    file = self._visit(entry, root, folders)
                if file:
                    yield file

    def _visit(self, entry: os.DirEntry[str], root: str, folders: deque[str]) -> File | None:
        """Queues a folder, and returns a recording that is new to the walk."""
        try:
            if entry.is_dir():
                folders.append(entry.path)
            elif self._is_wanted(entry, root) and entry.is_file():
                status = entry.stat()
                if self._is_new((status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns)):
                    return File.of(entry.path, status)
        except OSError as error:
            # A link to itself, or a file deleted just now, holds nothing that we would miss.
            if os.path.exists(entry.path) or isinstance(error, PermissionError):  # noqa: PTH110
                self.errors.append(error)
        return None

    def _entries(self, folder: str, links: deque[os.DirEntry[str]]) -> list[os.DirEntry[str]]:
        """The entries of a folder that is new to the walk, with links set aside."""
        try:
            with reaching(folder):
                if not self._is_new(os.path.realpath(folder)):
                    return []
                with os.scandir(folder) as listing:
                    entries = sorted((e for e in listing if not is_litter(e.name)), key=lambda e: e.name)
        except OSError as error:
            self.errors.append(error)
            return []
        links += [entry for entry in entries if entry.is_symlink()]
        return [entry for entry in entries if not entry.is_symlink()]

    def _is_new(self, identity: object) -> bool:
        is_new = identity not in self._seen
        self._seen.add(identity)
        return is_new

    def _is_wanted(self, entry: os.DirEntry[str], root: str) -> bool:
        if self.include:
            return _matches(entry, root, self.include)
        return has_video_extension(entry.name)


def _matches(entry: os.DirEntry[str], root: str, globs: Sequence[str]) -> bool:
    if not globs:
        return False
    relative = entry.path[len(root) :].lstrip(os.sep)
    names = [folded(name) for name in (entry.name, relative, f"/{relative}", entry.path)]
    return any(fnmatchcase(name, folded(glob).rstrip("/")) for glob in globs for name in names)


def folded(name: str) -> str:
    """macOS writes accents as separate characters, and people type them joined."""
    return unicodedata.normalize("NFC", name).lower().replace(os.sep, "/")

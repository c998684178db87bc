"""Tell a file that was deleted from one whose disk is not mounted."""

import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from indexer.archive.paths import is_gone
from indexer.archive.walk import is_litter
from storage.videos import Video


@dataclass
class Vanished:
    deleted: list[Video] = field(default_factory=list)
    offline: list[Video] = field(default_factory=list)
    """These are never pruned."""
    offline_roots: list[str] = field(default_factory=list)


def find_vanished(known: Iterable[Video], roots: Sequence[str], present: Collection[int]) -> Vanished:
    """`present` holds the ids of the videos that the walk met, under their old names or new ones."""
    vanished, remaining = Vanished(), list(known)
    looks_unmounted = cache(_looks_unmounted)
    for root in sorted(roots, key=len, reverse=True):
        prefix = root.rstrip(os.sep) + os.sep
        within = [video for video in remaining if video.path.startswith(prefix)]
        remaining = [video for video in remaining if not video.path.startswith(prefix)]
        # The walk also passes over what the globs exclude and what it may not list.
        gone = [video for video in within if video.id not in present and is_gone(video.path)]
        # A recorder may have gone on writing into the bare mount point, so new files prove nothing.
        if _count_read(gone) == _count_read(within) > 0:
            vanished.offline += gone
            vanished.offline_roots.append(root)
            continue
        for video in gone:
            path = Path(video.path)
            is_offline = path.is_symlink() or looks_unmounted(path.parent)
            (vanished.offline if is_offline else vanished.deleted).append(video)
    return vanished


def _count_read(videos: list[Video]) -> int:
    return sum(video.file is not None for video in videos)


def _looks_unmounted(folder: Path) -> bool:
    """Whether the nearest folder that exists is empty, as a mount point is, or a link leads nowhere."""
    try:
        return all(is_litter(entry.name) for entry in folder.iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return folder.is_symlink() or _looks_unmounted(folder.parent)
    except OSError:
        return True

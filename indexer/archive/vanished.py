"""Tell a file that was deleted from one whose disk is not mounted."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from indexer.archive.mounts import Mounts, mount_point_of
from indexer.archive.paths import is_gone, is_within
from indexer.archive.walk import is_litter
from indexer.archive.watchdog import reaching
from storage.videos import Video

# Losing more than this share of a folder's videos looks like an absent disk, or a slip.
_LARGE_SHARE = 0.5


@dataclass
class Vanished:
    never_read: list[Video] = field(default_factory=list)
    """Only ever listed, such as a recorder's temporary file."""
    deleted: list[Video] = field(default_factory=list)
    doubtful: list[Video] = field(default_factory=list)
    """These are pruned only if the user confirms it."""
    offline: list[Video] = field(default_factory=list)
    """These are never pruned."""
    bare_roots: list[str] = field(default_factory=list)
    """They hold none of their indexed files."""
    doubts: Counter[str] = field(default_factory=Counter)
    """How many videos are doubtful in each root, other than those of empty folders and bare roots."""


def find_vanished(
    known: Iterable[Video], roots: Sequence[str], present: Collection[int], mounts: Mounts
) -> Vanished:
    """`present` holds the ids of the videos that the walk met, under their old names or new ones."""
    vanished, remaining = Vanished(), list(known)
    for root in sorted(roots, key=len, reverse=True):
        within = [video for video in remaining if is_within(video.path, [root])]
        remaining = [video for video in remaining if not is_within(video.path, [root])]
        # The walk also passes over what the globs exclude and what it may not list.
        gone = [video for video in within if video.id not in present and is_gone(video.path)]
        vanished.never_read += [video for video in gone if video.file is None]
        read = [video for video in within if video.file]
        _sort_out(vanished, root, read, [video for video in gone if video.file], mounts)
    return vanished


def _sort_out(vanished: Vanished, root: str, videos: list[Video], gone: list[Video], mounts: Mounts) -> None:
    # A recorder may have gone on writing into the bare mount point, so new files prove nothing.
    if is_bare := len(gone) == len(videos) > 0:
        vanished.bare_roots.append(root)
    is_empty = cache(_is_empty)
    offline = [video for video in gone if _is_offline(video, mounts)]
    # Videos that were judged earlier count on neither side, and stay spared however many new ones come.
    judged = {video.id for video in offline} | {video.id for video in gone if video.is_spared}
    drained = _drained_folders(
        root, [video for video in videos if video.id not in judged], {video.id for video in gone}
    )
    offline_ids = {video.id for video in offline}
    for video in gone:
        path = Path(video.path)
        if video.id in offline_ids or (video.file_system is None and is_empty(path.parent)):
            vanished.offline.append(video)
        elif is_bare or is_empty(path.parent):
            vanished.doubtful.append(video)
        elif (
            video.is_spared
            or video.file_system not in (None, mounts.file_system_of(video.path))
            or not drained.isdisjoint(path.parents)
        ):
            vanished.doubtful.append(video)
            vanished.doubts[root] += 1
        else:
            vanished.deleted.append(video)


def _is_offline(video: Video, mounts: Mounts) -> bool:
    """Whether its file system is no longer mounted there, or a link on its path leads nowhere."""
    now = mounts.file_system_of(video.path)
    if now is None or mount_point_of(video.file_system or now) != mount_point_of(now):
        return True
    with reaching(video.path):
        for place in (Path(video.path), *Path(video.path).parents):
            if not is_gone(str(place)):
                return False
            if place.is_symlink():
                return True
    return False


def _drained_folders(root: str, videos: list[Video], gone: Collection[int]) -> set[Path]:
    """The folders that are still there, but lost a large share of their videos."""
    lost = _count_below(root, (video for video in videos if video.id in gone))
    held = _count_below(root, videos if lost else ())
    return {each for each in lost if lost[each] > _LARGE_SHARE * held[each] and not is_gone(str(each))}


def _count_below(root: str, videos: Iterable[Video]) -> Counter[Path]:
    """How many of the videos lie in each folder, at any depth."""
    counts: Counter[Path] = Counter()
    for parent, number in Counter(video.path.removesuffix(video.name) for video in videos).items():
        for folder in Path(parent), *Path(parent).parents:
            if is_within(str(folder), [root]):
                counts[folder] += number
    return counts


def _is_empty(folder: Path) -> bool:
    """Whether the nearest folder that exists is empty, as a mount point is."""
    try:
        with reaching(str(folder)):
            return all(is_litter(entry.name) for entry in folder.iterdir())
    except (FileNotFoundError, NotADirectoryError):
        return _is_empty(folder.parent)
    except OSError:
        return True

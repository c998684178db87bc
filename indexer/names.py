"""Finding one video by its file's name."""

from collections.abc import Iterable

from indexer.archive.paths import same_name
from indexer.errors import InputError
from storage.videos import Video


def video_called(name: str, videos: Iterable[Video]) -> Video | None:
    """By the whole name or address, never by a glob or a folder: a slip must not cost a night's work."""
    named = [each for each in videos if same_name(each.name, name) or each.path == name]
    named = [each for each in named if each.name == name] or named
    if len(named) > 1:
        raise InputError(f"{name}: {len(named)} videos have this name; give a path or an id")
    return named[0] if named else None

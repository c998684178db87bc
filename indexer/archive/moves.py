"""Know an indexed file again under another name, or with another date."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from indexer.archive.files import WHOLE_BYTES, File, fingerprint_parts
from indexer.archive.paths import is_gone
from indexer.archive.watchdog import reaching
from indexer.errors import InputError
from storage.store import Store
from storage.videos import FileStamp, Video


@dataclass(frozen=True, slots=True)
class Match:
    """`video` is as the index has it; `path` and `stamp` are as it should."""

    video: Video
    path: str
    stamp: FileStamp

    @property
    def is_move(self) -> bool:
        return self.path != self.video.path

    @property
    def updated(self) -> Video:
        return replace(self.video, path=self.path, file=self.stamp)


def match_files(files: Iterable[File], known: Iterable[Video]) -> dict[File, Match]:
    """For files that the index lacks, or has with another size or date. Reads only those of a known size."""
    sizes = set()
    by_sample: dict[str, list[Video]] = defaultdict(list)
    for video in known:
        if video.file:
            sizes.add(video.file.size)
            by_sample[fingerprint_parts(video)[0]].append(video)
    matches = {}
    for file in files:
        if file.size not in sizes:
            continue
        with suppress(InputError):  # Its worker will say what is wrong with it.
            twins = by_sample[file.sample()]
            if linked := next((video for video in twins if _is_link(file, video)), None):
                matches[file] = Match(linked, linked.path, _stamp(file, linked))
            elif former := _former_self(file, twins):
                twins.remove(former)
                matches[file] = Match(former, file.path, _stamp(file, former))
    return matches


def apply_matches(store: Store, matches: Sequence[Match]) -> None:
    targets = {match.path for match in matches if match.is_move}
    # Files may have taken each other's names, and a move replaces what it finds at its target.
    for match in matches:
        if match.is_move and match.video.path in targets:
            store.move(match.video.id, f"{match.video.path}.{match.video.id}.moving")
    for match in matches:
        if match.is_move:
            store.move(match.video.id, match.path, match.stamp)
        elif match.stamp != match.video.file:
            store.touch(match.video.id, match.stamp)


def _stamp(file: File, twin: Video) -> FileStamp:
    return FileStamp(file.size, file.mtime_ns, twin.file.fingerprint if twin.file else None)


def _is_link(file: File, video: Video) -> bool:
    if video.path == file.path or not file.matches(video.file):
        return False
    try:
        with reaching(video.path):
            return Path(file.path).samefile(video.path)
    except OSError:
        return False


def _former_self(file: File, twins: list[Video]) -> Video | None:
    if own := next((video for video in twins if video.path == file.path), None):
        # A large file that was rewritten in place may differ between its samples.
        return own if file.size <= WHOLE_BYTES else None
    digest = cache(file.digest)
    return next((video for video in twins if _has_left(video) and _is_same(file, video, digest)), None)


def _has_left(video: Video) -> bool:
    """Otherwise the new file is a copy, and gets an index of its own."""
    try:
        there = File.at(video.path)
        return not there.matches(video.file) and there.sample() != fingerprint_parts(video)[0]
    except InputError:
        return is_gone(video.path)


def _is_same(file: File, twin: Video, digest: Callable[[], str]) -> bool:
    """A corrected master may have all the samples of the old one, so a large file is compared in full."""
    if file.size <= WHOLE_BYTES:
        return True
    known_digest = fingerprint_parts(twin)[1]
    # With its name and time kept, only its folder has changed. A whole archive moves without being read.
    if file.matches(twin.file) and (Path(file.path).name == twin.name or not known_digest):
        return True
    return bool(known_digest) and digest() == known_digest

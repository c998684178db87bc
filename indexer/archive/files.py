"""What tells one file from another, and a file from its earlier self."""

import hashlib
import os
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from indexer.archive.watchdog import reaching
from indexer.decoding.refusals import UnreadableError, check_file, refusals_named
from indexer.errors import InputError
from storage.videos import FileStamp, Video

# Larger files are sampled too, so that most strangers are told apart without being read.
WHOLE_BYTES = 32 << 20
_SAMPLES = 64
_SAMPLE_BYTES = 64 << 10
_PIECE_BYTES = 1 << 20
# Nanoseconds in 64 bits reach from 1677 to 2262.
_LATEST_NS = 2**63 - 1
_FOLD_NS = 10**15 + 37


@dataclass(frozen=True, slots=True)
class File:
    path: str
    size: int
    mtime_ns: int

    @classmethod
    def of(cls, path: str, status: os.stat_result) -> "File":
        return cls(path, status.st_size, storable_time(status.st_mtime_ns))

    @classmethod
    def at(cls, path: str) -> "File":
        with refusals_named(path), reaching(path):
            return cls.of(path, check_file(path))

    def matches(self, stamp: FileStamp | None) -> bool:
        return stamp is not None and (stamp.size, stamp.mtime_ns) == (self.size, self.mtime_ns)

    def stamp(self, on_piece: Callable[[], None] = lambda: None) -> FileStamp:
        """Reads the whole file. The fingerprint of a large one is its `sample` and its `digest`."""
        parts = [self.sample()] if self.size > WHOLE_BYTES else []
        return FileStamp(self.size, self.mtime_ns, " ".join([*parts, self.digest(on_piece)]))

    def sample(self) -> str:
        """The hash of a small file, or of pieces of a large one."""
        if self.size <= WHOLE_BYTES:
            return self.digest()
        starts = ((self.size - _SAMPLE_BYTES) * each // (_SAMPLES - 1) for each in range(_SAMPLES))
        return self._hash(starts, _SAMPLE_BYTES, lambda: None)

    def digest(self, on_piece: Callable[[], None] = lambda: None) -> str:
        return self._hash(range(0, self.size, _PIECE_BYTES), _PIECE_BYTES, on_piece)

    def has_changed(self) -> bool:
        try:
            return File.at(self.path) != self
        except InputError:
            return True

    def _hash(self, starts: Iterable[int], length: int, on_piece: Callable[[], None]) -> str:
        digest = hashlib.sha256(f"{self.size}:".encode())
        with refusals_named(self.path), ExitStack() as stack:
            content = None
            for start in starts:
                try:
                    with reaching(self.path):
                        content = content or stack.enter_context(Path(self.path).open("rb"))
                        content.seek(start)
                        digest.update(content.read(length))
                except OSError as error:
                    raise UnreadableError(error) from None
                on_piece()
        return digest.hexdigest()


def fingerprint_parts(video: Video) -> tuple[str, str]:
    """A large file's sample and digest. The digest is empty for a small file, and in the first format."""
    sample, _, digest = ((video.file and video.file.fingerprint) or "").partition(" ")
    return sample, digest


def storable_time(nanoseconds: int) -> int:
    """A time beyond the range is folded in at its edge, so that it still differs from other times."""
    if abs(nanoseconds) <= _LATEST_NS:
        return nanoseconds
    return (_LATEST_NS - abs(nanoseconds) % _FOLD_NS) * (1 if nanoseconds > 0 else -1)

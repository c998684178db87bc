"""What tells one file from another, and a file from its earlier self."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from indexer.decoding.refusals import check_file, refusals_named
from indexer.errors import InputError
from storage.videos import FileStamp

# Larger files are sampled, so that a moved archive is recognised without being read again.
WHOLE_BYTES = 32 << 20
_SAMPLES = 64
_SAMPLE_BYTES = 64 << 10


@dataclass(frozen=True, slots=True)
class File:
    path: str
    size: int
    mtime_ns: int

    @classmethod
    def of(cls, path: str, status: os.stat_result) -> "File":
        return cls(path, status.st_size, status.st_mtime_ns)

    @classmethod
    def at(cls, path: str) -> "File":
        with refusals_named(path):
            return cls.of(path, check_file(path))

    def matches(self, stamp: FileStamp | None) -> bool:
        return stamp is not None and (stamp.size, stamp.mtime_ns) == (self.size, self.mtime_ns)

    def stamp(self) -> FileStamp:
        return FileStamp(self.size, self.mtime_ns, self._fingerprint())

    def has_changed(self) -> bool:
        try:
            return File.at(self.path) != self
        except InputError:
            return True

    def _fingerprint(self) -> str:
        digest = hashlib.sha256(f"{self.size}:".encode())
        try:
            with Path(self.path).open("rb") as content:
                if self.size <= WHOLE_BYTES:
                    return hashlib.file_digest(content, lambda: digest).hexdigest()
                for sample in range(_SAMPLES):
                    content.seek((self.size - _SAMPLE_BYTES) * sample // (_SAMPLES - 1))
                    digest.update(content.read(_SAMPLE_BYTES))
        except OSError as error:
            raise InputError(f"{self.path}: {error.strerror}") from error
        return digest.hexdigest()

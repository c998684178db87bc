"""Subtitle files beside a video, such as `news.srt` and `news.en.vtt` for `news.mp4`."""

import os
import stat
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from indexer.archive.files import File
from indexer.archive.walk import folded, has_video_extension, is_litter
from indexer.archive.watchdog import reaching
from indexer.captions.cues import Track
from indexer.captions.languages import language_in_name
from indexer.captions.sightings import sightings_of
from indexer.captions.text.files import READABLE_SUFFIXES, UNREADABLE_SUFFIXES, read_subtitle_file
from storage.text.folding import storable
from storage.videos import SubtitleFile, Video

if TYPE_CHECKING:
    from storage.writing.claim import Claim

Sidecars = tuple[File, ...] | None
"""None where they are not known, which leaves the index as it is."""

# Other words in a name, as in `news.old.srt` or `news.part2.srt`, make it some other recording's or a copy.
_MARKS = frozenset({"captions", "cc", "default", "forced", "full", "sdh", "sub", "subs", "subtitles", "und"})


class SidecarFinder:
    """Lists each folder once."""

    def __init__(self) -> None:
        self._in_folder = cache(_subtitle_paths)

    def beside(self, video: str) -> Sidecars:
        folder, name = os.path.split(video)
        try:
            with reaching(folder):
                by_stem = self._in_folder(folder)
                stems = {folded(name), folded(name.rpartition(".")[0] or name)}
                paths = sorted({path for stem in stems for path in by_stem.get(stem, ())})
                return tuple(filter(None, map(_regular_file, paths)))
        except OSError:
            return None


def have_changed(video: Video, sidecars: Sidecars) -> bool:
    """A video that was indexed before captions were read gains them all with `ingest --refresh`."""
    if sidecars is None or not (video.settings or {}).get("captions"):
        return False
    return any(_differences(video.subtitle_files, sidecars))


def take_up(claim: "Claim", sidecars: Sidecars, rate: float) -> None:
    """Each file that is new or changed replaces its own track, and one that is gone takes its track along."""
    if sidecars is None:
        return
    changed, gone = _differences(claim.subtitle_files(), sidecars)
    for file in changed:
        track = Track(_track_name(file), _language_in(Path(file.path).name, claim.video.name))
        try:
            cues, warnings = read_subtitle_file(Path(file.path), track)
        except OSError as error:
            # Its old rows stay, and without a size it is tried again by the next run.
            unread = SubtitleFile(None, None, (f"{track.name} cannot be read: {error.strerror}",))
            claim.save_subtitle_file(track.name, unread, None)
        else:
            read = SubtitleFile(file.size, file.mtime_ns, tuple(warnings))
            claim.save_subtitle_file(track.name, read, sightings_of(cues, rate))
    for name in gone:
        claim.save_subtitle_file(name, None, ())


def _differences(known: Mapping[str, SubtitleFile], sidecars: Sequence[File]) -> tuple[list[File], list[str]]:
    """The files that are new or changed, and the names of those that are gone."""
    stamps = {name: (file.size, file.mtime_ns) for name, file in known.items()}
    present = {_track_name(file): file for file in sidecars}
    changed = [file for name, file in present.items() if stamps.get(name) != (file.size, file.mtime_ns)]
    return changed, [name for name in known if name not in present]


def _track_name(file: File) -> str:
    return storable(Path(file.path).name)


def _language_in(name: str, video: str) -> str | None:
    """`en` for `news.en.forced.srt`. The `ts` of `news.ts.srt` is no language."""
    *stem, extension = folded(video).split(".")
    return _language_among(tag for tag in folded(name).split(".")[len(stem) or 1 : -1] if tag != extension)


def _language_among(tags: Iterable[str]) -> str | None:
    return next(filter(None, map(language_in_name, tags)), None)


def _subtitle_paths(folder: str) -> dict[str, list[str]]:
    """By each stem that they may belong to. `news.en.srt` is not `news.mp4`'s beside `news.en.mp4`."""
    names = [name for name in os.listdir(folder) if not is_litter(name)]  # noqa: PTH208 (quicker)
    subtitles = [name for name in names if name.lower().endswith(READABLE_SUFFIXES + UNREADABLE_SUFFIXES)]
    videos = [folded(name) for name in names if has_video_extension(name)] if subtitles else []
    video_stems = {*videos, *(name.rpartition(".")[0] for name in videos)}
    by_stem = defaultdict(list)
    for name in subtitles:
        parts = folded(name).split(".")[:-1]
        for length in range(len(parts), 0, -1):
            stem, tags = ".".join(parts[:length]), parts[length:]
            if _MARKS.issuperset(tags) or _language_among(tags):
                by_stem[stem].append(str(Path(folder, name)))
            if stem in video_stems:
                break
    return by_stem


def _regular_file(path: str) -> File | None:
    """Opening a FIFO would wait for ever."""
    if not os.path.exists(path):  # noqa: PTH110 (Path's raises on a loop of links)
        return None
    status = Path(path).stat()
    return File.of(path, status) if stat.S_ISREG(status.st_mode) else None

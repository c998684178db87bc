"""Writing clips to files, and passing over the videos that cannot be read."""

import os
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import av

from indexer.clips.encoder import TICK, Encoder
from indexer.clips.pictures import Size, even_size
from indexer.clips.plan import Clip
from indexer.decoding.video import open_video
from indexer.drafts import check_target, drafted
from indexer.errors import InputError, UsageError
from indexer.exports.selection import metadata_of
from indexer.exports.text import clock, one_line
from indexer.outcomes import Position, Watcher
from storage.hits import Hit
from storage.records import Rectangle
from storage.store import Store
from storage.videos import Video

_CONTAINERS = {".mp4": "mp4", ".mov": "mov", ".mkv": "matroska"}
# The quickest preset, with the three cheap tools that shrink its files the most.
_X264 = {"preset": "ultrafast", "crf": "21", "x264-params": "cabac=1:deblock=0,0:subme=1"}
# In characters of up to four bytes, this leaves a file's name under its 255.
_LONGEST_STEM = 50
# A frame belongs to a hit from a moment this long after its start, since stored times are rounded.
_ROUNDING = 0.001


class _NothingToKeepError(Exception):
    """The file is not wanted after all."""


def is_folder(out: str | os.PathLike[str]) -> bool:
    """Raises unless it is a folder or names a container."""
    if os.fspath(out).endswith(("/", os.sep)) or Path(out).is_dir():
        return True
    if Path(out).suffix.lower() not in _CONTAINERS:
        raise UsageError(f"{os.fspath(out)}: name a file that ends in {', '.join(_CONTAINERS)}, or a folder/")
    return False


def why_offline(video: Video) -> str | None:
    """None where the file is at hand. One that has changed is not what was indexed."""
    if not video.is_local:
        return "the frames of a stream are not kept"
    if video.metadata and not video.metadata.width:
        return "it has captions but no pictures"
    try:
        if not video.metadata or not video.file or not Path(video.path).is_file():
            return "the file is offline"
        is_same = Path(video.path).stat().st_size == video.file.size
    except OSError as error:
        return error.strerror
    return None if is_same else "has changed since it was indexed; index it again"


class _Warner(Watcher):
    def on_notice(self, text: str) -> None:
        warnings.warn(text, stacklevel=1)


class Cutter:
    """The watcher's positions are seconds of all the clips together, and its notices are the warnings."""

    def __init__(
        self, store: Store, *, boxes: bool, watcher: Watcher | None, stop: threading.Event | None
    ) -> None:
        self._store, self._draws_boxes = store, boxes
        self._watcher, self._stop = watcher or _Warner(), stop or threading.Event()
        self._warned: set[str] = set()
        self._done = self._total = 0.0

    def cut(self, clips: Sequence[Clip], out: str | os.PathLike[str]) -> list[Clip]:
        """The clips that were written. When stopped, only those in finished files."""
        in_folder = is_folder(out)
        at_hand = [clip for clip in clips if self._check_source(clip.video)]
        self._total = sum(clip.length for clip in at_hand)
        files = _files_for(at_hand, Path(out)) if in_folder or not at_hand else {Path(out): at_hand}
        for file in files:
            check_target(self._store, file)
        if files and in_folder:
            Path(out).mkdir(parents=True, exist_ok=True)
        written = [clip for file, some in files.items() for clip in self._write(file, some)]
        if clips and not written and not self._stop.is_set():
            raise InputError("no clip was written: none of the hits' videos can be read")
        return written

    def _check_source(self, video: Video) -> bool:
        if cause := why_offline(video):
            self._warn(f"{video.path}: {cause}")
        return cause is None

    def _warn(self, text: str) -> None:
        if text not in self._warned:
            self._warned.add(text)
            self._watcher.on_notice(text)

    def _write(self, file: Path, clips: list[Clip]) -> list[Clip]:
        if self._stop.is_set():
            return []
        size, rate = _size_for(clips), max(metadata_of(clip.video).rate for clip in clips)
        container = _CONTAINERS[file.suffix.lower()]
        options = {} if container == "matroska" else {"movflags": "+faststart"}
        try:
            with drafted(file) as draft:
                # FFmpeg would find out that the file cannot be made only once the first picture is ready.
                draft.touch()
                with av.open(f"file:{draft}", "w", format=container, container_options=options) as output:
                    encoder = Encoder(output, size, rate, _X264)
                    written = [
                        replace(each, file=file) for clip in clips for each in self._append(encoder, clip)
                    ]
                    if not written:
                        raise _NothingToKeepError
                    encoder.finish()
                    output.set_chapters(list(map(_chapter, range(1, len(written) + 1), written)))
        except _NothingToKeepError:
            return []
        return written

    def _append(self, encoder: Encoder, clip: Clip) -> Iterator[Clip]:
        """The clip as far as it could be read, if at all."""
        offset, start, end = float(encoder.ticks * TICK), None, clip.start
        boxes_at = partial(_boxes_at, clip.hits if self._draws_boxes else ())
        try:
            with open_video(clip.video.path, program=metadata_of(clip.video).program) as video:
                for time, end in encoder.append(video, clip.start, clip.end, boxes_at):
                    start = time if start is None else start
                    done = self._done + min(end, clip.end) - clip.start
                    self._watcher.on_position(Position(clip.video.path, done, self._total))
                    if self._stop.is_set():
                        raise _NothingToKeepError
            if start is None:
                self._warn(f"{clip.video.path}: no pictures from {clip.start:.2f} s to {clip.end:.2f} s")
        except InputError as error:
            self._warn(str(error))
        self._done += clip.length
        if start is not None:
            yield replace(clip, start=start, end=end, offset=offset)


def _files_for(clips: Sequence[Clip], folder: Path) -> dict[Path, list[Clip]]:
    """Named after the video and the time."""
    files: dict[Path, list[Clip]] = {}
    names: set[str] = set()
    for clip in clips:
        stem = re.sub(r"[^\w-]+", "_", Path(clip.video.name).stem)[:_LONGEST_STEM]
        name = f"{stem}_{clock(clip.start).replace(':', '-')}"
        while name.casefold() in names:
            name = f"{name}_{clip.video.id}"
        names.add(name.casefold())
        files[folder / f"{name}.mp4"] = [clip]
    return files


def _size_for(clips: Sequence[Clip]) -> Size:
    """Of the largest source among those that lie the way most of the reel does, upright or wide."""
    sizes = [(metadata_of(clip.video).width, metadata_of(clip.video).height) for clip in clips]
    upright = sum(clip.length for clip, (width, height) in zip(clips, sizes, strict=True) if height > width)
    is_upright = upright > sum(clip.length for clip in clips) / 2
    return even_size(*max(sizes, key=lambda size: ((size[1] > size[0]) == is_upright, size[0] * size[1])))


def _boxes_at(hits: Sequence[Hit], time: float) -> list[Rectangle]:
    texts = (
        each for hit in hits if hit.start <= time + _ROUNDING < hit.end for each in (hit, *hit.alongside)
    )
    return [each.box_at(time) for each in texts if each.has_box and each.start <= time + _ROUNDING < each.end]


def _chapter(number: int, clip: Clip) -> "av.container.Chapter":
    title = one_line(f"{clip.hits[0].text} ({clip.video.name} {clock(clip.start)[:-4]})")
    start, end = round(clip.offset / TICK), round((clip.offset + clip.length) / TICK)
    return {"id": number, "start": start, "end": end, "time_base": TICK, "metadata": {"title": title}}

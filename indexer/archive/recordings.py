"""Opening a file for indexing, and scanning its pictures and its captions together."""

import math
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager

from indexer.captions.reader import CaptionReader
from indexer.decoding.captions.alone import CaptionsAlone
from indexer.decoding.video import Video, open_video
from indexer.errors import NoPicturesError
from indexer.scan.pipeline import Progress, scan
from indexer.settings import Settings

Recording = Video | CaptionsAlone

# Captions alone are read far faster than pictures, so they need fewer reports.
_REPORT_SECONDS = 10


@contextmanager
def open_recording(path: str, settings: Settings, threads: int | None) -> Iterator[Recording]:
    """A file without pictures is refused unless it has captions."""
    fast = settings.profile == "fast"
    with ExitStack() as stack:
        recording: Recording
        try:
            recording = stack.enter_context(
                open_video(
                    path, program=settings.program, fast=fast, threads=threads, captions=settings.captions
                )
            )
        except NoPicturesError as refusal:
            if not settings.captions:
                raise
            recording = CaptionsAlone(path, settings.program, str(refusal).removeprefix(f"{path}: "))
            if not _has_cues(recording, settings):
                raise
        yield recording


def scan_pictures(
    recording: Recording, start: float, settings: Settings, threads: int | None
) -> Generator[Progress, None, None]:
    """For a recording without pictures, reports that only tell the time."""
    if isinstance(recording, Video):
        with closing(recording.frames(start)) as frames:
            yield from scan(frames, settings, threads=threads)
        return
    end = recording.info.duration or 0.0
    for time in (*range(math.floor(start) + _REPORT_SECONDS, math.ceil(end), _REPORT_SECONDS), end):
        yield Progress(0, time, (), (), replay_from=time)


def _has_cues(recording: CaptionsAlone, settings: Settings) -> bool:
    with recording.captions() as feed:
        reports = CaptionReader(feed, recording.info.rate, settings).joined(
            scan_pictures(recording, 0, settings, 1)
        )
        return any(report.finished for report in reports)

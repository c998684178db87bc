"""A worker's part: scan from where a stretch begins, and send each report to be joined and stored."""

import time
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

from indexer.archive.jobs import Job
from indexer.archive.recordings import open_recording, scan_pictures
from indexer.outcomes import Outcome, Position, Status
from indexer.scan.pipeline import Progress


@dataclass(frozen=True, slots=True)
class Scanned(Position):
    report: Progress
    faults: tuple[str, ...]
    """What decoding has found wrong with the file so far."""
    wall_seconds: float
    """Since the worker took the stretch."""


def scan_stretch(job: Job, send: Callable[[Position], None], should_stop: Callable[[], bool]) -> Outcome:
    """`INDEXED` if the pictures ended, and `PAUSED` after a stop."""
    began, path = time.monotonic(), job.file.path
    with (
        open_recording(path, job.settings, job.threads) as video,
        closing(scan_pictures(video, job.stretch_start or 0.0, job.settings, job.threads)) as reports,
    ):
        for report in reports:
            faults, elapsed = tuple(video.warnings), time.monotonic() - began
            send(Scanned(path, report.time, video.info.duration, report, faults, elapsed))
            if should_stop():
                return Outcome(path, Status.PAUSED)
        return Outcome(path, Status.INDEXED, warnings=tuple(video.warnings))

"""Scanning a stretch of a video for its trace alone."""

import math
import threading
from contextlib import closing
from itertools import takewhile
from pathlib import Path

from indexer.decoding.video import open_video
from indexer.drafts import drafted
from indexer.errors import InputError, UsageError
from indexer.explain.page import page_of
from indexer.explain.recorder import Recorder
from indexer.outcomes import Position, Watcher
from indexer.scan.pipeline import scan
from indexer.settings import Settings
from storage.durations import seconds_in


def explain(
    path: str,
    folder: Path,
    settings: Settings,
    start: str | float | None,
    end: str | float | None,
    watcher: Watcher,
    stop: threading.Event,
) -> Path:
    """Returns the page. A scan that is stopped explains as much as it saw."""
    try:
        first, last = seconds_in(start or 0), math.inf if end is None else seconds_in(end)
    except ValueError as error:
        raise UsageError(str(error)) from None
    if last <= first:
        raise UsageError(f"the stretch to explain ends at {last:g} s, which is not after its start")
    trace, page = folder / "trace.jsonl", folder / "index.html"
    with open_video(path, program=settings.program, fast=settings.profile == "fast") as video:
        folder.mkdir(parents=True, exist_ok=True)
        with drafted(trace) as draft, draft.open("w", encoding="utf-8") as out:
            recorder = Recorder(out)
            with closing(video.frames(first)) as frames:
                stretch = takewhile(lambda frame: frame.time < last and not stop.is_set(), frames)
                with closing(scan(stretch, settings, trace=recorder)) as reports:
                    for report in reports:
                        watcher.on_position(Position(path, report.time, video.info.duration))
            if not recorder.pictures:
                raise InputError(f"{path}: it has no picture at or after {first:g} s")
    with drafted(page) as draft, trace.open(encoding="utf-8") as events:
        draft.write_text(page_of(Path(path).name, events, recorder), encoding="utf-8")
    return page

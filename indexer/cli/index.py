"""`framedex index`."""

import os
import time
import traceback
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from indexer.archive.paths import absolute
from indexer.cli.hints import hint_after_indexing
from indexer.cli.options import Db, Force, Json, takes_settings
from indexer.cli.output import note
from indexer.cli.reporting import reporting, summary
from indexer.cli.signals import Interruption
from indexer.errors import FAILURES, InputError, UsageError, describe
from indexer.imports import without_collection
from indexer.outcomes import Outcome, Status
from indexer.scan.cores import run_as_batch
from indexer.settings import Options


def _explaining(name: str, metavar: str, description: str) -> object:
    return typer.Option(name, metavar=metavar, help=description, rich_help_panel="Explaining")


@takes_settings
def index(
    videos: Annotated[
        list[str],
        typer.Argument(
            metavar="VIDEO...", help="Files or folders; or - for a pipe, or a udp, rtsp, srt or HLS address."
        ),
    ],
    options: Options,
    force: Force = False,
    workers: Annotated[
        int | None,
        typer.Option(
            "--workers",
            metavar="N",
            help="Stretches of a file at once. Default: by cores and memory.",
        ),
    ] = None,
    db: Db = None,
    as_json: Json = False,
    explain: Annotated[
        Path | None, _explaining("--explain", "DIR", "Write why each line is kept or dropped.")
    ] = None,
    start: Annotated[
        str | None, _explaining("--start", "TIME", "Explain from here, and index nothing.")
    ] = None,
    end: Annotated[str | None, _explaining("--end", "TIME", "Explain up to here, and index nothing.")] = None,
) -> None:
    """Find the text in videos, and add it to the index."""
    is_stretch = start is not None or end is not None
    if is_stretch and explain is None:
        raise UsageError("--start and --end choose the stretch to explain: add --explain DIR")
    if explain is not None:
        _explain(videos, explain, options, db, start, end)
        if is_stretch:
            return
    began = time.monotonic()
    run_as_batch()
    _load_libraries(options)

    from indexer.api import Index
    from indexer.decoding.live.address import Address, is_live

    streams = {video: Address.parse(video).name for video in videos if is_live(video)}
    files = [file for video in videos if video not in streams for file in _expanded(video)]
    with (
        Index(db) as opened,
        Interruption() as interruption,
        reporting(as_json) as watcher,
        ThreadPoolExecutor(len(streams) or 1) as threads,
    ):

        def add(video: str | Outcome) -> Outcome:
            if isinstance(video, Outcome):
                watcher.on_outcome(video)
                return video
            try:
                return opened.add(
                    video, options, force=force, workers=workers, watcher=watcher, stop=interruption.stop
                )
            except Exception as error:
                if not isinstance(error, FAILURES):
                    traceback.print_exc()  # A bug, which the other videos may not meet.
                elif not isinstance(error, InputError):
                    raise
                name = streams.get(video) or absolute(video)
                failure = Outcome(name, Status.FAILED, describe(error).removeprefix(f"{name}: "))
                watcher.on_outcome(failure)
                return failure

        # Streams do not wait their turn.
        recordings = [threads.submit(add, stream) for stream in streams]
        try:
            outcomes = [add(file) for file in files if not interruption.stop.is_set()]
            is_cut_short = len(outcomes) < len(files)
            outcomes += [recording.result() for recording in as_completed(recordings)]
        finally:
            interruption.stop.set()
    if len(files) + len(streams) > 1 and outcomes and not as_json:
        print(summary(outcomes, time.monotonic() - began))
    with Index(db) as opened:
        hint_after_indexing(opened, outcomes)
    # A signal is how a stream normally ends.
    if is_cut_short or any(outcome.status is Status.PAUSED for outcome in outcomes):
        raise typer.Exit(interruption.exit_code)
    if any(outcome.status is Status.FAILED for outcome in outcomes):
        raise typer.Exit(InputError.exit_code)


def _load_libraries(options: Options) -> None:
    """The models load on another core meanwhile."""
    with without_collection():
        from indexer.archive.warming import warm_up

        warm_up(options.on_defaults)
        import_module("indexer.archive.indexing")


def _explain(
    videos: list[str], folder: Path, options: Options, db: str | None, start: str | None, end: str | None
) -> None:
    from indexer.api import Index

    if len(videos) > 1:
        raise UsageError("--explain takes one video")
    with Index(db) as opened, Interruption() as interruption, reporting(as_json=False) as watcher:
        page = opened.explain(
            videos[0], folder, options, start=start, end=end, watcher=watcher, stop=interruption.stop
        )
    note(f"explained in {page}")
    if interruption.stop.is_set():
        raise typer.Exit(interruption.exit_code)


def _expanded(name: str) -> list[str | Outcome]:
    """A file; or a folder's recordings, and a failure for each part of it that cannot be listed."""
    from indexer.archive.walk import Walk

    if not os.path.isdir(name):  # noqa: PTH112 (Path takes an empty name for the current folder)
        return [name]
    walk, folder = Walk(), absolute(name)
    found: list[str | Outcome] = [file.path for file in walk.files(folder)]
    found += [Outcome(error.filename or folder, Status.FAILED, error.strerror) for error in walk.errors]
    return found or [Outcome(folder, Status.FAILED, "a folder with no videos in it")]

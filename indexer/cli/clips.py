"""`framedex clips`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from indexer.cli.options import Db, Json, option_group
from indexer.cli.output import clock, console, count, note, print_json, printable, warn
from indexer.cli.search import QueryWords, exit_without_match, search_options, with_query
from indexer.cli.signals import Interruption
from indexer.outcomes import Position, Watcher
from storage.search.request import Search

if TYPE_CHECKING:
    from rich.progress import Progress


class _Bar(Watcher):
    """Where stderr is no terminal, a line for each tenth takes its place."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._task = progress.add_task("Cutting", total=None)
        self._tenths = 0

    def on_position(self, position: Position) -> None:
        self._progress.update(self._task, completed=position.time, total=position.duration)
        tenths = int(10 * position.time / (position.duration or 1))
        if self._progress.disable and tenths > self._tenths:
            self._tenths = tenths
            note(f"cut {tenths}0% of {clock(position.duration or 0)}")

    def on_notice(self, text: str) -> None:
        warn(text)


@option_group("filters", search_options)
def clips(
    filters: Search,
    output: Annotated[
        str,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="An MP4, MOV or MKV file, or a folder/ for a file per clip.",
        ),
    ],
    query: QueryWords = None,
    pad: Annotated[str, typer.Option("--pad", metavar="TIME", help="Added before and after each hit.")] = "2",
    boxes: Annotated[bool, typer.Option("--boxes", help="Draw a box around each hit.")] = False,
    order: Annotated[
        str, typer.Option("--order", metavar="ORDER", help="time (oldest first), newest or relevance.")
    ] = "time",
    limit: Annotated[int, typer.Option("--limit", metavar="N", help="Hits to cut; 0 for all.")] = 0,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Cut the hits out of their videos, as one reel or as a file each."""
    from rich.progress import Progress

    from indexer.api import Index

    wanted = replace(with_query(filters, query), order=order, limit=limit or None)
    errors = console(stderr=True)
    progress = Progress(console=errors, transient=True, redirect_stdout=False, disable=not errors.is_terminal)
    with Index(db) as index, Interruption() as interruption, progress:
        written = index.clips(
            output, wanted, pad=pad, boxes=boxes, watcher=_Bar(progress), stop=interruption.stop
        )
    if not written and not interruption.exit_code:
        exit_without_match()
    if as_json:
        for clip in written:
            print_json(clip.to_json())
    else:
        for file in dict.fromkeys(clip.file for clip in written):
            print(printable(file))
    length = clock(sum(clip.length for clip in written), 1)
    note(f"{'stopped; ' * bool(interruption.exit_code)}wrote {count(len(written), 'clip')}, {length} in all")
    raise typer.Exit(interruption.exit_code)

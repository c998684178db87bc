"""`framedex videos` and `framedex remove`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from indexer.archive.paths import absolute
from indexer.cli.options import Db, Json
from indexer.cli.output import clock, complain, console, count, note, print_json, printable
from indexer.errors import InputError
from indexer.names import video_called
from storage.videos import DateSource, State, Video

if TYPE_CHECKING:
    from indexer.api import Index

_MISSING = "missing"
_STYLES = {State.DONE: "green", State.FAILED: "red", State.INDEXING: "cyan", _MISSING: "yellow"}


def videos(
    pattern: Annotated[
        str | None, typer.Argument(metavar="[GLOB]", help="A video's name, path or folder.")
    ] = None,
    state: Annotated[
        str | None,
        typer.Option("--state", metavar="STATE", help=f"Only these: {', '.join(State)} or missing."),
    ] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """List the videos in the index, and the state of each."""
    from indexer.api import Index

    with Index(db) as index:
        if state == _MISSING:
            listed = [video for video in index.videos(pattern) if video.is_missing]
        else:
            listed = index.videos(pattern, state=state)
    if as_json:
        for video in listed:
            print_json(video.to_json())
    elif listed:
        _print_table(listed)
    else:
        note("no such video" if pattern or state else "the index is empty")


def remove(
    names: Annotated[
        list[str],
        typer.Argument(metavar="VIDEO...", help="Paths, file names, or ids from `framedex videos`."),
    ],
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Take videos and their text out of the index. The files stay."""
    from indexer.api import Index

    exit_code = 0
    with Index(db) as index:
        for name in names:
            try:
                video = _named(index, name)
            except InputError as error:
                complain(error)
                exit_code = error.exit_code
                continue
            index.remove(video)
            if as_json:
                print_json({"video": video.path, "id": video.id, "sightings": video.sightings})
            else:
                print(printable(f"removed {video.path}: {count(video.sightings, 'sighting')}"))
    raise typer.Exit(exit_code)


def _named(index: Index, name: str) -> Video:
    by_id = index.video(int(name)) if name.isdecimal() and len(name) < 20 else None
    # With its folder, the name stands for this one path and for no other video.
    video = index.video(absolute(name)) or by_id or video_called(name, index.videos(name))
    if video is None:
        raise InputError(f"{name}: not in the index; `framedex videos` lists what is")
    return video


def _print_table(listed: Sequence[Video]) -> None:
    from rich.table import Table
    from rich.text import Text

    table = Table(box=None, pad_edge=False, header_style="dim")
    table.add_column("Id", justify="right", no_wrap=True)
    table.add_column("State", no_wrap=True)
    table.add_column("Date (UTC)", no_wrap=True)
    table.add_column("Length", justify="right", no_wrap=True)
    table.add_column("Sightings", justify="right", no_wrap=True)
    table.add_column("Video", overflow="fold")
    for video in listed:
        state = _MISSING if video.is_missing else video.state
        length = (video.metadata and video.metadata.duration) or video.position
        name = Text(printable(video.path))
        for remark in _remarks(video):
            name.append(f"\n{printable(remark)}", "dim")
        shown = Text(str(state), _STYLES.get(state, ""))
        table.add_row(
            str(video.id), shown, _date(video), clock(length) if length else "", f"{video.sightings:,}", name
        )
    console().print(table)


def _date(video: Video) -> str:
    if video.date is None or video.date_source is None:
        return ""
    has_time = video.date_source is not DateSource.NAME or (video.metadata and video.metadata.recorded_at)
    moment = f"{video.date:%Y-%m-%d %H:%M}" if has_time else f"{video.date:%Y-%m-%d}"
    return f"{moment} ({video.date_source.replace('_', ' ')})"


def _remarks(video: Video) -> list[str]:
    if video.state is State.FAILED:
        return [f"{video.error} ({count(video.attempts, 'attempt')})"]
    if video.state is not State.DONE and video.position and not video.indexed_at:
        return [f"indexed up to {clock(video.position)}"]
    return list(video.warnings)

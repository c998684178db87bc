"""`framedex export`."""

from __future__ import annotations

import os
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from indexer.cli.options import Db, option_group
from indexer.cli.output import count, note
from indexer.cli.search import exit_without_match, search_options
from indexer.errors import InputError, UsageError
from storage.search.request import Search

if TYPE_CHECKING:
    from storage.store import Store


@option_group("filters", search_options)
def export(
    filters: Search,
    videos: Annotated[
        list[str] | None,
        typer.Argument(metavar="[VIDEO]...", help="Paths, names, folders or globs. Default: every video."),
    ] = None,
    format_name: Annotated[
        str | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            help="jsonl, csv, srt, vtt, edl, html, rekognition or google. Default: by --output, else jsonl.",
        ),
    ] = None,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="PATH", help="A file, or a folder/ for a file per video."),
    ] = None,
    query: Annotated[
        str, typer.Option("--query", "-q", metavar="QUERY", help="Only the hits of this search.")
    ] = "",
    order: Annotated[
        str, typer.Option("--order", metavar="ORDER", help="time (oldest first), newest or relevance.")
    ] = "time",
    limit: Annotated[int, typer.Option("--limit", metavar="N", help="Hits to export; 0 for all.")] = 0,
    db: Db = None,
) -> None:
    """Write the text of videos, or a search's hits, as subtitles, a table, an edit list or JSON."""
    from indexer.exports.files import export_file, export_folder
    from indexer.exports.formats import export_hits, search_for
    from storage.store import Store

    output = None if output == "-" else output
    is_folder = bool(output and (output.endswith(("/", os.sep)) or Path(output).is_dir()))
    format_name = _chosen_format(format_name, None if is_folder else output)
    with Store(db) as store:
        patterns = [_pattern(store, video) for video in videos or ()] + list(filters.video or ())
        search = replace(filters, query=query, video=patterns, order=order, limit=limit or None)
        _check_hits(store, search_for(format_name, search))
        if output and is_folder:
            files = export_folder(store, search, format_name, Path(output))
            note(f"wrote {count(len(files), 'file')} in {output}")
        elif output:
            export_file(store, search, format_name, Path(output))
        else:
            sys.stdout.buffer.writelines(piece.encode() for piece in export_hits(store, search, format_name))
        if not is_folder:
            _note_other_tracks(store, search, format_name)


def _chosen_format(name: str | None, file: str | None) -> str:
    from indexer.exports.formats import FORMATS, format_named

    if name:
        format_named(name)
        return name
    for each, known in FORMATS.items():
        if (file or ".jsonl").lower().endswith(known.suffix):
            return each
    raise UsageError(f"{file}: its name does not tell the format; add --format, one of {', '.join(FORMATS)}")


def _pattern(store: Store, video: str) -> str:
    """A file that is in the index stands for itself, and not for others of the same name."""
    for path in (os.path.abspath(video), os.path.realpath(video)):  # noqa: PTH100
        if store.videos(path, limit=1):
            return path
    if not store.videos(video, limit=1):
        raise InputError(f"{video}: not in the index; `framedex videos` lists what is, and --query searches")
    return video


def _check_hits(store: Store, search: Search) -> None:
    """A video without text makes an empty file, but a search without hits ends as it does in `search`."""
    if (search.query or search.jersey is not None) and not store.search(replace(search, limit=1)):
        exit_without_match()
    if search.limit and list(store.stream(replace(search, offset=search.limit, limit=1))):
        note(f"--limit cut the export at {count(search.limit, 'hit')}")


def _note_other_tracks(store: Store, search: Search, format_name: str) -> None:
    from indexer.exports.formats import asks_for_captions, format_named
    from storage.tracks import track_order

    if format_named(format_name).is_subtitles and asks_for_captions(search):
        tracks = sorted({hit.track for hit in store.stream(search) if hit.track}, key=track_order)
        if tracks[1:]:
            note(f"wrote the track {tracks[0]}; --track picks another: {', '.join(tracks[1:])}")

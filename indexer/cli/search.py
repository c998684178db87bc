"""`framedex search`."""

from __future__ import annotations

import re
import sys
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand

from indexer.archive.paths import absolute
from indexer.cli.hints import hint_after_no_match
from indexer.cli.options import Db, Json, option_group
from indexer.cli.output import clock, complain, console, count, note, print_json, printable
from indexer.errors import InputError, UsageError
from storage.colours import COLOURS
from storage.records import Kind
from storage.search.request import DEFAULT_LIMIT, Search

if TYPE_CHECKING:
    from rich.text import Text

    from storage.hits import Hit, Results

_NO_MATCH = 1
# In characters of up to four bytes, this leaves a file's name under its 255.
_LONGEST_STEM = 50

QueryWords = Annotated[
    list[str] | None,
    typer.Argument(metavar="[QUERY]", help='Words, "phrases", prefix*, AND, OR and -exclusion.'),
]


def _filter(*names: str, metavar: str, help: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, rich_help_panel="Filters")


def search_options(
    jersey: Annotated[
        str | None, _filter("--jersey", metavar="[N]", help="Shirts with this number, or with any.")
    ] = None,
    kind: Annotated[list[str] | None, _filter("--kind", metavar="KIND", help=f"{', '.join(Kind)}.")] = None,
    track: Annotated[
        str | None, _filter("--track", metavar="NAME", help="Captions of this track or language.")
    ] = None,
    video: Annotated[
        list[str] | None,
        _filter("--video", metavar="GLOB", help="A video's name or part of it, path or folder."),
    ] = None,
    since: Annotated[str | None, _filter("--since", metavar="DATE", help="Recorded then or later.")] = None,
    until: Annotated[str | None, _filter("--until", metavar="DATE", help="Recorded then or earlier.")] = None,
    start: Annotated[
        str | None, _filter("--start", metavar="TIME", help="From this time in the video.")
    ] = None,
    end: Annotated[str | None, _filter("--end", metavar="TIME", help="Up to this time in the video.")] = None,
    region: Annotated[
        str | None,
        _filter("--region", metavar="REGION", help="top, bottom, left, right or x,y,width,height."),
    ] = None,
    colour: Annotated[
        str | None,
        _filter("--colour", "--color", metavar="NAME", help=f"Of the text or shirt: {', '.join(COLOURS)}."),
    ] = None,
    min_confidence: Annotated[
        float | None, _filter("--min-confidence", metavar="N", help="From 0 to 1.")
    ] = None,
    with_text: Annotated[
        str | None, _filter("--with", metavar="TEXT", help="Only while this is on screen too.")
    ] = None,
    fuzzy: Annotated[bool, typer.Option("--fuzzy", help="Tolerate OCR's slips and your own.")] = False,
) -> Search:
    """The filters of every command that searches. The command needs `cls=SearchCommand`."""
    return Search(
        jersey=jersey,
        kind=[each.strip() for kinds in kind or () for each in kinds.split(",")],
        video=[absolute(each) if each.split("/")[0] in (".", "..") else each for each in video or ()],
        track=track,
        since=since,
        until=until,
        start=start,
        end=end,
        region=region,
        colour=colour,
        min_confidence=min_confidence,
        with_text=with_text,
        fuzzy=fuzzy,
    )


def with_query(filters: Search, words: list[str] | None) -> Search:
    wanted = replace(filters, query=" ".join(words or ()))
    if wanted.is_blank:
        raise UsageError("say what to search for: a query, --jersey or another filter")
    return wanted


def exit_without_match() -> NoReturn:
    note("no match")
    raise typer.Exit(_NO_MATCH)


class SearchCommand(TyperCommand):
    """Takes what Typer cannot declare: `--jersey` without its number, and `-word` as part of the query."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options = {name for parameter in self.get_params(ctx) for name in parameter.opts}
        spelt_out = []
        for argument, following in pairwise([*args, "--"]):
            if argument == "--jersey" and following.startswith("-"):
                spelt_out.append("--jersey=")
            elif re.match(r"-[^-]", argument) and argument not in options:
                spelt_out.append(f" {argument}")
            else:
                spelt_out.append(argument)
        return super().parse_args(ctx, spelt_out)


@option_group("filters", search_options)
def search(
    filters: Search,
    query: QueryWords = None,
    order: Annotated[
        str, typer.Option("--order", metavar="ORDER", help="relevance, time (oldest first) or newest.")
    ] = "relevance",
    limit: Annotated[
        int, typer.Option("--limit", metavar="N", help="Hits to list; 0 for all.")
    ] = DEFAULT_LIMIT,
    offset: Annotated[
        int, typer.Option("--offset", metavar="N", help="Hits to skip, for the next page.")
    ] = 0,
    frames: Annotated[
        Path | None,
        typer.Option("--frames", metavar="DIR", help="Save each hit's frame, with its box drawn."),
    ] = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Find text or jersey numbers in the indexed videos."""
    from indexer.api import Index

    wanted = replace(with_query(filters, query), order=order, limit=limit or None, offset=offset)
    with Index(db) as index:
        results = index.search(wanted)
        if not results:
            note(_no_match(results, wanted))
            hint_after_no_match(index, wanted)
            raise typer.Exit(_NO_MATCH)
    saved = _save_frames(results.hits, frames) if frames else []
    if as_json:
        for hit, frame in zip_longest(results, saved):
            print_json(hit.to_json() | ({"frame": frame} if frames else {}))
    else:
        _print_table(results.hits)
    sys.stdout.flush()
    if results.has_more:
        more = f"go on with --offset {offset + limit}, or list all with --limit 0"
        note(f"--limit cut the list at {count(limit, 'hit')}: {more}")
    if frames:
        note(f"saved {count(len(saved) - saved.count(None), 'frame')} in {frames}")
    if None in saved:
        raise typer.Exit(InputError.exit_code)


def _save_frames(hits: Sequence[Hit], folder: Path) -> list[Path | None]:
    """A video that is offline is named once, and stops no other."""
    from indexer.exports.snapshot import save_frame

    folder.mkdir(parents=True, exist_ok=True)
    saved: list[Path | None] = []
    causes = set()
    for hit in hits:
        stem = re.sub(r"[^\w-]+", "_", Path(hit.video.name).stem)[:_LONGEST_STEM]
        file = folder / f"{stem}_{clock(hit.best_time, 2).replace(':', '-')}_{hit.id}.jpg"
        try:
            save_frame(hit, file, None)
            saved.append(file)
        except InputError as error:
            saved.append(None)
            if str(error) not in causes:
                causes.add(str(error))
                complain(error)
    return saved


def _no_match(results: Results, wanted: Search) -> str:
    if wanted.offset:
        return f"no match after the first {wanted.offset}"
    if results.suggestions:
        return f"no match; did you mean: {', '.join(results.suggestions)}"
    return "no match" + ("; --fuzzy tolerates misread letters" if wanted.query and not wanted.fuzzy else "")


def _print_table(hits: Sequence[Hit]) -> None:
    from rich.table import Table

    paths = {hit.video.path: hit.video.name for hit in hits}
    names = paths if len(set(paths.values())) == len(paths) else {path: path for path in paths}
    has_clock = any(hit.video.is_live for hit in hits)
    table = Table(box=None, pad_edge=False, header_style="dim")
    table.add_column("Video", style="cyan", overflow="fold")
    for heading in ["Start", "End", *["Seen (UTC)"] * has_clock, "Kind"]:
        table.add_column(heading, no_wrap=True)
    table.add_column("Text", overflow="fold")
    table.add_column("Id", style="dim", justify="right", no_wrap=True)
    for hit in hits:
        seen = [f"{hit.seen_at:%Y-%m-%d %H:%M:%S}" if hit.seen_at else ""] * has_clock
        kind = f"{hit.colour} jersey" if hit.kind == Kind.JERSEY and hit.colour else hit.kind.value
        times = clock(hit.start, 2), "on screen" if hit.is_provisional else clock(hit.end, 2)
        table.add_row(printable(names[hit.video.path]), *times, *seen, kind, highlighted(hit), str(hit.id))
    console().print(table)


def highlighted(hit: Hit) -> Text:
    from rich.text import Text

    text = Text(printable(hit.text))
    for start, end in hit.spans:
        text.stylize("bold black on yellow", start, end)
    if hit.ticks:
        text.append(f"  runs to {printable(hit.ticks[-1].text)}", "dim")
    if hit.track:
        text.append(f"  {printable(', '.join(filter(None, (hit.track, hit.language))))}", "dim")
    if hit.alongside:
        text.append(f"  with {printable(hit.alongside[0].text)}", "dim")
    return text

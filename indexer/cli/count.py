"""`framedex count`."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING, Annotated

import typer

from indexer.cli.options import Db, Json, option_group
from indexer.cli.output import clock, console, print_json, printable
from indexer.cli.search import exit_without_match, search_options
from indexer.errors import UsageError
from storage.search.request import Search

if TYPE_CHECKING:
    from storage.search.counting import Count

_BAR_COLUMNS = 24
_BAR_STYLES = "cyan", "yellow", "magenta", "green"
_EIGHTHS = " ▏▎▍▌▋▊▉"


@option_group("filters", search_options)
def count(
    filters: Search,
    queries: Annotated[
        list[str] | None,
        typer.Argument(metavar="[QUERY]...", help="Each is counted by itself: quote one of several words."),
    ] = None,
    by: Annotated[
        str,
        typer.Option(
            "--by", metavar="GROUP", help="hour, day, week, month, video, folder, kind, jersey or total."
        ),
    ] = "day",
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Count hits and their seconds on screen, by period, video, folder, kind or jersey."""
    from indexer.api import Index

    if as_csv and as_json:
        raise UsageError("choose one of --csv and --json")
    searches = [replace(filters, query=query) for query in _with_exclusions(queries or [""])]
    with Index(db) as index:
        counts = index.count(*searches, by=[by] if as_csv or as_json else [by, "total"])
    if not any(each.hits for each in counts):
        exit_without_match()
    if as_json:
        for each in counts:
            print_json(each.to_json())
    elif as_csv:
        sys.stdout.buffer.writelines(line.encode() for line in _as_csv(counts))
    else:
        _print_table(counts)


def _with_exclusions(arguments: Sequence[str]) -> list[str]:
    """`storm -warning` is one query, as it is for `search`."""
    queries: list[str] = []
    for argument in arguments:
        if queries and argument.startswith(" -"):
            queries[-1] += argument
        else:
            queries.append(argument.strip())
    return queries


def _as_csv(counts: Sequence[Count]) -> Iterator[str]:
    from indexer.exports.spreadsheet import BYTE_ORDER_MARK, as_text, csv_line
    from storage.search.counting import PERIODS

    yield BYTE_ORDER_MARK + csv_line(["query", counts[0].by, "hits", "seconds"])
    for each in counts:
        # A spreadsheet should take a period for the date that it is.
        group = each.group if each.by in PERIODS else as_text(each.group)
        yield csv_line([as_text(each.query), group, each.hits, f"{each.seconds:.3f}"])


def _print_table(counts: Sequence[Count]) -> None:
    from rich.table import Table
    from rich.text import Text

    out, by = console(), counts[0].by
    rows = [list(row) for _, row in groupby(counts, key=lambda each: (each.by, each.group))]
    longest = max(each.seconds for each in counts if each.by == by) or 1
    columns = max(_BAR_COLUMNS // len(rows[0]), 6)
    table = Table(box=None, pad_edge=False, header_style="dim")
    table.add_column(by.capitalize() + (" (UTC)" if by in ("hour", "day") else ""), overflow="fold")
    for at, each in enumerate(rows[0]):
        style = _BAR_STYLES[at % len(_BAR_STYLES)]
        table.add_column("Hits", justify="right", no_wrap=True)
        table.add_column("On screen", justify="right", no_wrap=True)
        table.add_column(Text(printable(each.query), f"not dim {style}"), style=style, overflow="fold")
    for row in rows:
        is_total = row[0].by == "total"
        cells = ["Total" if is_total else printable(row[0].group)]
        for each in row:
            bar = "" if is_total else _bar(each.seconds / longest * columns, out.options.ascii_only)
            cells += [f"{each.hits:,}", clock(each.seconds, 1), bar]
        table.add_row(*cells, style="bold" if is_total else None)
    out.print(table)


def _bar(length: float, is_ascii: bool) -> str:
    if not length:
        return ""
    whole, eighths = divmod(max(round(length * 8), 1), 8)
    return "#" * max(whole, 1) if is_ascii else ("█" * whole + _EIGHTHS[eighths]).rstrip()

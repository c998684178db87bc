"""`framedex watch`."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

import typer

from indexer.cli.options import Db, Json, option_group
from indexer.cli.output import clock, console, note, print_json, printable, warn
from indexer.cli.search import QueryWords, highlighted, search_options, with_query
from indexer.cli.signals import Interruption
from indexer.outcomes import Watcher
from storage.search.request import Search

if TYPE_CHECKING:
    from storage.hits import Hit


class _Outages(Watcher):
    def on_notice(self, text: str) -> None:
        warn(text)


@option_group("filters", search_options)
def watch(filters: Search, query: QueryWords = None, db: Db = None, as_json: Json = False) -> None:
    """Print each new hit as it is stored, until Ctrl-C."""
    from indexer.api import Index

    wanted = with_query(filters, query)
    with Index(db) as index, Interruption() as interruption:
        hits = index.watch(wanted, watcher=_Outages(), stop=interruption.stop)
        note("watching for new hits; Ctrl-C stops")
        for hit in hits:
            if as_json:
                print_json(hit.to_json())
            else:
                _print_line(hit)
            sys.stdout.flush()
    raise typer.Exit(interruption.exit_code)


def _print_line(hit: Hit) -> None:
    from rich.text import Text

    when = f"{hit.seen_at:%Y-%m-%d %H:%M:%S} UTC" if hit.seen_at else None
    facts = filter(None, [clock(hit.start, 2), when, hit.kind.value])
    name = printable(hit.video.path), "cyan"
    line = Text.assemble(name, f"  {'  '.join(facts)}  ", highlighted(hit), (f"  {hit.id}", "dim"))
    console().print(line, soft_wrap=True)

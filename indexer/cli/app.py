"""The list of commands, and the one place where a failure becomes a line and an exit code."""

import functools
import logging
import os
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from indexer.cli.clips import clips
from indexer.cli.count import count
from indexer.cli.demo import demo
from indexer.cli.export import export
from indexer.cli.frame import frame
from indexer.cli.index import index
from indexer.cli.ingest import ingest
from indexer.cli.output import complain, warn
from indexer.cli.search import SearchCommand, search
from indexer.cli.serve import serve
from indexer.cli.stills import binarize, read
from indexer.cli.videos import remove, videos
from indexer.cli.watch import watch
from indexer.errors import FAILURES, FramedexError, describe

# As a shell reports a process that SIGPIPE ended.
_READER_LEFT = 141

app = typer.Typer(
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warn(record.getMessage())


logging.getLogger("framedex").addHandler(_Warnings(logging.WARNING))


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit code."""
    try:
        return app(list(arguments) or ["--help"], prog_name="framedex", standalone_mode=False) or 0
    except typer.TyperException as error:
        complain(error.format_message())
        return error.exit_code


def _reporting(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def reporting(**options: object) -> None:
        try:
            try:
                command(**options)
            finally:
                _flush()
        except BrokenPipeError:
            raise typer.Exit(_READER_LEFT) from None
        except FAILURES as error:
            complain(describe(error))
            raise typer.Exit(getattr(error, "exit_code", FramedexError.exit_code)) from None

    return reporting


def _flush() -> None:
    try:
        sys.stdout.flush()
    except OSError:
        # Python flushes again at exit, and would report the failure a second time.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _print_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"framedex {version('framedex')}")
        raise typer.Exit


@app.callback()
def _framedex(
    version: Annotated[
        bool, typer.Option("--version", help="Print the version.", callback=_print_version, is_eager=True)
    ] = False,
) -> None:
    """Make the text in video searchable: captions, tickers, signs and jersey numbers."""


_SEARCHING = search, count, clips, watch, export
for _command in index, ingest, *_SEARCHING, serve, videos, remove, frame, read, binarize, demo:
    app.command(cls=SearchCommand if _command in _SEARCHING else None)(_reporting(_command))

"""The list of commands, and the one place where a failure becomes a line and an exit code."""

import functools
import logging
import os
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib import import_module
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from indexer.cli.output import complain, warn
from indexer.errors import FAILURES, FramedexError, describe

# As a shell reports a process that SIGPIPE ended.
_READER_LEFT = 141

# Each command, and the module of this package that has a function of its name.
_MODULES = {
    "index": "index",
    "ingest": "ingest",
    "search": "search",
    "count": "count",
    "clips": "clips",
    "watch": "watch",
    "export": "export",
    "serve": "serve",
    "videos": "videos",
    "remove": "videos",
    "frame": "frame",
    "read": "stills",
    "binarize": "stills",
    "demo": "demo",
}
_SEARCHING = "search", "count", "clips", "watch", "export"


class _Commands(Mapping[str, Any]):
    """A command is imported and built when it is asked for, so that it does not wait for all the others."""

    def __getitem__(self, name: str) -> Any:
        function = getattr(import_module(f"indexer.cli.{_MODULES[name]}"), name)
        single = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
        if name in _SEARCHING:
            from indexer.cli.search import SearchCommand

            single.command(cls=SearchCommand)(_reporting(function))
        else:
            single.command()(_reporting(function))
        return typer.main.get_command(single)

    def __iter__(self) -> Iterator[str]:
        return iter(_MODULES)

    def __len__(self) -> int:
        return len(_MODULES)


class _Group(TyperGroup):
    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings | {"commands": _Commands()})


app = typer.Typer(
    cls=_Group,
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

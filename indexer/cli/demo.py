"""`framedex demo`."""

import re
import shlex
import shutil
import sys
import sysconfig
from pathlib import Path
from typing import Annotated

import typer

from indexer.cli.output import console, note, printable
from indexer.errors import UsageError

_SAMPLE_NAME = "framedex-demo.mp4"
_REEL_NAME = "framedex-reel.mp4"
_SAMPLE_SEARCHES = (
    ("A caption, with the times at which it comes and goes", ["mountain railway"]),
    ("A caption in Russian, whose script was recognized with no option", ["дорога"]),
    ("An item of the ticker, whole", ["lighthouse"]),
    ("A number on a moving shirt", ["--jersey", "23"]),
)


def demo(
    context: typer.Context,
    video: Annotated[
        str | None, typer.Argument(metavar="[VIDEO]", help="Your own video, in place of the sample.")
    ] = None,
    folder: Annotated[
        Path, typer.Option("--folder", metavar="DIR", help="Where the sample and its index go.")
    ] = Path("demo"),
    db: Annotated[
        Path | None, typer.Option("--db", metavar="FILE", help="Default: framedex.db in that folder.")
    ] = None,
) -> None:
    """Generate a short broadcast, index it, search it and cut a reel from it."""
    from indexer.decoding.live.address import is_live

    if video and is_live(video):
        raise UsageError("the demo takes a file: give a live source to `framedex index`")
    if not (video and db):
        folder.mkdir(parents=True, exist_ok=True)
    db = db or folder / "framedex.db"
    in_db = ["--db", _as_argument(db)]
    path = _as_argument(Path(video) if video else _sample(folder))
    _show(context, "Index the video", ["index", path, *in_db])
    searches = _searches_of(path, db) if video else _SAMPLE_SEARCHES
    if not searches:
        note("no text was found in this video: `framedex demo` alone shows a sample that has some")
        return
    for title, query in searches:
        _show(context, title, ["search", *query, *in_db])
    if not video:
        reel = ["--jersey", "23", "--pad", "0", "--boxes", "-o", _as_argument(folder / _REEL_NAME)]
        _show(context, "A reel of that player", ["clips", *reel, *in_db])
    console().print("\nTry next", style="bold")
    for arguments, purpose in (
        (["serve", *in_db], "search and play in the browser"),
        (["export", "--format", "csv", *in_db], "list all that was found"),
        (["index", "--help"], "learn how to index your own videos"),
    ):
        print(f"  {_command_line(arguments)}  # {purpose}")


def _sample(folder: Path) -> Path:
    from indexer.sample import write_sample

    path = folder / _SAMPLE_NAME
    if not path.exists():
        note(f"generating {path}")
        # An interrupted run must not leave half a sample for the next to take.
        unfinished = path.with_suffix(".part.mp4")
        try:
            write_sample(unfinished, with_russian=True)
            unfinished.replace(path)
        finally:
            unfinished.unlink(missing_ok=True)
    return path


def _searches_of(video: str, db: Path) -> tuple[tuple[str, list[str]], ...]:
    """For the longest word of the clearest line, if the video has one."""
    from indexer.api import Index

    with Index(db) as index:
        indexed = index.video(video)
        words = (
            (hit.confidence**8 * min(len(hit.text), 30), max(found, key=len))
            for hit in (index.sightings(video_id=indexed.id) if indexed else ())
            if (found := re.findall(r"[^\W_]+", hit.text))
        )
        best = max(words, default=None)
    return (("A word that was found", [best[1].lower(), "--limit", "10"]),) if best else ()


def _show(context: typer.Context, title: str, arguments: list[str]) -> None:
    """Print a command as the user would type it, and run it."""
    out = console()
    out.print(f"\n{title}", style="bold")
    out.print(f"$ {_command_line(arguments)}", style="green", soft_wrap=True)
    if exit_code := context.find_root().command.main(arguments, "framedex", standalone_mode=False):
        raise typer.Exit(exit_code)


def _command_line(arguments: list[str]) -> str:
    return printable(shlex.join([*_program(), *arguments]))


def _program() -> list[str]:
    """What starts this installation from the user's shell, in which its environment need not be active."""
    script = shutil.which("framedex", path=sysconfig.get_path("scripts"))
    if not script:
        return [sys.executable, "-m", "framedex"]
    if (on_path := shutil.which("framedex")) and Path(on_path).samefile(script):
        return ["framedex"]
    if Path.cwd() in Path(script).parent.parents:
        return [_as_argument(Path(script).relative_to(Path.cwd()))]
    return [script]


def _as_argument(path: Path) -> str:
    return f"./{path}" if str(path).startswith("-") else str(path)

"""`framedex frame`."""

from typing import Annotated

import typer

from indexer.cli.options import Db
from indexer.cli.output import printable
from indexer.durations import parse_seconds


def frame(
    sighting_id: Annotated[int, typer.Argument(metavar="ID", help="A hit's id, from `framedex search`.")],
    out: Annotated[
        str | None,
        typer.Argument(metavar="[OUT]", help="A PNG, JPEG, WebP or TIFF file. Default: frame-ID.png."),
    ] = None,
    at: Annotated[
        str | None,
        typer.Option("--at", metavar="TIME", help="A moment of the hit. Default: when it is seen best."),
    ] = None,
    db: Db = None,
) -> None:
    """Save a hit's full frame, with its box drawn."""
    from indexer.api import Index

    out = out or f"frame-{sighting_id}.png"
    with Index(db) as index:
        index.save_frame(sighting_id, out, at=None if at is None else parse_seconds(at))
    print(printable(out))

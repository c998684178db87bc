"""The commands for still pictures: `read` and `binarize`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from indexer.cli import options
from indexer.cli.output import complain, print_json, printable, warn
from indexer.errors import InputError, UsageError
from indexer.settings import Settings

_ExplainTo = Annotated[
    Path | None, typer.Option("--explain", metavar="DIR", help="Write a picture of every stage into DIR.")
]


def read(
    images: Annotated[
        list[str], typer.Argument(metavar="IMAGE...", help="PNG, JPEG, TIFF, WebP, GIF or BMP files.")
    ],
    detector: options.Detector = "neural",
    binarizer: options.Binarizer = "auto",
    ocr: options.Ocr = "neural",
    lang: options.Lang = None,
    models: options.Models = None,
    templates: options.Templates = None,
    device: options.Device = "cpu",
    as_json: options.Json = False,
    explain: _ExplainTo = None,
) -> None:
    """Print the text in still pictures, a line at a time."""
    settings = Settings(
        detector=detector,
        binarizer=binarizer,
        ocr=ocr,
        lang=lang,
        models=models,
        templates=templates,
        device=device,
    )
    has_failed = False
    for image, folder in zip(images, _stage_folders(explain, images), strict=True):
        try:
            _print_text(image, settings, folder, as_json=as_json, is_named=len(images) > 1)
        except InputError as error:
            complain(error)
            has_failed = True
    if has_failed:
        raise typer.Exit(InputError.exit_code)


def binarize(
    image: Annotated[str, typer.Argument(metavar="IMAGE", help="A page, or one line of text.")],
    out: Annotated[Path, typer.Argument(metavar="OUT", help="The picture to write, such as out.png.")],
    method: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="auto, valley, colour, global, ydh, nonlinear-adaptive, integrated-function, "
            "local-contrast, logical-level or mask-subtraction.",
        ),
    ] = "auto",
    page: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The page of a TIFF. Default: 1.")
    ] = None,
    explain: _ExplainTo = None,
) -> None:
    """Write the text of a picture as black on white."""
    from detection.stills import SUFFIXES, save_still
    from indexer.scan.stills import binarize_image, count_pages

    if out.suffix.lower() not in SUFFIXES:
        raise UsageError(f"{out}: the name must end in one of {', '.join(SUFFIXES)}")
    if out.exists() and Path(image).exists() and out.samefile(image):
        raise UsageError(f"{out} is the picture itself: choose another name, so that it is not lost")
    save_still(out, binarize_image(image, method, explain, page=page or 1))
    if page is None and (pages := count_pages(image)) > 1:
        warn(f"{image}: only the first of {pages} pages was written: choose another with --page")


def _stage_folders(root: Path | None, images: Sequence[str]) -> Sequence[Path | None]:
    """Numbered, since pictures from several folders may share a name."""
    if root is None or len(images) == 1:
        return [root] * len(images)
    return [root / f"{number}-{Path(image).stem}" for number, image in enumerate(images, 1)]


def _print_text(
    image: str, settings: Settings, folder: Path | None, *, as_json: bool, is_named: bool
) -> None:
    from indexer.scan.stills import count_pages, read_image

    pages = count_pages(image)
    for page in range(1, pages + 1):
        explain_to = folder / f"page-{page}" if folder and pages > 1 else folder
        for line in read_image(image, settings, explain_to, page=page):
            if as_json:
                found = {"text": line.text, "box": line.box, "confidence": round(line.confidence, 3)}
                print_json({"image": image, "page": page, **found})
            else:
                print(printable(f"{image}: {line.text}" if is_named else line.text))

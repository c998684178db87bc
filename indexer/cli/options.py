"""Options that several commands share."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated

import typer

from indexer.settings import Options

_METHODS = "Methods"
_LOOKING = "Where and when to look"

Db = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="FILE_OR_URL",
        help="A SQLite file or a PostgreSQL URL. Default: $FRAMEDEX_DB, else ./framedex.db.",
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print JSON Lines.")]
Force = Annotated[bool, typer.Option("--force", help="Index again from the start, even what is unchanged.")]


def _option(name: str, metavar: str, panel: str, description: str) -> object:
    return typer.Option(name, metavar=metavar, help=description, rich_help_panel=panel)


_DETECTOR = _option("--detector", "NAME", _METHODS, "neural, texture, corners or colour.")
_BINARIZER = _option(
    "--binarizer",
    "NAME",
    _METHODS,
    "auto, valley, colour, global, ydh, nonlinear-adaptive, integrated-function, local-contrast, "
    "logical-level or mask-subtraction.",
)
_OCR = _option("--ocr", "NAME", _METHODS, "neural, template or tesseract.")
_DEVICE = _option("--device", "NAME", _METHODS, "An ONNX Runtime provider, such as cuda.")
Detector = Annotated[str, _DETECTOR]
Binarizer = Annotated[str, _BINARIZER]
Ocr = Annotated[str, _OCR]
Lang = Annotated[
    str | None, _option("--lang", "CODES", _METHODS, "Read only these languages, such as ru,en.")
]
Models = Annotated[str | None, _option("--models", "DIR", _METHODS, "A folder of your own PP-OCR models.")]
Templates = Annotated[
    str | None,
    _option(
        "--templates", "PATH", _METHODS, "A font file or a folder of labelled chips, for --ocr template."
    ),
]
Device = Annotated[str, _DEVICE]
_Profile = Annotated[str | None, _option("--profile", "NAME", _LOOKING, "fast, default or sports.")]
_Region = Annotated[
    str | None,
    _option(
        "--region",
        "REGION",
        _LOOKING,
        "top, bottom, left, right, or x,y,width,height in pixels or fractions.",
    ),
]
_Sampling = Annotated[
    str | None,
    _option(
        "--sampling", "NAME", _LOOKING, "The frames that are searched: adaptive (default), fixed or iframes."
    ),
]
_Rate = Annotated[
    float | None,
    _option("--rate", "N", _LOOKING, "Frames a second for fixed sampling, which it implies. Default: 1."),
]
_Program = Annotated[int | None, _option("--program", "N", _LOOKING, "The programme of a multiplex.")]
_Captions = Annotated[
    bool | None,
    typer.Option(
        "--captions/--no-captions",
        help="Store closed captions, subtitle tracks and subtitle files too. Default: on.",
        show_default=False,
        rich_help_panel=_LOOKING,
    ),
]
_Reset = Annotated[
    bool, typer.Option("--reset", help="Start from the default settings, not from each video's own.")
]

Command = Callable[..., None]


def option_group(name: str, build: Callable[..., object]) -> Callable[[Command], Command]:
    """Give a command the options of `build`, and pass it the result as the parameter `name`."""

    def decorate(command: Command) -> Command:
        group = inspect.signature(build, eval_str=True).parameters
        own = inspect.signature(command, eval_str=True).parameters
        parameters = [
            each.replace(kind=inspect.Parameter.KEYWORD_ONLY)
            for each in (*own.values(), *group.values())
            if each is not own[name]
        ]

        @functools.wraps(command)
        def expanded(**options: object) -> None:
            built = build(**{key: options.pop(key) for key in group})
            command(**options, **{name: built})

        expanded.__dict__["__signature__"] = inspect.Signature(parameters)
        expanded.__annotations__ = {each.name: each.annotation for each in parameters}
        return expanded

    return decorate


def _options(
    profile: _Profile = None,
    region: _Region = None,
    sampling: _Sampling = None,
    rate: _Rate = None,
    program: _Program = None,
    captions: _Captions = None,
    detector: Annotated[str | None, _DETECTOR] = None,
    binarizer: Annotated[str | None, _BINARIZER] = None,
    ocr: Annotated[str | None, _OCR] = None,
    lang: Lang = None,
    models: Models = None,
    templates: Templates = None,
    device: Annotated[str | None, _DEVICE] = None,
    reset: _Reset = False,
) -> Options:
    """Each parameter but `reset` is a field of `Settings`, and is None unless its option is given."""
    return Options(**{name: value for name, value in locals().items() if value is not None})


takes_settings = option_group("options", _options)

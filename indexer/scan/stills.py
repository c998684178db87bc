"""Reading and binarizing still pictures."""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

from detection import stills
from detection.catalog import make_binarizer
from detection.errors import DetectionError
from detection.geometry import Box, TextLine
from detection.pixels import Image, Mask
from detection.scripts.files import unread_warning
from detection.stages import StageWriter
from indexer.errors import InputError
from indexer.settings import Settings

if TYPE_CHECKING:
    from detection.picture_reader import ReadLine
    from indexer.scan.engines import Engines

FilePath: TypeAlias = str | os.PathLike[str]
Picture: TypeAlias = FilePath | NDArray[Any]
"""A file, or grey, BGR or BGRA pixels as OpenCV holds them."""

_OUTLINE_COLOUR = (0, 0, 255)
_log = logging.getLogger("framedex.scripts")


@dataclass(frozen=True, slots=True)
class ImageText:
    """One line of text in a still picture."""

    text: str
    box: Box
    """In pixels of the picture as a viewer shows it."""
    confidence: float


def read_image(
    image: Picture, settings: Settings | None = None, explain_to: FilePath | None = None, *, page: int = 1
) -> list[ImageText]:
    """The lines of text, from top to bottom. `explain_to` is a folder for a picture of every stage.

    Raises `InputError` if the picture cannot be read.
    """
    # This loads ONNX Runtime, which binarizing does without.
    from detection.picture_reader import read_picture

    pixels, engines = _pixels_of(image, page), _engines(settings or Settings())
    explain = None if explain_to is None else StageWriter(explain_to)
    if explain:
        explain("picture", pixels)

    def warn_of(script: str, line: TextLine) -> None:
        name = "" if isinstance(image, np.ndarray) else f" in {os.fspath(image)!r}"
        _log.warning(unread_warning(script, f"at x={line.box.x}, y={line.box.y}{name}"))

    found = read_picture(pixels, engines.detector, engines.recognizer, explain, warn_of)
    if explain and explain_to is not None:
        outlines = [np.rint(each.line.corners).astype(np.int32) for each in found]
        explain("lines read", cv2.polylines(pixels.copy(), outlines, True, _OUTLINE_COLOUR))
        for number, each in enumerate(found, 1):
            _explain_line(each, engines, StageWriter(Path(explain_to) / f"line-{number:02}"))
    height, width = pixels.shape[:2]
    return [
        ImageText(each.reading.text, each.line.box.clipped(width, height), each.reading.confidence)
        for each in found
    ]


def binarize_image(
    image: Picture, method: str = "auto", explain_to: FilePath | None = None, *, page: int = 1
) -> Mask:
    """A boolean array that is true on the strokes of text, be it light or dark.

    Raises `InputError` if the picture cannot be read, and `UsageError` for an unknown method.
    """
    binarizer = make_binarizer(Settings(binarizer=method).binarizer)
    pixels = _pixels_of(image, page)
    explain = None if explain_to is None else StageWriter(explain_to)
    strokes = binarizer.binarize(pixels, explain)
    if explain:
        explain("strokes", strokes)
    return strokes


def count_pages(path: FilePath) -> int:
    """More than 1 only for a TIFF."""
    with _as_input_error():
        return stills.count_pages(path)


def _pixels_of(image: Picture, page: int) -> Image:
    with _as_input_error():
        return stills.as_image(image) if isinstance(image, np.ndarray) else stills.load_still(image, page)


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except DetectionError as error:
        raise InputError(str(error)) from error


@lru_cache(maxsize=4)
def _engines(settings: Settings) -> "Engines":
    """Kept between pictures, since loading models and training templates outlasts reading."""
    from indexer.scan.engines import Engines

    return Engines.of(settings)


def _explain_line(found: "ReadLine", engines: "Engines", explain: StageWriter) -> None:
    explain("chip", found.chip)
    explain("strokes", engines.binarizer.binarize(found.chip, explain))
    engines.recognizer.read(found.chip, explain)

"""The choices that decide how a video is indexed."""

import math
import os
from collections.abc import Collection, Mapping
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path
from typing import Any

from detection.errors import DetectionError
from detection.scripts.files import scripts_chosen
from indexer.errors import UsageError
from indexer.scan.profiles import PROFILES

_SAMPLINGS = ("adaptive", "fixed", "iframes")
# A transport stream numbers its programmes with 16 bits.
_LAST_PROGRAM = 65535
# A setting that applies only while another has this value.
_DEPENDENT = {"rate": ("sampling", "fixed"), "lang": ("ocr", "tesseract"), "templates": ("ocr", "template")}


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    """Raises `UsageError` for a choice that makes no sense."""

    profile: str = "default"
    """`fast`, `default` or `sports`."""
    detector: str = "neural"
    binarizer: str = "auto"
    ocr: str = "neural"
    lang: str | None = None
    """The languages on screen, such as `ru,en`; for Tesseract also as `rus+eng`. None finds the scripts."""
    models: str | None = None
    """A folder of the user's own PP-OCR models or script heads."""
    templates: str | None = None
    """A font file or a folder of labelled chips that trains the template recognizer."""
    region: str | None = None
    """`top`, `bottom`, `left`, `right`, or `x,y,width,height` in pixels or in fractions of the picture."""
    sampling: str = "adaptive"
    """Which frames the detector sees: `adaptive`, `fixed` (at `rate`) or `iframes`."""
    rate: float = 1.0
    """Frames a second for `fixed` sampling."""
    program: int | None = None
    """The programme of a multiplex."""
    captions: bool = True
    """Whether closed captions, subtitle tracks and subtitle files beside the video are stored too."""
    device: str = "cpu"
    """An ONNX Runtime execution provider."""

    def __post_init__(self) -> None:
        # These load NumPy, which commands that only search do without.
        from detection.catalog import BINARIZERS, DETECTORS, RECOGNIZERS
        from indexer.scan.region import parse_region

        _check_choice("profile", self.profile, PROFILES)
        _check_choice("detector", self.detector, DETECTORS)
        _check_choice("binarizer", self.binarizer, BINARIZERS)
        _check_choice("ocr", self.ocr, RECOGNIZERS)
        _check_choice("sampling", self.sampling, _SAMPLINGS)
        if self.region is not None:
            parse_region(self.region)
        if not (math.isfinite(self.rate) and self.rate > 0):
            raise UsageError(f"the rate must be above 0 frames a second, not {self.rate}")
        if self.rate != 1 and self.sampling != "fixed":
            raise UsageError("a rate applies only to fixed sampling: add --sampling fixed")
        if self.program is not None and not 0 <= self.program <= _LAST_PROGRAM:
            raise UsageError(f"a programme's number is from 0 to {_LAST_PROGRAM}, not {self.program}")
        self._check_lang()
        if self.templates is not None and self.ocr != "template":
            raise UsageError("templates apply only to the template recognizer: add --ocr template")
        # Workers, and later runs, may start in another folder.
        for name in ("models", "templates"):
            if (path := getattr(self, name)) is not None:
                object.__setattr__(self, name, os.fspath(Path(path).expanduser().absolute()))

    def _check_lang(self) -> None:
        if self.lang is not None and self.ocr == "template":
            raise UsageError("templates know no languages: leave out --lang, or use --ocr tesseract")
        # A user's heads bring names of their own, which are checked when the folder is opened.
        if self.lang is not None and self.ocr == "neural" and self.models is None:
            try:
                scripts_chosen(self.lang, None)
            except DetectionError as error:
                raise UsageError(str(error)) from error


DEFAULTS: Mapping[str, Any] = {field.name: field.default for field in fields(Settings)}


class Options:
    """Some of the fields of `Settings`. They win over a `framedex.toml`, which wins over a video's own.

    With `reset`, the defaults take the place of a video's own settings.
    """

    def __init__(self, *, reset: bool = False, **given: Any) -> None:
        self.reset, self.given = reset, given
        self.on_defaults = changed(Settings(), given)
        """The settings of a source that has neither its own nor a folder."""

    def __repr__(self) -> str:
        return f"Options({', '.join(f'{k}={v!r}' for k, v in {'reset': self.reset, **self.given}.items())})"

    @classmethod
    def of(cls, settings: "Settings | Options | None") -> "Options":
        """A `Settings` gives every option, and None gives none."""
        return cls(reset=True, **asdict(settings)) if isinstance(settings, Settings) else settings or cls()


def changed(settings: Settings, given: Mapping[str, Any]) -> Settings:
    """A rate implies fixed sampling, and a setting falls away with the choice that it belongs to."""
    implied: dict[str, Any] = {"sampling": "fixed"} if "rate" in given else {}
    for name, (owner, value) in _DEPENDENT.items():
        if given.get(owner, value) != value:
            implied[name] = DEFAULTS[name]
    return replace(settings, **{**implied, **given})


def _check_choice(name: str, choice: str, choices: Collection[str]) -> None:
    if choice not in choices:
        raise UsageError(f"{name} cannot be {choice!r}: choose from {', '.join(choices)}")

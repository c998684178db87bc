"""Where the heads are. Nothing here loads a model, so settings can be checked at no cost."""

from pathlib import Path

from detection.errors import DetectionError
from detection.scripts.names import BASE, SCRIPTS, scripts_named

SUFFIX = ".head.onnx"
SHIPPED = Path(__file__).parent / "weights"
CLASSIFIER = SHIPPED / "classifier.onnx"


def own_heads(folder: str | Path) -> dict[str, Path]:
    """By the name of their script."""
    paths = sorted(Path(folder).expanduser().glob(f"[!.]*{SUFFIX}"))
    return {path.name.removesuffix(SUFFIX).lower(): path for path in paths}


def all_heads(models: str | None) -> dict[str, Path]:
    """A user's head takes the place of a shipped one of the same name."""
    return own_heads(SHIPPED) | (own_heads(models) if models else {})


def scripts_chosen(lang: str, models: str | None) -> list[str]:
    """Raises `DetectionError` for a language that neither PP-OCRv6 nor a head reads."""
    scripts, heads = scripts_named(lang), all_heads(models)
    for name in scripts or [lang]:
        if name in SCRIPTS and name not in heads:
            raise DetectionError(f"no built-in reader knows the {name.title()} script: {_advice_on(name)}")
        if name != BASE and name not in heads:
            raise DetectionError(
                f"no language is called {name!r}: give codes such as ru,en, or scripts from latin, "
                f"{', '.join(heads)}; Tesseract's other languages need --ocr tesseract"
            )
    return scripts


def unread_warning(script: str, where: str) -> str:
    return f"text {where} looks like {script.title()} and was not read: {_advice_on(script)}"


def _advice_on(script: str) -> str:
    code = SCRIPTS[script].tesseract
    if script in own_heads(SHIPPED):
        return f"add {script} to --lang"
    return f"install Tesseract (apt install tesseract-ocr-{code}) and pass --ocr tesseract --lang {code}+eng"

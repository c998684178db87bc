"""The choices that decide how a video is indexed."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True, kw_only=True)
class Settings:
    profile: str = "default"
    """`fast`, `default` or `sports`."""
    detector: str = "neural"
    binarizer: str = "auto"
    ocr: str = "neural"
    lang: str | None = None
    """Tesseract's name for the language, such as `rus`."""
    models: str | None = None
    """A folder of the user's own PP-OCR models."""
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
    device: str = "cpu"
    """An ONNX Runtime execution provider."""

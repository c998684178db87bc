"""Every method by its name. pyproject.toml lists the built-in ones."""

from collections.abc import Callable

from detection.binarizers import Binarizer
from detection.detectors import Detector
from detection.errors import DetectionError
from detection.plugins import Plugins, build
from detection.recognizers import Recognizer

DETECTORS: Plugins[Callable[..., Detector]] = Plugins("detectors")
BINARIZERS: Plugins[Callable[..., Binarizer]] = Plugins("binarizers")
RECOGNIZERS: Plugins[Callable[..., Recognizer]] = Plugins("recognizers")


def make_detector(name: str, models: str | None = None, device: str = "cpu") -> Detector:
    return build("detector", name, DETECTORS, models=models, device=device)


def make_binarizer(name: str) -> Binarizer:
    return build("binarizer", name, BINARIZERS)


def make_recognizer(
    name: str,
    binarizer: Binarizer | None = None,
    *,
    lang: str | None = None,
    models: str | None = None,
    templates: str | None = None,
    device: str = "cpu",
) -> Recognizer:
    options = {"lang": lang, "models": models, "templates": templates, "device": device}
    return build("recognizer", name, RECOGNIZERS, binarizer=binarizer, **options)


def neural_detector(models: str | None, device: str) -> Detector:
    from detection.detectors.neural import NeuralDetector
    from detection.neural.models import finding_model, own_models

    own = own_models(models, device)[0] if models else None
    return NeuralDetector(own or finding_model("tiny", device))


def neural_recognizer(models: str | None, device: str, lang: str | None = None) -> Recognizer:
    from detection.neural.models import own_models, reading_model
    from detection.recognizers.cascade import CascadeRecognizer
    from detection.recognizers.neural import NeuralRecognizer
    from detection.scripts.files import own_heads
    from detection.scripts.recognizer import ScriptRecognizer

    if models and (own := own_models(models, device)[1]):
        if lang or own_heads(models):
            raise DetectionError(f"the recognizer in {models} reads alone: it takes no --lang and no heads")
        return NeuralRecognizer(own)
    return CascadeRecognizer(
        ScriptRecognizer.of(lang, models, device), NeuralRecognizer(reading_model("small", device))
    )


def template_recognizer(templates: str | None, binarizer: Binarizer | None) -> Recognizer:
    from detection.recognizers.template import TemplateRecognizer

    return TemplateRecognizer(templates, binarizer)


def tesseract_recognizer(lang: str | None, binarizer: Binarizer | None) -> Recognizer:
    from detection.recognizers.tesseract import TesseractRecognizer

    return TesseractRecognizer(lang, binarizer or make_binarizer("auto"))

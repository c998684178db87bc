"""Every method by its name. A method's module is imported only when it is chosen."""

from detection.binarizers import Binarizer
from detection.detectors import Detector
from detection.errors import DetectionError
from detection.recognizers import Recognizer

DETECTORS = ("neural", "texture", "corners", "colour")
RECOGNIZERS = ("neural", "template", "tesseract")


def make_detector(name: str, models: str | None = None, device: str = "cpu") -> Detector:
    match name:
        case "neural":
            from detection.detectors.neural import NeuralDetector
            from detection.neural.models import finding_model, own_models

            own = own_models(models, device)[0] if models else None
            return NeuralDetector(own or finding_model("tiny", device))
        case "texture":
            from detection.detectors.texture import TextureDetector

            return TextureDetector()
        case "corners":
            from detection.detectors.corners import CornerDetector

            return CornerDetector()
        case "colour":
            from detection.detectors.colour import ColourDetector

            return ColourDetector()
    raise DetectionError(f"no detector is called {name!r}: choose from {', '.join(DETECTORS)}")


def make_binarizer(name: str) -> Binarizer:
    from detection.binarizers.names import BINARIZERS

    if name not in BINARIZERS:
        raise DetectionError(f"no binarizer is called {name!r}: choose from {', '.join(BINARIZERS)}")
    return BINARIZERS[name]()


def make_recognizer(
    name: str,
    binarizer: Binarizer | None = None,
    *,
    lang: str | None = None,
    models: str | None = None,
    templates: str | None = None,
    device: str = "cpu",
) -> Recognizer:
    match name:
        case "neural":
            from detection.neural.models import own_models, reading_model
            from detection.recognizers.cascade import CascadeRecognizer
            from detection.recognizers.neural import NeuralRecognizer

            if models and (own := own_models(models, device)[1]):
                return NeuralRecognizer(own)
            return CascadeRecognizer(
                NeuralRecognizer(reading_model("tiny", device)),
                NeuralRecognizer(reading_model("small", device)),
            )
        case "template":
            from detection.recognizers.template import TemplateRecognizer

            return TemplateRecognizer(templates, binarizer)
        case "tesseract":
            from detection.recognizers.tesseract import TesseractRecognizer

            return TesseractRecognizer(lang, binarizer or make_binarizer("auto"))
    raise DetectionError(f"no recognizer is called {name!r}: choose from {', '.join(RECOGNIZERS)}")

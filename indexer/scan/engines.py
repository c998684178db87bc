"""The detector, binarizer and recognizer that a user's settings name."""

from dataclasses import dataclass, replace
from functools import lru_cache

from detection.binarizers import Binarizer
from detection.catalog import make_binarizer, make_detector, make_recognizer
from detection.detectors import Detector
from detection.detectors.guided import GuidedDetector
from detection.detectors.neural import NeuralDetector
from detection.neural.models import finding_model, tile_finding_model
from detection.recognizers import Recognizer
from detection.recognizers.cascade import CascadeRecognizer
from detection.scripts.recognizer import ScriptRecognizer
from indexer.scan.profiles import PROFILES
from indexer.settings import Settings


@dataclass(frozen=True, slots=True)
class Engines:
    detector: Detector
    binarizer: Binarizer
    recognizer: Recognizer
    frame_detector: Detector | None = None
    """Takes the place of the built-in `detector` in video."""

    @staticmethod
    @lru_cache(4)
    def of(settings: Settings) -> "Engines":
        binarizer = make_binarizer(settings.binarizer)
        recognizer = make_recognizer(
            settings.ocr,
            binarizer,
            lang=settings.lang,
            models=settings.models,
            templates=settings.templates,
            device=settings.device,
        )
        if isinstance(recognizer, CascadeRecognizer) and not PROFILES[settings.profile].reads_twice:
            recognizer = recognizer.quick
        detector, frame_detector = make_detector(settings.detector, settings.models, settings.device), None
        if detector == (built_in := NeuralDetector(finding_model("tiny", settings.device))):
            frame_detector = GuidedDetector(built_in, NeuralDetector(tile_finding_model(settings.device)))
        return Engines(detector, binarizer, recognizer, frame_detector)

    def for_video(self) -> "Engines":
        """With the detector for frames, and a recognizer that learns one video's scripts on one thread."""
        return replace(
            self, detector=self.frame_detector or self.detector, recognizer=self._learning_recognizer()
        )

    def _learning_recognizer(self) -> Recognizer:
        if not isinstance(quick := self.quick_recognizer, ScriptRecognizer):
            return self.recognizer
        if isinstance(self.recognizer, CascadeRecognizer):
            return replace(self.recognizer, quick=quick.for_video())
        return quick.for_video()

    @property
    def quick_recognizer(self) -> Recognizer:
        """For telling text from clutter and one caption from the next, where a slip costs little."""
        return self.recognizer.quick if isinstance(self.recognizer, CascadeRecognizer) else self.recognizer

    @property
    def careful_recognizer(self) -> Recognizer:
        return self.recognizer.careful if isinstance(self.recognizer, CascadeRecognizer) else self.recognizer

"""The detector, binarizer and recognizer that a user's settings name."""

from dataclasses import dataclass, replace
from functools import lru_cache

from detection.binarizers import Binarizer
from detection.catalog import make_binarizer, make_detector, make_recognizer
from detection.detectors import Detector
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
        return Engines(
            make_detector(settings.detector, settings.models, settings.device), binarizer, recognizer
        )

    def for_video(self) -> "Engines":
        """With a recognizer that learns which scripts one video has. It serves one thread."""
        if not isinstance(quick := self.quick_recognizer, ScriptRecognizer):
            return self
        if isinstance(self.recognizer, CascadeRecognizer):
            return replace(self, recognizer=replace(self.recognizer, quick=quick.for_video()))
        return replace(self, recognizer=quick.for_video())

    @property
    def quick_recognizer(self) -> Recognizer:
        """For telling text from clutter and one caption from the next, where a slip costs little."""
        return self.recognizer.quick if isinstance(self.recognizer, CascadeRecognizer) else self.recognizer

    @property
    def careful_recognizer(self) -> Recognizer:
        return self.recognizer.careful if isinstance(self.recognizer, CascadeRecognizer) else self.recognizer

"""Load the models before a video needs them."""

import threading
from contextlib import suppress

import numpy as np

from detection.detectors.guided import GuidedDetector
from detection.recognizers.cascade import CascadeRecognizer
from indexer.scan.engines import Engines
from indexer.settings import Settings

_BLANK = np.zeros((32, 32, 3), np.uint8)


def try_engines(engines: Engines) -> None:
    """Runs each once, so that it loads, or raises if it cannot work on any picture."""
    engines.detector.detect(_BLANK)
    engines.quick_recognizer.read(_BLANK)
    if isinstance(engines.recognizer, CascadeRecognizer):
        engines.recognizer.careful.read(_BLANK)


def warm_up(settings: Settings) -> None:
    """Models load outside the interpreter's lock, so a spare core can do it while this one imports."""
    engines = Engines.of(settings)

    def load() -> None:
        with suppress(Exception):  # The scan meets the same failure, and reports it.
            try_engines(engines)
            if isinstance(engines.frame_detector, GuidedDetector):
                engines.frame_detector.tile_detector.detect(_BLANK)

    threading.Thread(target=load, name="framedex-warm-up").start()

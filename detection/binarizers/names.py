"""Every binarizer by the name that users give it."""

from collections.abc import Callable

from detection.binarizers import Binarizer
from detection.binarizers.auto import AutoBinarizer
from detection.binarizers.kamel_zhao.global_threshold import GlobalBinarizer
from detection.binarizers.kamel_zhao.integrated_function import IntegratedFunctionBinarizer
from detection.binarizers.kamel_zhao.local_contrast import LocalContrastBinarizer
from detection.binarizers.kamel_zhao.logical_level import LogicalLevelBinarizer
from detection.binarizers.kamel_zhao.mask_subtraction import MaskSubtractionBinarizer
from detection.binarizers.kamel_zhao.nonlinear_adaptive import NonlinearAdaptiveBinarizer
from detection.binarizers.kamel_zhao.ydh import YdhBinarizer
from detection.binarizers.valley import ValleyBinarizer


def _colour() -> Binarizer:
    """Imported late, since it brings the whole colour detector."""
    from detection.detectors.colour import ColourBinarizer

    return ColourBinarizer()


BINARIZERS: dict[str, Callable[[], Binarizer]] = {
    "auto": AutoBinarizer,
    "valley": ValleyBinarizer,
    "colour": _colour,
    "global": GlobalBinarizer,
    "ydh": YdhBinarizer,
    "nonlinear-adaptive": NonlinearAdaptiveBinarizer,
    "integrated-function": IntegratedFunctionBinarizer,
    "local-contrast": LocalContrastBinarizer,
    "logical-level": LogicalLevelBinarizer,
    "mask-subtraction": MaskSubtractionBinarizer,
}

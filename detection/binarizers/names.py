"""Every binarizer by the name that users give it."""

from collections.abc import Callable

from detection.binarizers import Binarizer
from detection.binarizers.auto import AutoBinarizer
from detection.binarizers.valley import ValleyBinarizer

BINARIZERS: dict[str, Callable[[], Binarizer]] = {
    "auto": AutoBinarizer,
    "valley": ValleyBinarizer,
}

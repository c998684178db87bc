"""Turning a trained model's convolutions into 8-bit integers, which run nearly twice as fast."""

from pathlib import Path

import numpy as np
from onnxruntime.quantization import QuantFormat, QuantType, quantize_static

from detection.pixels import Floats, Image


class _OneBatch:
    def __init__(self, views: Image) -> None:
        self._batches = iter([{"views": views.astype(np.float32)}])

    def get_next(self) -> dict[str, Floats] | None:
        return next(self._batches, None)


def quantize(model: Path, views: Image) -> None:
    """Replaces the file. The range of each layer's values is measured on the views."""
    quantize_static(
        model,
        model,
        _OneBatch(views),
        QuantFormat.QOperator,
        op_types_to_quantize=["Conv", "Relu"],
        per_channel=True,
        # Weights of 7 bits cannot overflow AVX2's 16-bit sums, so every processor computes the same.
        reduce_range=True,
        activation_type=QuantType.QUInt8,
        weight_type=QuantType.QInt8,
    )

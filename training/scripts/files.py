"""A trained network as an ONNX file, and back."""

import io
import warnings
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor, nn

_HALF = "half."


def save(
    network: nn.Module, example: Tensor, steps_axis: int, metadata: Mapping[str, str], out: Path
) -> None:
    """The weights are stored in 16 bits, which halves the file, and widened when it is loaded."""
    exported = io.BytesIO()
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network,
            (example,),
            exported,
            input_names=["features"],
            output_names=["probabilities"],
            dynamic_axes={"features": {steps_axis: "steps"}},
            opset_version=17,
            # Folding would rename the weights, which `load` finds by their names.
            do_constant_folding=False,
            dynamo=False,
        )
    model = onnx.load_from_string(exported.getvalue())
    for weights in model.graph.initializer:
        name, values = weights.name, onnx.numpy_helper.to_array(weights)
        weights.CopyFrom(onnx.numpy_helper.from_array(values.astype(np.float16), _HALF + name))
        widening = onnx.helper.make_node("Cast", [_HALF + name], [name], to=onnx.TensorProto.FLOAT)
        model.graph.node.insert(0, widening)
    onnx.helper.set_model_props(model, dict(metadata))
    unfinished = out.with_name(f".{out.name}")
    onnx.save(model, unfinished)
    unfinished.replace(out)


def load(path: Path) -> tuple[dict[str, Tensor], dict[str, str]]:
    """The weights by their names, and the metadata."""
    model = onnx.load(path)
    weights = {
        each.name.removeprefix(_HALF): torch.from_numpy(onnx.numpy_helper.to_array(each).astype(np.float32))
        for each in model.graph.initializer
    }
    return weights, {entry.key: entry.value for entry in model.metadata_props}

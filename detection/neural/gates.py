"""Fixing the gates of a network's squeeze-and-excitation blocks.

Such a block weighs each channel by its mean over the whole picture, so a tile is seen otherwise than the
same place in its frame. With fixed gates it is not, and ONNX Runtime folds them into the convolutions.
"""

from collections.abc import Sequence
from dataclasses import replace

from detection.neural.graph import Node, nodes_of, with_nodes
from detection.pixels import Floats

_GATE = "HardSigmoid"


def gate_names(model: bytes) -> list[str]:
    return [node.outputs[0] for node in nodes_of(model) if node.operator == _GATE]


def with_fixed_gates(model: bytes, gates: Sequence[Floats]) -> bytes:
    """`gates` has a weight for each channel of each block, in the order of `gate_names`."""
    constants = {name: gate.reshape(1, -1, 1, 1) for name, gate in zip(gate_names(model), gates, strict=True)}
    nodes: list[Node] = []
    for node in nodes_of(model):
        if nodes and is_residual_gate(nodes[-1], node) and nodes[-1].inputs[1] in constants:
            # x + x * gate as one product, since a convolution with two users cannot absorb it.
            product = nodes.pop()
            constants[product.inputs[1]] = constants[product.inputs[1]] + 1
            nodes.append(replace(product, outputs=node.outputs))
        elif node.operator != _GATE:
            nodes.append(node)
    return with_nodes(model, nodes, constants)


def is_residual_gate(product: Node, total: Node) -> bool:
    """Whether the two compute x + x * gate."""
    is_sum_of_product = (product.operator, total.operator) == ("Mul", "Add")
    return is_sum_of_product and total.inputs == (product.inputs[0], *product.outputs)

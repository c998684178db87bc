"""The tiny detector, rearranged to give the same output with fewer large tensors.

Its time goes less into arithmetic than into moving those through memory.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from detection.neural.gates import is_residual_gate
from detection.neural.graph import Node, integer_attribute, nodes_of, weights_of, with_nodes
from detection.pixels import Floats

# Two doublings, each a transposed convolution, a bias and an activation.
_HEAD_NODES = 6


def streamlined(model: bytes) -> bytes:
    nodes = nodes_of(model)
    body, head = nodes[:-_HEAD_NODES], nodes[-_HEAD_NODES:]
    constants: dict[str, Floats] = {"one": np.ones((), np.float32)}
    changed = body[:1]
    # Nodes that no longer have a user are left out by `with_nodes`.
    for before, node in pairwise(body):
        if before.operator == "Concat" and node.operator == "Conv":
            changed += _convolved_apart(model, before, node, constants)
        elif is_residual_gate(before, node):
            changed += _gated_at_once(before, node)
        else:
            changed.append(node)
    return with_nodes(model, [*changed, *_enlarged_last(model, head, constants)], constants)


def _gated_at_once(product: Node, total: Node) -> list[Node]:
    """x + x * gate as x * (gate + 1)."""
    (features, gate), raised = product.inputs, f"{product.outputs[0]}.gate"
    return [Node("Add", (gate, "one"), (raised,)), Node("Mul", (features, raised), total.outputs)]


def _convolved_apart(
    model: bytes, joining: Node, whole: Node, constants: dict[str, Floats]
) -> Iterator[Node]:
    """A convolution of joined channels is the sum of those of the parts, which are equally deep."""
    (_, kernel, bias), (result,), total = whole.inputs, whole.outputs, ""
    kernels = np.split(weights_of(model, [kernel])[kernel], len(joining.inputs), axis=1)
    for index, part in enumerate(joining.inputs):
        own, output = f"{kernel}.{index}", f"{result}.{index}"
        constants[own] = kernels[index]
        yield replace(whole, inputs=(part, own) if total else (part, own, bias), outputs=(output,))
        if total:
            summed = result if index == len(kernels) - 1 else f"{output}.sum"
            yield Node("Add", (output, total), (summed,))
            output = summed
        total = output


def _enlarged_last(model: bytes, head: list[Node], constants: dict[str, Floats]) -> list[Node]:
    """Each doubling makes its four pixels as further channels, and one last step puts all 16 in place."""
    names = [node.inputs[1] for node in head if len(node.inputs) > 1]
    first, first_bias, second, second_bias = map(weights_of(model, names).__getitem__, names)
    depth, half = len(second), np.eye(2, dtype=np.float32)
    # The kernels' axes are input, output, row and column.
    constants["first"] = first.transpose(2, 3, 1, 0).reshape(4 * depth, len(first), 1, 1)
    constants["second"] = np.einsum("ay,bx,crs->arbsyxc", half, half, second[:, 0]).reshape(16, -1, 1, 1)
    constants["first.bias"] = np.tile(first_bias.ravel(), 4)
    constants["second.bias"] = np.tile(second_bias.ravel(), 16)
    return [
        Node("Conv", (head[0].inputs[0], "first", "first.bias"), ("doubled",)),
        Node("Relu", ("doubled",), ("rectified",)),
        Node("Conv", ("rectified", "second", "second.bias"), ("logits",)),
        Node("Sigmoid", ("logits",), ("chances",)),
        Node("DepthToSpace", ("chances",), head[-1].outputs, integer_attribute("blocksize", 4)),
    ]

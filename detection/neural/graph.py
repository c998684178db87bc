"""Editing an ONNX model by its protobuf fields.

The onnx package can do this too, but importing it takes longer than indexing a short clip.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from detection.pixels import Floats

# Field numbers in onnx.proto.
_MODEL_GRAPH = 7
_GRAPH_NODE, _GRAPH_INITIALIZER, _GRAPH_OUTPUT = 1, 5, 12
_NODE_INPUT, _NODE_OUTPUT, _NODE_NAME, _NODE_OPERATOR, _NODE_ATTRIBUTE = 1, 2, 3, 4, 5
_ATTRIBUTE_NAME, _ATTRIBUTE_INTEGER, _ATTRIBUTE_TYPE = 1, 3, 20
_TENSOR_SIDE, _TENSOR_TYPE, _TENSOR_NAME, _TENSOR_DATA = 1, 2, 8, 9
_FLOAT, _INTEGER = 1, 2
_VALUE_NAME = 1
_VARINT, _BYTES = 0, 2
_FIXED_SIZES = {1: 8, 5: 4}


@dataclass(frozen=True, slots=True)
class Node:
    operator: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    rest: bytes = b""
    """Its other fields, as they are encoded, but for its name: a copy would need another."""


def integer_attribute(name: str, value: int) -> bytes:
    """For a node's `rest`."""
    numbers = _number(_ATTRIBUTE_INTEGER, value) + _number(_ATTRIBUTE_TYPE, _INTEGER)
    return _field(_NODE_ATTRIBUTE, _field(_ATTRIBUTE_NAME, name.encode()) + numbers)


def weights_of(model: bytes, names: Collection[str]) -> dict[str, Floats]:
    """These must be floats, stored as raw bytes."""
    weights = {}
    for tensor in _graph_values(model, _GRAPH_INITIALIZER):
        if (name := _names(tensor, _TENSOR_NAME)[0]) in names:
            fields = [(number, value) for number, value, _ in _fields(tensor)]
            shape = [_read_varint(value, 0)[0] for number, value in fields if number == _TENSOR_SIDE]
            weights[name] = np.frombuffer(dict(fields)[_TENSOR_DATA], "<f4").reshape(shape)
    return weights


def nodes_of(model: bytes) -> list[Node]:
    """Each comes after those that it depends on."""
    return [_node(value) for value in _graph_values(model, _GRAPH_NODE)]


def with_nodes(model: bytes, nodes: Sequence[Node], constants: Mapping[str, Floats] | None = None) -> bytes:
    """The model with these nodes instead of its own, less those that its outputs do not need."""
    outputs = _graph_values(model, _GRAPH_OUTPUT)
    needed = {name for output in outputs for name in _names(output, _VALUE_NAME)}
    kept: list[bytes] = []
    for node in reversed(nodes):
        if needed.intersection(node.outputs):
            needed.update(node.inputs)
            kept.append(_field(_GRAPH_NODE, _encoded(node)))
    added = [_field(_GRAPH_INITIALIZER, _tensor(name, value)) for name, value in (constants or {}).items()]
    return _replacing(model, _GRAPH_NODE, b"".join([*reversed(kept), *added]))


def with_outputs(model: bytes, names: Sequence[str]) -> bytes:
    """The model with these inner values as further outputs, after its own."""
    # Protobuf merges a repeated message into the one before it.
    return model + _field(_MODEL_GRAPH, _outputs(names))


def cut_at(model: bytes, names: Sequence[str]) -> bytes:
    """The model with these inner values as its only outputs, and without the nodes that follow them."""
    nodes = nodes_of(model)
    if missing := set(names).difference(*(node.outputs for node in nodes)):
        raise ValueError(f"the model computes no value called {min(missing)}")
    return with_nodes(_replacing(model, _GRAPH_OUTPUT, _outputs(names)), nodes)


def _graph_values(model: bytes, field: int) -> list[memoryview]:
    graphs = (graph for number, graph, _ in _fields(memoryview(model)) if number == _MODEL_GRAPH)
    return [value for graph in graphs for number, value, _ in _fields(graph) if number == field]


def _replacing(model: bytes, field: int, new: bytes) -> bytes:
    """The model without one field of its graph, and with these encoded fields added to that."""
    kept = (
        _field(number, b"".join(each for part, _, each in _fields(value) if part != field))
        if number == _MODEL_GRAPH
        else whole
        for number, value, whole in _fields(memoryview(model))
    )
    return b"".join([*kept, _field(_MODEL_GRAPH, new)])


def _node(message: memoryview) -> Node:
    inputs: list[str] = []
    outputs: list[str] = []
    operator, rest = "", []
    for number, value, whole in _fields(message):
        if number in (_NODE_INPUT, _NODE_OUTPUT):
            (inputs if number == _NODE_INPUT else outputs).append(str(value, "utf-8"))
        elif number == _NODE_OPERATOR:
            operator = str(value, "utf-8")
        elif number != _NODE_NAME:
            rest.append(whole)
    return Node(operator, tuple(inputs), tuple(outputs), b"".join(rest))


def _encoded(node: Node) -> bytes:
    names = {_NODE_INPUT: node.inputs, _NODE_OUTPUT: node.outputs, _NODE_OPERATOR: (node.operator,)}
    return b"".join(_field(number, name.encode()) for number in names for name in names[number]) + node.rest


def _tensor(name: str, value: Floats) -> bytes:
    numbers = [*((_TENSOR_SIDE, side) for side in value.shape), (_TENSOR_TYPE, _FLOAT)]
    header = b"".join(_number(field, number) for field, number in numbers)
    content = np.asarray(value, "<f4").tobytes()
    return header + _field(_TENSOR_NAME, name.encode()) + _field(_TENSOR_DATA, content)


def _names(message: memoryview, field: int) -> list[str]:
    return [str(value, "utf-8") for number, value, _ in _fields(message) if number == field]


def _outputs(names: Sequence[str]) -> bytes:
    return b"".join(_field(_GRAPH_OUTPUT, _field(_VALUE_NAME, name.encode())) for name in names)


def _fields(message: memoryview) -> Iterator[tuple[int, memoryview, memoryview]]:
    """Each field's number, its value, and the whole field as it is encoded."""
    start = 0
    while start < len(message):
        key, body = _read_varint(message, start)
        number, kind = divmod(key, 8)
        if kind == _BYTES:
            size, body = _read_varint(message, body)
            stop = body + size
        else:
            stop = _read_varint(message, body)[1] if kind == _VARINT else body + _FIXED_SIZES[kind]
        yield number, message[body:stop], message[start:stop]
        start = stop


def _field(number: int, value: bytes) -> bytes:
    return _varint(8 * number + _BYTES) + _varint(len(value)) + value


def _number(field: int, value: int) -> bytes:
    return _varint(8 * field + _VARINT) + _varint(value)


def _read_varint(message: memoryview, start: int) -> tuple[int, int]:
    """The number, and the offset after it."""
    if message[start] < 0x80:
        return message[start], start + 1
    stop = start
    while message[stop] & 0x80:
        stop += 1
    return sum((byte & 0x7F) << 7 * place for place, byte in enumerate(message[start : stop + 1])), stop + 1


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varint(number >> 7)

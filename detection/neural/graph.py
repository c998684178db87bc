"""Getting at the inner values of an ONNX model, by editing its protobuf fields.

The onnx package can do this too, but importing it takes longer than indexing a short clip.
"""

from collections.abc import Iterator, Sequence

# Field numbers in onnx.proto.
_MODEL_GRAPH = 7
_GRAPH_NODE, _GRAPH_OUTPUT = 1, 12
_NODE_OUTPUT = 2
_VALUE_NAME = 1
_VARINT, _BYTES = 0, 2
_FIXED_SIZES = {1: 8, 5: 4}


def with_outputs(model: bytes, names: Sequence[str]) -> bytes:
    """The model with these inner values as further outputs, after its own."""
    # Protobuf merges a repeated message into the one before it.
    return model + _field(_MODEL_GRAPH, _outputs(names))


def cut_at(model: bytes, names: Sequence[str]) -> bytes:
    """The model with these inner values as its only outputs, and without the nodes that follow them."""
    return b"".join(
        _field(number, _cut_graph(value, names)) if number == _MODEL_GRAPH else whole
        for number, value, whole in _fields(memoryview(model))
    )


def _cut_graph(graph: memoryview, names: Sequence[str]) -> bytes:
    missing = {name.encode() for name in names}
    kept = []
    # ONNX lists every node after those that it depends on.
    for number, value, whole in _fields(graph):
        if number == _GRAPH_OUTPUT or (number == _GRAPH_NODE and not missing):
            continue
        if number == _GRAPH_NODE:
            missing -= {bytes(name) for part, name, _ in _fields(value) if part == _NODE_OUTPUT}
        kept.append(whole)
    if missing:
        raise ValueError(f"the model computes no value called {min(missing).decode()}")
    return b"".join(kept) + _outputs(names)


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


def _read_varint(message: memoryview, start: int) -> tuple[int, int]:
    """The number, and the offset after it."""
    stop = start
    while message[stop] & 0x80:
        stop += 1
    return sum((byte & 0x7F) << 7 * place for place, byte in enumerate(message[start : stop + 1])), stop + 1


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varint(number >> 7)

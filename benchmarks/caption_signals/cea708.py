"""CEA-708 commands, and the packets that carry them."""

CLEAR, DISPLAY, HIDE, TOGGLE, DELETE = (bytes([code]) for code in range(0x88, 0x8D))
_LONGEST_BLOCK = 31


def window(number: int = 0, rows: int = 2, *, is_visible: bool = True, top: int = 60) -> bytes:
    return bytes([0x98 + number, 0x20 * is_visible, top, 0, rows - 1, 41, 0])


def pen(row: int, column: int = 0) -> bytes:
    return bytes([0x92, row, column])


def cc_data(block: bytes, service: int = 1) -> bytes:
    """One packet of one block."""
    assert len(block) <= _LONGEST_BLOCK
    body = bytes([service << 5 | len(block)] if service < 7 else [0xE0 | len(block), service]) + block
    packet = bytes([len(body) // 2 + 1]) + body + b"\0" * (1 - len(body) % 2)
    return b"".join(bytes([0xFE if at else 0xFF]) + packet[at : at + 2] for at in range(0, len(packet), 2))

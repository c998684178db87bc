"""CEA-608 byte pairs, and the wrappings in which pictures and tracks carry them."""

from collections.abc import Iterable, Mapping

Pairs = list[bytes]

PADDING = b"\x80\x80"
_COMMANDS = {"RCL": 0x20, "BS": 0x21, "DER": 0x24, "RU2": 0x25, "RU3": 0x26, "RU4": 0x27, "RDC": 0x29}
_COMMANDS |= {"TR": 0x2A, "EDM": 0x2C, "CR": 0x2D, "ENM": 0x2E, "EOC": 0x2F}
_ROWS = [0x1140, 0x1160, 0x1240, 0x1260, 0x1540, 0x1560, 0x1640, 0x1660, 0x1740, 0x1760, 0x1040]
_ROWS += [0x1340, 0x1360, 0x1440, 0x1460]


def pair(first: int, second: int) -> bytes:
    return bytes(byte | (byte.bit_count() + 1) % 2 << 7 for byte in (first, second))


def code(first: int, second: int, channel: int = 1) -> Pairs:
    """Twice, as broadcasters send it."""
    return [pair(first | (channel - 1) % 2 << 3, second)] * 2


def command(name: str, channel: int = 1) -> Pairs:
    return code(0x14 if channel < 3 else 0x15, _COMMANDS[name], channel)


def preamble(row: int, indent: int = 0, channel: int = 1) -> Pairs:
    first, second = divmod(_ROWS[row - 1], 256)
    return code(first, second | 0x10 | indent // 2, channel)


def characters(text: str) -> Pairs:
    codes = text.encode("ascii") + b"\0"
    return [pair(*codes[at : at + 2]) for at in range(0, len(text), 2)]


def pop_on(*lines: str, channel: int = 1) -> Pairs:
    """The caption appears with the last pair but one."""
    pairs = command("RCL", channel) + command("ENM", channel)
    for row, line in enumerate(lines, 16 - len(lines)):
        pairs += preamble(row, 0, channel) + characters(line)
    return pairs + command("EOC", channel)


def roll_up(line: str, channel: int = 1, depth: int = 2) -> Pairs:
    """The first character comes with the seventh pair."""
    return (
        command(f"RU{depth}", channel) + command("CR", channel) + preamble(15, 0, channel) + characters(line)
    )


def by_frame(
    first_field: Mapping[int, Pairs], second_field: Mapping[int, Pairs] | None = None
) -> dict[int, bytes]:
    """The `cc_data` of each frame that has any, given the frames at which runs of pairs begin."""
    first, second = (
        {frame: each for start, pairs in runs.items() for frame, each in enumerate(pairs, start)}
        for runs in (first_field, second_field or {})
    )
    return {
        frame: b"\xfc" + first.get(frame, PADDING) + b"\xfd" + second.get(frame, PADDING)
        for frame in first.keys() | second.keys()
    }


def a53(cc_data: bytes, codec: str) -> bytes:
    """An SEI unit of H.264 or HEVC, or MPEG-2's user data, with its start code."""
    body = b"GA94\x03" + bytes([0xC0 | len(cc_data) // 3, 0xFF]) + cc_data + b"\xff"
    if codec == "mpeg2video":
        return b"\0\0\1\xb2" + body
    message = b"\xb5\x00\x31" + body
    return (
        b"\0\0\1"
        + (b"\x06" if codec == "h264" else b"\x4e\x01")
        + bytes([4, len(message)])
        + message
        + b"\x80"
    )


def in_first_field(pairs: Iterable[bytes]) -> bytes:
    """As `cc_data`."""
    return b"".join(b"\xfc" + each for each in pairs)

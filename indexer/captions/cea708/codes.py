"""The characters and commands in a service block."""

from collections.abc import Iterator
from enum import IntEnum


class Code(IntEnum):
    BACKSPACE = 0x08
    FORM_FEED = 0x0C
    CARRIAGE_RETURN = 0x0D
    HORIZONTAL_CARRIAGE_RETURN = 0x0E
    EXTENDED = 0x10
    WIDE_CHARACTER = 0x18
    FIRST_SET_WINDOW = 0x80
    CLEAR_WINDOWS = 0x88
    DISPLAY_WINDOWS = 0x89
    HIDE_WINDOWS = 0x8A
    TOGGLE_WINDOWS = 0x8B
    DELETE_WINDOWS = 0x8C
    RESET = 0x8F
    SET_PEN_LOCATION = 0x92
    FIRST_DEFINE_WINDOW = 0x98


# The bytes that follow each code that has any.
_PARAMETERS = {
    **dict.fromkeys([*range(0x10, 0x18), *range(0x88, 0x8E)], 1),
    **dict.fromkeys([*range(0x18, 0x20), 0x90, 0x92], 2),
    0x91: 3,
    0x97: 4,
    **dict.fromkeys(range(0x98, 0xA0), 6),
}
_BASIC = {code: chr(code) for code in (*range(0x20, 0x7F), *range(0xA0, 0x100))} | {0x7F: "♪"}
_EXTENDED = dict(zip(b" !%*,0123459:<=?vwxy", "  …ŠŒ█‘’“”•™šœ℠Ÿ⅛⅜⅝⅞", strict=True))


def codes_in(block: bytes) -> Iterator[str | tuple[int, bytes]]:
    """Each character, and each command with its parameters. One that is cut short is left out."""
    place = 0
    while place < len(block):
        code, start = block[place], place + 1
        place = start + _PARAMETERS.get(code, 0)
        if place > len(block):
            return
        parameters = block[start:place]
        if code in _BASIC:
            yield _BASIC[code]
        elif code == Code.WIDE_CHARACTER:
            yield parameters.decode("utf-16-be", "replace")
        elif code != Code.EXTENDED:
            yield code, parameters
        elif parameters[0] in _EXTENDED:
            yield _EXTENDED[parameters[0]]
        else:
            place += _reserved_bytes(parameters[0], block[place : place + 1])


def _reserved_bytes(code: int, following: bytes) -> int:
    """The extended commands have no meaning yet, but their lengths are laid down."""
    if code < 0x20:
        return code // 8
    if 0x80 <= code < 0x90:
        return 4 + (code >= 0x88)
    return 1 + (int.from_bytes(following) & 0x1F) if 0x90 <= code < 0xA0 else 0

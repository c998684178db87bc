"""The text of one subtitle page."""

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from indexer.captions.cues import tidy_lines
from indexer.captions.teletext.characters import ACCENTS, HEBREW, PLAIN, SUPPLEMENTARY, Charset
from indexer.captions.teletext.coding import triplet

_END_BOX, _START_BOX, _DOUBLE_HEIGHT, _DOUBLE_SIZE, _ESCAPE = 0x0A, 0x0B, 0x0D, 0x0F, 0x1B
_LETTER_COLOURS, _MOSAIC_COLOURS = range(0x08), range(0x10, 0x18)
# The modes of an enhancement triplet. Addresses from 40 name a row, and those below a column.
_FIRST_ROW_ADDRESS = 40
_ROW_MODES, _TERMINATOR = (0x01, 0x04), 0x1F
_SUPPLEMENTARY_MODE, _FIRST_ACCENT_MODE = 0x0F, 0x10
_LEFT_TO_RIGHT = re.compile(r"[0-9A-Z]+(?:[ .,:][0-9A-Z]+)*")


class Designation(NamedTuple):
    """The character sets that a packet 28 or 29 names for a page or for a whole magazine."""

    region: int
    second: tuple[int, int]
    """The region and the option of the set that the escape code switches to."""

    @classmethod
    def parse(cls, data: bytes) -> "Designation | None":
        first, second = triplet(data[1:4]), triplet(data[4:7])
        if first is None or second is None or first & 0x0F:  # The low bits mark pages that hold no text.
            return None
        return cls(first >> 10 & 0x0F, divmod(first >> 14 | (second & 7) << 4, 8))


@dataclass(slots=True)
class Page:
    option: int = 0
    """The national option in its header."""
    designation: Designation | None = None
    rows: dict[int, bytes] = field(default_factory=dict)
    enhancements: dict[int, bytes] = field(default_factory=dict)
    """Packets 26 by their order. They hold the letters that the page's character set lacks."""

    def lines(self, first: Charset, second: Charset) -> tuple[str, ...]:
        replaced = self._replacements()
        lines, covered = [], None
        for number, data in sorted(self.rows.items()):
            if number == covered:
                continue
            cells = _boxed_cells(data, first, second)
            line = "".join(replaced.get((number, column), cell) for column, cell in cells.items())
            lines.append(_in_reading_order(line) if first is HEBREW else line)
            if any(byte & 0x7F in (_DOUBLE_HEIGHT, _DOUBLE_SIZE) for byte in data):
                covered = number + 1
        return tidy_lines(lines)

    def _replacements(self) -> dict[tuple[int, int], str]:
        replaced: dict[tuple[int, int], str] = {}
        row = 0
        for _, data in sorted(self.enhancements.items()):
            for bits in filter(None, (triplet(data[at : at + 3]) for at in range(1, 40, 3))):
                address, mode, code = bits & 0x3F, bits >> 6 & 0x1F, bits >> 11
                if address >= _FIRST_ROW_ADDRESS:
                    if mode == _TERMINATOR:
                        return replaced
                    if mode in _ROW_MODES:
                        row = address - _FIRST_ROW_ADDRESS or 24
                elif mode == _SUPPLEMENTARY_MODE and code in SUPPLEMENTARY:
                    replaced[row, address] = SUPPLEMENTARY[code]
                elif mode >= _FIRST_ACCENT_MODE and code in PLAIN:
                    accented = PLAIN[code] + ACCENTS[mode - _FIRST_ACCENT_MODE]
                    replaced[row, address] = unicodedata.normalize("NFC", accented)
        return replaced


def _boxed_cells(data: bytes, charset: Charset, other: Charset) -> dict[int, str]:
    """By column. A subtitle page shows only what is in a box, and a control code shows as a space."""
    cells = {}
    is_boxed = is_mosaic = False
    for column, byte in enumerate(data):
        code = byte & 0x7F
        cell = " "
        if byte.bit_count() % 2 == 0:
            cell = "\ufffd"
        elif code in (_START_BOX, _END_BOX):
            is_boxed = code == _START_BOX
        elif code in _LETTER_COLOURS or code in _MOSAIC_COLOURS:
            is_mosaic = code in _MOSAIC_COLOURS
        elif code == _ESCAPE:
            charset, other = other, charset
        elif code in charset and not (is_mosaic and code & 0x20):
            cell = charset[code]
        if is_boxed:
            cells[column] = cell
    return cells


def _in_reading_order(line: str) -> str:
    """Hebrew is sent as it stands on screen, from left to right."""
    return _LEFT_TO_RIGHT.sub(lambda run: run[0][::-1], line[::-1])

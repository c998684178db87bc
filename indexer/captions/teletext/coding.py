"""Teletext's error protection, and its packets within a DVB payload."""

from collections.abc import Iterator

_TELETEXT_UNITS = 0x02, 0x03
# The line number, the framing code, two bytes of address and forty of data.
_UNIT_BYTES = 44
# DVB sends each byte with its lowest bit first.
_REVERSED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))
# For each of the five tests of Hamming 24/18, the bits whose place, counted from 1, has that test's bit set.
_TRIPLET_TESTS = [sum(1 << place - 1 for place in range(1, 24) if place >> test & 1) for test in range(5)]


def _code_word(nibble: int) -> int:
    d1, d2, d3, d4 = (nibble >> place & 1 for place in range(4))
    bits = [1 ^ d1 ^ d3 ^ d4, d1, 1 ^ d1 ^ d2 ^ d4, d2, 1 ^ d1 ^ d2 ^ d3, d3, d2 ^ d3 ^ d4, d4]
    return sum(bit << place for place, bit in enumerate(bits))


NIBBLES = {
    _code_word(nibble) ^ error: nibble
    for nibble in range(16)
    for error in (0, *(1 << bit for bit in range(8)))
}
"""Hamming 8/4: the value of each byte that has at most one wrong bit."""


def triplet(data: bytes) -> int | None:
    """Hamming 24/18: the 18 bits of three bytes, or None if more than one bit is wrong."""
    word = int.from_bytes(data, "little")
    wrong_place = sum(((word & mask).bit_count() + 1) % 2 << test for test, mask in enumerate(_TRIPLET_TESTS))
    if wrong_place:
        if word.bit_count() % 2 or wrong_place > 23:
            return None
        word ^= 1 << wrong_place - 1
    return word >> 2 & 0x01 | word >> 3 & 0x0E | word >> 4 & 0x7F0 | word >> 5 & 0x3F800


def packets_in(payload: bytes) -> Iterator[tuple[int, int, bytes]]:
    """The magazine from 1 to 8, the packet's number and its forty bytes."""
    turned = payload.translate(_REVERSED)
    place = 1  # After the data identifier.
    while place + 2 + _UNIT_BYTES <= len(payload):
        kind, length = payload[place], payload[place + 1]
        if kind in _TELETEXT_UNITS and length == _UNIT_BYTES:
            low, high = NIBBLES.get(turned[place + 4]), NIBBLES.get(turned[place + 5])
            if low is not None and high is not None:
                yield low & 7 or 8, high << 1 | low >> 3, turned[place + 6 : place + 2 + _UNIT_BYTES]
        place += 2 + length

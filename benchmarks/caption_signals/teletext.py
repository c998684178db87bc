"""Teletext packets, as DVB carries them."""

from collections.abc import Iterable, Sequence

_HAMMING = bytes.fromhex("15 02 49 5e 64 73 38 2f d0 c7 8c 9b a1 b6 fd ea")
_STUFFING = b"\xff\x2c" + b"\xff" * 44


def nibbles(*values: int) -> bytes:
    return bytes(_HAMMING[value] for value in values)


def triplet(value: int) -> bytes:
    """Hamming 24/18: the bits at places 1, 2, 4, 8 and 16 protect the others, and the last protects all."""
    places = (place for place in range(1, 24) if place.bit_count() > 1)
    bits = {place: value >> at & 1 for at, place in enumerate(places)}
    bits |= {
        test: 1 - sum(bit for place, bit in bits.items() if place & test) % 2 for test in (1, 2, 4, 8, 16)
    }
    bits[24] = 1 - sum(bits.values()) % 2
    return sum(bit << place - 1 for place, bit in bits.items()).to_bytes(3, "little")


def packet(magazine: int, number: int, body: bytes) -> bytes:
    data = nibbles(magazine & 7 | (number & 1) << 3, number >> 1) + body.ljust(40)
    return b"\x03\x2c\xe7\xe4" + bytes(int(f"{byte:08b}"[::-1], 2) for byte in data)


def header(page: int, option: int = 0, *, erases: bool = True, is_subtitles: bool = True) -> bytes:
    """The page is written in hexadecimal, as 0x888."""
    control = int(f"0{option:03b}"[::-1], 2)
    return packet(
        page >> 8, 0, nibbles(page & 15, page >> 4 & 15, 0, 8 * erases, 0, 8 * is_subtitles, 0, control)
    )


def row(page: int, number: int, codes: bytes) -> bytes:
    return packet(page >> 8, number, bytes(code | (code.bit_count() + 1) % 2 << 7 for code in codes))


def boxed(codes: bytes) -> bytes:
    """In double height. The text begins in column 3."""
    return b"\x0d\x0b\x0b" + codes + b"\x0a\x0a"


def enhancement(page: int, number: int, values: Sequence[int]) -> bytes:
    """A packet 26, 28 or 29, filled up with terminators."""
    return packet(page >> 8, number, nibbles(0) + b"".join(map(triplet, [*values, *[0x3FFFF] * 13][:13])))


def subtitle(page: int, *lines: bytes, option: int = 0, extra: Sequence[bytes] = ()) -> bytes:
    """A whole page, whose last line is in row 22, and the header that ends it. Without lines it erases."""
    rows = [
        row(page, number, boxed(line))
        for number, line in zip(range(24 - 2 * len(lines), 24, 2), lines, strict=True)
    ]
    return payload([header(page, option), *extra, *rows, header(page | 0xFF, is_subtitles=False)])


def payload(packets: Iterable[bytes]) -> bytes:
    """Stuffed so that it fills whole transport packets."""
    units = list(packets)
    return b"\x10" + b"".join(units) + _STUFFING * (3 - len(units) % 4)

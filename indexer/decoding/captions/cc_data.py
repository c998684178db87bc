"""Finding closed captions in coded pictures and in ancillary data, as the triplets of CEA-708's `cc_data`.

FFmpeg gives them as side data, but only of the pictures that it decodes. The fast profile, a live source
that is behind, and a resumed run all leave pictures out.
"""

import re

CARRYING_CODECS = frozenset({"av1", "h264", "hevc", "mpeg2video"})

# ATSC A/53, after the codes of its country and provider, or after MPEG-2's start code for user data.
_REGISTERED_A53 = b"\xb5\x00\x31GA94\x03"
_USER_DATA = b"\x00\x00\x01\xb2"
_MPEG2_A53 = _USER_DATA + b"GA94\x03"
_DVD = re.compile(rb"\x00\x00\x01\xb2CC\x01\xf8(.)((?:[\xfe\xff]..)*)", re.DOTALL)
_SCTE_20 = re.compile(rb"\x00\x00\x01\xb2\x03[\x01\x81]")
_CODING_EXTENSION = re.compile(rb"\x00\x00\x01\xb5[\x80-\x8f]..(.)", re.DOTALL)
# Its identifier, length, rate, flags and counter, a timecode perhaps, and the section of `cc_data`.
_CDP = re.compile(rb"\x96\x69.{5}(?:\x71.{4})?\x72([\xe0-\xff])", re.DOTALL)

_FIELD_MARKERS = 0xFC, 0xFD
_COUNT, _PROCESS = 0x1F, 0x40
_SCTE_20_COUNT_BITS, _SCTE_20_PAIR_BITS = 5, 26
# A count of 31 triplets, with room for the bytes that H.264 inserts so that none looks like a start code.
_MOST_BYTES = 128


def in_picture(data: bytes, codec: str) -> bytes:
    if codec != "mpeg2video":
        return _a53(data, _REGISTERED_A53)
    if _USER_DATA not in data:
        return b""
    # Cable sends both of the first two, with the same content.
    return _a53(data, _MPEG2_A53) or _scte_20(data) or _dvd(data)


def in_cdp(data: bytes) -> bytes:
    return b"".join(data[found.end() :][: 3 * (found[1][0] & _COUNT)] for found in _CDP.finditer(data))


def _a53(data: bytes, mark: bytes) -> bytes:
    """A packet that holds two fields has two."""
    triplets, place = b"", 0
    while (place := data.find(mark, place)) >= 0:
        place += len(mark)
        body = data[place : place + _MOST_BYTES].replace(b"\x00\x00\x03", b"\x00\x00")
        if body and body[0] & _PROCESS:
            count = min(body[0] & _COUNT, (len(body) - 2) // 3)
            triplets += body[2 : 2 + 3 * count]
    return triplets


def _scte_20(data: bytes) -> bytes:
    """Fields are numbered in the order in which they are shown, and bytes are sent lowest bit first."""
    triplets = bytearray()
    extension = _CODING_EXTENSION.search(data)
    is_bottom_first = extension is not None and not extension[1][0] & 0x80
    for found in _SCTE_20.finditer(data):
        bits = "".join(
            f"{byte:08b}" for byte in data[found.end() : found.end() + _MOST_BYTES].ljust(_MOST_BYTES, b"\0")
        )
        for place in range(int(bits[:_SCTE_20_COUNT_BITS], 2)):
            pair = bits[_SCTE_20_COUNT_BITS + place * _SCTE_20_PAIR_BITS :]
            if field := int(pair[2:4], 2):
                marker = _FIELD_MARKERS[(field == 2) != is_bottom_first]
                triplets += bytes([marker, int(pair[9:17][::-1], 2), int(pair[17:25][::-1], 2)])
    return bytes(triplets)


def _dvd(data: bytes) -> bytes:
    """A DVD sends the captions of a whole group of pictures with its first, the two fields in turn."""
    if not (found := _DVD.search(data)):
        return b""
    triplets, begins_with_second = bytearray(found[2]), not found[1][0] & 0x80
    for count, place in enumerate(range(0, len(triplets), 3)):
        triplets[place] = _FIELD_MARKERS[(count + begins_with_second) % 2]
    return bytes(triplets)

"""The teletext pages that a transport stream announces. PyAV hides them, for want of a teletext decoder."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

# Broadcasters send each programme map at least twice a second.
_SEARCH_BYTES = 8 << 20
_PACKET_BYTES = 188
# Plain transport streams, Blu-ray's, and those with error correction.
_STRIDES = 188, 192, 204
_PROGRAMME_MAP, _TELETEXT_DESCRIPTOR = 0x02, 0x56
_SUBTITLE_TYPES = 2, 5
_CHECKSUM_BYTES = 4


class Announcement(NamedTuple):
    position: int
    """Of the programme map in the file."""
    pages: tuple[tuple[int, str], ...]
    """Each subtitle page with its language."""


def read_announcement(path: str, pid: int) -> Announcement | None:
    """From the first programme map that lists this stream."""
    with Path(path).open("rb") as file:
        head = file.read(_SEARCH_BYTES)
    for position, section in _programme_maps(head):
        place = 12 + (int.from_bytes(section[10:12]) & 0xFFF)
        while place + 5 <= len(section) - _CHECKSUM_BYTES:
            end = place + 5 + (int.from_bytes(section[place + 3 : place + 5]) & 0xFFF)
            if int.from_bytes(section[place + 1 : place + 3]) & 0x1FFF == pid:
                return Announcement(position, tuple(_subtitle_pages(section[place + 5 : end])))
            place = end
    return None


def _programme_maps(head: bytes) -> Iterator[tuple[int, bytes]]:
    begun: dict[int, bytes] = {}
    for position in _packet_positions(head):
        packet = head[position : position + _PACKET_BYTES]
        pid = int.from_bytes(packet[1:3]) & 0x1FFF
        payload = packet[5 + packet[4] :] if packet[3] & 0x20 else packet[4:]
        if packet[1] & 0x40 and payload:
            section = payload[1 + payload[0] :]
        elif pid in begun:
            section = begun[pid] + payload
        else:
            continue
        begun.pop(pid, None)
        if section and section[0] == _PROGRAMME_MAP:
            length = 3 + (int.from_bytes(section[1:3]) & 0xFFF)
            if len(section) >= length:
                yield position, section[:length]
            else:
                begun[pid] = section


def _packet_positions(head: bytes) -> Iterator[int]:
    for stride in _STRIDES:
        if found := re.search(rb"(?:\x47.{%d}){4}" % (stride - 1), head, re.DOTALL):
            return (
                at for at in range(found.start(), len(head) - _PACKET_BYTES + 1, stride) if head[at] == 0x47
            )
    return iter(())


def _subtitle_pages(descriptors: bytes) -> Iterator[tuple[int, str]]:
    while len(descriptors) >= 2:
        tag, end = descriptors[0], 2 + descriptors[1]
        body, descriptors = descriptors[2:end], descriptors[end:]
        for place in range(0, len(body) - 4, 5) if tag == _TELETEXT_DESCRIPTOR else ():
            (kind, magazine), (tens, units) = divmod(body[place + 3], 8), divmod(body[place + 4], 16)
            if kind in _SUBTITLE_TYPES:
                yield 100 * (magazine or 8) + 10 * tens + units, body[place : place + 3].decode("latin-1")

"""From `cc_data` to caption channel packets, and from their blocks to the services."""

from indexer.captions.cea708.service import Service
from indexer.captions.cues import Cue, CueDecoder, Track, take_all

# The low bits of a triplet's first byte: that it is valid, and its type.
_TYPE, _PACKET_DATA, _PACKET_START = 0x07, 0x06, 0x07
_EXTENDED_SERVICE = 7


class Cea708Decoder(CueDecoder):
    def __init__(self, prefix: str = "") -> None:
        """The tracks are named `service 1` to `service 63`, after the prefix."""
        self._prefix = prefix
        self._services: dict[int, Service] = {}
        self._ended: list[Cue] = []
        self._packet = bytearray()
        self._time = 0.0

    def decode(self, data: bytes, time: float, duration: float) -> list[Cue]:
        self._time = time
        for place in range(0, len(data) - 2, 3):
            kind = data[place] & _TYPE
            if kind == _PACKET_START:
                self._finish_packet()
            elif kind != _PACKET_DATA or not self._packet:
                continue
            self._packet += data[place + 1 : place + 3]
            if len(self._packet) >= 2 * (self._packet[0] & 0x3F or 64):
                self._finish_packet()
        return take_all(self._ended)

    def showing(self) -> list[Cue]:
        return [cue for service in self._services.values() for cue in service.showing(self._time)]

    def close(self, time: float) -> list[Cue]:
        for service in self._services.values():
            service.close(time)
        return take_all(self._ended)

    def _finish_packet(self) -> None:
        rest, self._packet = bytes(self._packet[1:]), bytearray()
        while len(rest) > 1:
            (number, size), rest = divmod(rest[0], 32), rest[1:]
            if not (number and size):
                return
            if number == _EXTENDED_SERVICE:
                number, rest = rest[0] & 0x3F, rest[1:]
            if number not in self._services:
                self._services[number] = Service(Track(f"{self._prefix}service {number}"), self._ended)
            self._services[number].receive(rest[:size], self._time)
            rest = rest[size:]

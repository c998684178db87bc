"""From `cc_data`, three bytes at a time, to the four caption channels."""

from indexer.captions.cea608.channel import Channel, Command
from indexer.captions.cea608.characters import BASIC, EXTENDED, SPECIAL
from indexer.captions.cues import Cue, CueDecoder, Track, take_all

# Each field carries one pair of bytes in each NTSC frame.
_PAIR_SECONDS = 1001 / 30000
# A control code is sent twice in a row. Changes of frame rate put padding between the two.
_REPEAT_SECONDS = 0.2
_VALID, _TYPE = 0x04, 0x03
# The row that a preamble names, by the low bits of its first byte. Bit 5 of the second byte adds one.
_PREAMBLE_ROWS = 11, 1, 3, 12, 14, 5, 7, 9
_COMMANDS = frozenset(Command)


class Cea608Decoder(CueDecoder):
    def __init__(self, prefix: str = "", language: str | None = None) -> None:
        """The tracks are named `CC1` to `CC4`, after the prefix. The language is that of the first."""
        self._ended: list[Cue] = []
        self._channels = [
            Channel(Track(f"{prefix}CC{number}", language if number == 1 else None), self._ended)
            for number in (1, 2, 3, 4)
        ]
        self._fields = _Field(*self._channels[:2]), _Field(*self._channels[2:])
        # Characters before the first control code are nearly always CC1's. In field 2 they may be XDS.
        self._fields[0].channel = self._channels[0]
        self._time = 0.0

    def decode(self, data: bytes, time: float, duration: float) -> list[Cue]:
        self._time = time
        pairs: tuple[list[tuple[int, int]], ...] = [], []
        for marker, first, second in zip(data[::3], data[1::3], data[2::3], strict=False):
            if marker & _VALID and (kind := marker & _TYPE) < len(pairs):
                pairs[kind].append((first, second))
        for field, own in zip(self._fields, pairs, strict=True):
            step = min(_PAIR_SECONDS, duration / len(own)) if duration and own else _PAIR_SECONDS
            for place, (first, second) in enumerate(own):
                if (first | second) & 0x7F:
                    field.receive(first, second, time + place * step)
        return take_all(self._ended)

    def showing(self) -> list[Cue]:
        return [cue for channel in self._channels for cue in channel.showing(self._time)]

    def close(self, time: float) -> list[Cue]:
        for channel in self._channels:
            channel.time = time
            channel.erase()
        return take_all(self._ended)


class _Field:
    """Two channels share a field. Characters belong to the one that the last control code named."""

    def __init__(self, *channels: Channel) -> None:
        self._channels = channels
        self.channel: Channel | None = None
        self._time = float("-inf")
        self._last_code: tuple[int, int] | None = None

    def receive(self, first: int, second: int, time: float) -> None:
        last_code, self._last_code = self._last_code, None
        is_repeat = (first, second) == last_code and time - self._time < _REPEAT_SECONDS
        self._time = max(time, self._time)
        if 0x10 <= first & 0x7F < 0x20:
            if _has_parity(first) and _has_parity(second) and not is_repeat:
                self._last_code = first, second
                self.channel = self._channels[first >> 3 & 1]
                self.channel.time = self._time
                _control(self.channel, first & 0x17, second & 0x7F)
        elif 0 < first & 0x7F < 0x10:
            # Extended data services, such as the programme's name, run until the next control code.
            if _has_parity(first):
                self.channel = None
        elif self.channel:
            self.channel.time = self._time
            for byte in (first, second):
                if byte & 0x7F in BASIC:
                    self.channel.write(BASIC[byte & 0x7F] if _has_parity(byte) else "\ufffd")


def _has_parity(byte: int) -> bool:
    return byte.bit_count() % 2 == 1


def _control(channel: Channel, first: int, second: int) -> None:
    if second >= 0x40:
        indent = (second & 0x0E) * 2 if second & 0x10 else 0
        channel.move_to(_PREAMBLE_ROWS[first & 7] + (second >> 5 & 1), indent)
    elif second < 0x20:
        return
    elif first in (0x14, 0x15) and second in _COMMANDS:
        channel.obey(second)
    elif first == 0x11:
        # A change of colour or to italics takes up a column.
        channel.write(SPECIAL[second - 0x30] if second >= 0x30 else " ")
    elif first in EXTENDED:
        channel.backspace()
        channel.write(EXTENDED[first][second - 0x20])
    elif first == 0x17 and second <= 0x23:
        channel.tab(second - 0x20)

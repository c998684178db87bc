"""One steady clock from timestamps that wrap, jump or are missing. Times here are in the stream's ticks."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

MPEG_WRAP = 1 << 33

# A step further than this from the last packet is looked into.
_SUSPECT_SECONDS = 1.0
# Players sit through a shorter gap as lost signal, and close a longer one as a splice.
_SPLICE_SECONDS = 10.0
# As long as a live playlist reaches back.
_LOST_SEGMENTS_SECONDS = 60.0
# No codec holds a picture back, and no frame rate drops, by more than this many frames.
_MOST_STEPS = 16


class Timestamped(Protocol):
    @property
    def pts(self) -> int | None: ...
    @property
    def dts(self) -> int | None: ...
    @property
    def duration(self) -> int | None: ...
    @property
    def is_keyframe(self) -> bool: ...
    @property
    def is_discard(self) -> bool: ...


class Stamp(NamedTuple):
    """A packet's place on the steady clock, and all that is needed to place the next one."""

    pts: int
    dts: int
    offset: int
    """Steady time minus the container's."""
    step: int
    """The time since the packet before."""
    latest: int
    """The end of the latest picture so far."""
    pictures: int
    """How many pictures have begun, this one included."""
    begins_picture: bool
    awaits_field: bool
    has_clock: bool
    """Whether any packet so far had a decoding time to compare the next with."""


@dataclass(frozen=True, slots=True)
class Clock:
    second: float
    period: int
    """The nominal length of a frame."""
    is_broadcast: bool = False
    """Broadcast streams are cut and joined without mending their timestamps. Elsewhere a gap is a pause."""
    wraps: bool = False
    has_fields: bool = False
    """Whether a frame may come as two packets, a field each."""
    has_segments: bool = False
    """Whether whole segments can go missing, each from one keyframe to another."""
    counts_frames: bool = False
    """Whether timestamps are frame numbers."""
    now: Callable[[], float] | None = None
    """For a live source, the steady time in seconds by the wall clock: closing a jump hides no outage."""

    def stamp(self, previous: Stamp | None, packet: Timestamped, following: Timestamped | None) -> Stamp:
        raw_pts, raw_dts = packet.pts, packet.dts
        length = packet.duration or self.period
        is_field = self.has_fields and length < 0.6 * self.period
        if length < 0.6 * self.period:
            length = self.period
        if previous is None:
            dts = next((time for time in (raw_dts, raw_pts) if time is not None), 0)
            previous = Stamp(dts, dts - length, 0, length, dts, 0, False, False, False)
        is_second_field = is_field and previous.awaits_field and not packet.is_keyframe
        expected = previous.dts + (length // 2 if is_field else length)
        offset = previous.offset
        if raw_dts is None:
            dts, pts = expected, expected if raw_pts is None else raw_pts + offset
        else:
            delay = self._delay(raw_pts, raw_dts, previous)
            dts = raw_dts + offset
            is_rewound = self.is_broadcast and packet.is_keyframe and dts <= previous.dts
            if previous.has_clock and (is_rewound or abs(dts - expected) > _SUSPECT_SECONDS * self.second):
                dts, offset = self._bridge(previous, packet, following, dts, expected, delay)
            pts = dts + delay
        begins_picture = not (is_second_field or packet.is_discard)
        return Stamp(
            pts,
            dts,
            offset,
            max(dts - previous.dts, 1),
            max(previous.latest, pts + length) if begins_picture else previous.latest,
            previous.pictures + begins_picture,
            begins_picture,
            is_field and not is_second_field,
            previous.has_clock or raw_dts is not None,
        )

    def nearest(self, ticks: int) -> int:
        """A difference between two timestamps, less any whole turns of the clock."""
        return (ticks + MPEG_WRAP // 2) % MPEG_WRAP - MPEG_WRAP // 2 if self.wraps else ticks

    def _delay(self, pts: int | None, dts: int, previous: Stamp) -> int:
        if pts is None:
            return 0
        delay = self.nearest(pts - dts)
        limit = max(_SPLICE_SECONDS * self.second, _MOST_STEPS * previous.step)
        return 0 if self.is_broadcast and not 0 <= delay <= limit else delay

    def _bridge(
        self,
        previous: Stamp,
        packet: Timestamped,
        following: Timestamped | None,
        dts: int,
        expected: int,
        delay: int,
    ) -> tuple[int, int]:
        """The steady time of a packet that is far from where it was expected, and the offset from then on."""
        suspect = _SUSPECT_SECONDS * self.second
        if following is not None and following.dts is not None:
            resumed = self.nearest(following.dts + previous.offset - expected)
            if abs(resumed) < suspect < abs(self.nearest(dts - expected) - resumed):
                # One garbled timestamp, or the clock wrapped in the meantime.
                return expected, previous.offset
        steady = previous.dts + self.nearest(dts - previous.dts)
        gap = steady - previous.dts
        if gap <= 0 or gap > max(self._longest_gap(packet) * self.second, _MOST_STEPS * previous.step):
            steady = previous.latest - delay if packet.is_keyframe else expected
            if self.now and (now := self.now() * self.second) > steady + suspect:
                steady = round(now)
        return steady, previous.offset + steady - dts

    def _longest_gap(self, packet: Timestamped) -> float:
        """The most seconds that may pass before this packet without a splice."""
        if not self.is_broadcast:
            return math.inf
        if self.has_segments:
            return _LOST_SEGMENTS_SECONDS
        # Lost signal resumes anywhere, whereas a splice begins with a keyframe.
        return _SUSPECT_SECONDS if packet.is_keyframe else _SPLICE_SECONDS

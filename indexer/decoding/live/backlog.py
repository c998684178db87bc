"""Packets that have arrived and wait to be decoded."""

import math
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from indexer.decoding.demuxer import Parcel

_MOST_BYTES, _MOST_PACKETS = 64 << 20, 20_000
# A packet that has waited this long calls for less sampling, and then for skipping ahead. Text takes up to
# two seconds more to settle and be stored, and must be searchable in five.
_BEHIND_SECONDS, _SKIP_SECONDS = 1.0, 3.0
# A source that delivers more than this many seconds of video a second is not live, and can wait.
_LIVE_PACE = 1.5
# How soon a waiting thread notices a stop.
POLL_SECONDS = 0.1


class _Entry(NamedTuple):
    parcel: Parcel
    arrival: float
    time: float


class Backlog:
    """One thread puts and another takes. A live source is thinned out; a faster one is made to wait."""

    def __init__(
        self,
        is_stopped: Callable[[], bool],
        now: Callable[[], float] = time.monotonic,
        *,
        can_wait: bool = False,
    ) -> None:
        """A source that `can_wait` is never thinned out, however slowly it comes."""
        self._is_stopped, self._now, self._can_wait = is_stopped, now, can_wait
        self._entries: deque[_Entry] = deque()
        self._bytes = 0
        self._last_full = -math.inf
        self._is_complete = False
        self._changed = threading.Condition()
        self.zero = math.inf
        """When the stream's clock read zero, judging by the packet that came soonest for its time."""
        self.skipped_seconds = 0.0

    def put(self, parcel: Parcel, stream_time: float) -> None:
        with self._changed:
            arrival = self._now()
            while (
                self._bytes > _MOST_BYTES or len(self._entries) > _MOST_PACKETS
            ) and not self._is_stopped():
                self._last_full = arrival
                self._changed.wait(POLL_SECONDS)
            self.zero = min(self.zero, arrival - stream_time)
            self._entries.append(_Entry(parcel, arrival, stream_time))
            self._bytes += parcel[0].size
            self._changed.notify_all()

    def complete(self) -> None:
        """No more will come, so there is time for all that has."""
        with self._changed:
            self._is_complete = True
            self._changed.notify_all()

    def stream_time(self) -> float:
        """What the stream's clock would read now if it had never stopped."""
        return self._now() - self.zero

    def is_behind(self) -> bool:
        with self._changed:
            return self._lateness() > _BEHIND_SECONDS

    def __iter__(self) -> Iterator[Parcel]:
        while not self._is_stopped():
            with self._changed:
                if not self._entries:
                    if self._is_complete:
                        return
                    self._changed.wait(POLL_SECONDS)
                    continue
                if self._lateness() > _SKIP_SECONDS:
                    self._skip_to_newest_keyframe()
                parcel = self._take().parcel
                self._changed.notify_all()
            yield parcel

    def _lateness(self) -> float:
        if self._is_complete or self._can_wait or not self._entries:
            return 0.0
        oldest, newest = self._entries[0], self._entries[-1]
        is_live = newest.time - oldest.time < _LIVE_PACE * (newest.arrival - oldest.arrival)
        was_held_up = self._last_full >= oldest.arrival
        return self._now() - oldest.arrival if is_live and not was_held_up else 0.0

    def _skip_to_newest_keyframe(self) -> None:
        keyframe = next((entry for entry in reversed(self._entries) if entry.parcel[0].is_keyframe), None)
        if keyframe:
            self.skipped_seconds += keyframe.time - self._entries[0].time
            while self._entries[0] is not keyframe:
                self._take()

    def _take(self) -> _Entry:
        entry = self._entries.popleft()
        self._bytes -= entry.parcel[0].size
        return entry

"""Reaching a time without decoding all that precedes it, and with the stamps that a run from the start gives.

A stamp depends on every packet before it. So a seek is safe only to a keyframe whose stamp is known:
from the container's own table of frames, or from an earlier pass. From there packets are read, not decoded.
"""

import os
import threading
from bisect import bisect_right
from collections.abc import Hashable, Iterator
from functools import lru_cache
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

import av

from indexer.decoding.clock import Stamp
from indexer.decoding.demuxer import Demuxer, Packet, Parcel

_LANDMARK_SECONDS = 10.0
# With keyframes further apart than this, decoding starts rather than the packets piling up.
_MOST_HELD_BYTES = 64 << 20
# A seek lands at most a few groups of pictures before its goal.
_MOST_STRAY_PACKETS = 2000
# The key of the Random Index Pack, which ends a finished MXF file with its own length.
_MXF_LAST_PACK = bytes.fromhex("060e2b34020501010d01020101110100")


class _Landmark(NamedTuple):
    position: int
    raw_time: int
    stamp: Stamp


class Landmarks:
    """Keyframes passed on the way to a time, which make the next seek in the same file quick."""

    def __init__(self) -> None:
        self._known: list[_Landmark] = []
        self._lock = threading.Lock()

    def note(self, packet: Packet, stamp: Stamp, spacing: float) -> None:
        if packet.pos is None or packet.pts is None:
            return
        with self._lock:
            if not self._known or stamp.pts > self._known[-1].stamp.pts + spacing:
                self._known.append(_Landmark(packet.pos, packet.pts, stamp))

    def before(self, goal: int) -> _Landmark | None:
        index = bisect_right(self._known, goal, key=lambda landmark: landmark.stamp.pts)
        return self._known[index - 1] if index else None


@lru_cache(maxsize=32)
def landmarks_of(stream_identity: Hashable) -> Landmarks:
    return Landmarks()


def leap(path: str, demuxer: Demuxer, goal: int, landmarks: Landmarks) -> Iterator[Parcel] | None:
    """Parcels of a newly opened container from a keyframe before the goal. None if the seek went astray."""
    try:
        if demuxer.format == "mov":
            return _leap_by_table(demuxer, goal)
        if demuxer.clock.counts_frames and (demuxer.format != "mxf" or _is_finished_mxf(path)):
            return _leap_by_count(demuxer, goal)
        if demuxer.format in ("mpegts", "matroska") and (landmark := landmarks.before(goal)):
            return _leap_to_landmark(demuxer, landmark)
    except (av.FFmpegError, OSError):
        return None
    return demuxer.parcels()


def from_keyframe(
    parcels: Iterator[Parcel], goal: int, second: float, landmarks: Landmarks
) -> Iterator[Parcel]:
    """Pass over everything before the last keyframe that is shown by the goal."""
    held: list[Parcel] = []
    size = 0
    for packet, stamp in parcels:
        if packet.is_keyframe and stamp.pts <= goal:
            landmarks.note(packet, stamp, _LANDMARK_SECONDS * second)
            held, size = [], 0
        held.append((packet, stamp))
        size += packet.size
        if stamp.pts > goal or size > _MOST_HELD_BYTES:
            break
    return chain(held, parcels)


def _leap_by_table(demuxer: Demuxer, goal: int) -> Iterator[Parcel] | None:
    entries = demuxer.stream.index_entries
    if not entries or entries.search_timestamp(goal) <= 0:
        return demuxer.parcels()
    # A fragmented file may not have listed its later frames yet.
    listed = len(entries)
    demuxer.container.seek(min(goal, entries[listed - 1].timestamp), stream=demuxer.stream)
    packets = demuxer.packets()
    first = next(packets, None)
    if first is None or first.dts is None or not first.is_keyframe:
        return None
    index = entries.search_timestamp(first.dts, any_frame=True)
    if not 0 <= index < listed or entries[index].timestamp != first.dts:
        return None
    earlier = sum(not entry.is_discard for entry in islice(entries, index))
    stamp = demuxer.clock.stamp(None, first, None)
    return demuxer.parcels(chain([first], packets), stamp._replace(pictures=stamp.pictures + earlier))


def _is_finished_mxf(path: str) -> bool:
    """Without the index in its footer, FFmpeg guesses where a frame lies and stamps it as if it knew."""
    with Path(path).open("rb") as file:
        file.seek(-4, os.SEEK_END)
        file.seek(-int.from_bytes(file.read(4)), os.SEEK_END)
        return file.read(len(_MXF_LAST_PACK)) == _MXF_LAST_PACK


def _leap_by_count(demuxer: Demuxer, goal: int) -> Iterator[Parcel] | None:
    demuxer.container.seek(max(goal, 0), stream=demuxer.stream)
    packets = demuxer.packets()
    first = next(packets, None)
    if first is None or first.pts is None or not first.is_keyframe:
        return None
    return demuxer.parcels(chain([first], packets))


def _leap_to_landmark(demuxer: Demuxer, landmark: _Landmark) -> Iterator[Parcel] | None:
    if demuxer.format == "mpegts":
        demuxer.container.seek(landmark.position, unsupported_byte_offset=True)
    else:
        demuxer.container.seek(landmark.raw_time, stream=demuxer.stream)
    packets = demuxer.packets()
    for packet in islice(packets, _MOST_STRAY_PACKETS):
        if (packet.pos, packet.pts) == (landmark.position, landmark.raw_time):
            return demuxer.parcels(chain([packet], packets), landmark.stamp)
    return None

"""Captions within pictures come in the order of decoding, and make sense only in the order of display."""

import heapq
from contextlib import suppress
from itertools import count
from typing import cast

import av
from av.video.codeccontext import VideoCodecContext

from indexer.decoding.demuxer import Packet, Parcel
from indexer.decoding.refusals import MAX_PIXELS

Timed = tuple[int, bytes]
"""A tick of the steady clock, and `cc_data`."""

# Far more pictures than any decoder holds back.
_MOST_HELD = 64


class TimestampOrder:
    def __init__(self) -> None:
        self._held: list[tuple[int, int, bytes]] = []
        self._serials = count()
        self._last_time = 0
        self._untimed = b""

    def add(self, parcel: Parcel, cc_data: bytes) -> list[Timed]:
        """Returns those that no later picture can precede."""
        packet, stamp = parcel
        if not stamp.begins_picture and not packet.is_discard:
            self._hold(self._last_time, cc_data)  # The second field of a frame.
        elif packet.pts is None:
            # MPEG programme streams leave reference pictures untimed. Each shows when the next is decoded.
            self._hold(stamp.dts, self._untimed)
            self._untimed, self._last_time = cc_data, stamp.dts
        else:
            if stamp.pts != stamp.dts:
                self._hold(stamp.dts, self._untimed)
                self._untimed = b""
            self._hold(stamp.pts, cc_data)
            self._last_time = stamp.pts
        ready = []
        while self._held and (self._held[0][0] <= stamp.dts or len(self._held) > _MOST_HELD):
            time, _, data = heapq.heappop(self._held)
            ready.append((time, data))
        return ready

    def flush(self) -> list[Timed]:
        self._hold(max(self._held, default=(self._last_time,))[0], self._untimed)
        return [(time, data) for time, _, data in sorted(self._held)]

    def _hold(self, time: int, cc_data: bytes) -> None:
        if cc_data:
            heapq.heappush(self._held, (time, next(self._serials), cc_data))


class DecoderOrder:
    """For streams without presentation times, as in AVI, where only a decoder knows the order.

    It has a decoder of its own, which is idle until a picture has captions.
    """

    def __init__(self, codec: VideoCodecContext) -> None:
        self._codec = cast(VideoCodecContext, av.CodecContext.create(codec.name, "r"))
        self._codec.extradata, self._codec.thread_count = codec.extradata, 1
        self._codec.options = {"max_pixels": str(MAX_PIXELS), "skip_loop_filter": "all", "skip_idct": "all"}
        self._held: dict[int, bytes] = {}
        self._serials = count()
        self._time = 0

    def add(self, parcel: Parcel, cc_data: bytes) -> list[Timed]:
        if not (cc_data or self._held):
            return []
        packet = av.Packet(bytes(parcel[0]))
        packet.pts = serial = next(self._serials)
        self._held[serial], self._time = cc_data, parcel[1].dts
        self._held.pop(serial - _MOST_HELD, None)
        return self._decode(packet)

    def flush(self) -> list[Timed]:
        return self._decode(None) if self._held else []

    def _decode(self, packet: "Packet | None") -> list[Timed]:
        serials = []
        with suppress(av.FFmpegError):
            serials = [image.pts for image in self._codec.decode(packet) if image.pts is not None]
        return [(self._time, data) for serial in serials if (data := self._held.pop(serial, b""))]

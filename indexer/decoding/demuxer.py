"""The packets of one video stream, on a steady clock, in spite of damage."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any, TypeAlias

import av
from av.container import InputContainer
from av.stream import Discard

from indexer.decoding.captions.packets import CaptionStream
from indexer.decoding.clock import Clock, Stamp
from indexer.decoding.containers import format_of
from indexer.decoding.memory import check_spare_memory

Packet: TypeAlias = "av.Packet[Any]"
Parcel: TypeAlias = tuple[Packet, Stamp]

_MPEG_FORMATS = {"mpegts", "mpeg", "hls"}
# A demuxer that fails this often without giving a packet is stuck.
_MOST_FAILURES = 200
# Beyond this a declared frame rate is really the container's clock rate.
_HIGHEST_RATE = 300
_FALLBACK_RATE = 25.0
# Film shown at 60 fields a second steps by one and a half frames at times.
_GAP_PERIODS = 1.75
_MOST_FRAMING_BYTES = 256
# FFmpeg's AV_FIELD_PROGRESSIVE.
_PROGRESSIVE = 1


class Demuxer:
    def __init__(
        self,
        container: InputContainer,
        video: int,
        audio: int | None = None,
        *,
        captions: Iterable[CaptionStream] = (),
        is_live: bool = False,
        now: Callable[[], float] | None = None,
    ) -> None:
        self.container = container
        self.stream = next(stream for stream in container.streams.video if stream.index == video)
        self.codec = self.stream.codec_context
        self.format = format_of(container)
        self.tick = as_fraction(self.stream.time_base) or Fraction(1, 90000)
        declared = (self.stream.average_rate, self.stream.guessed_rate)
        self.declared_rates = [float(rate) for rate in declared if rate and float(rate) <= _HIGHEST_RATE]
        self.clock = self._make_clock(is_live, now)
        self.is_damaged = self._has_gap = self._has_break = False
        self._is_only_stream = self.format == "matroska" and len(container.streams) == 1
        self.failure: av.FFmpegError | None = None
        """What ended the reading early, if not the data itself."""
        self.position = 0
        """How far the video packets have come, in bytes."""
        self.audio = next((stream for stream in container.streams.audio if stream.index == audio), None)
        self.overheard: deque[Packet] = deque()
        """Packets of the audio and caption streams that were named, for the caller to take."""
        self._caption_streams = [container.streams[each.index] for each in captions if each.index is not None]
        wanted = {video, audio, *(stream.index for stream in self._caption_streams)}
        self._streams = [stream for stream in container.streams if stream.index in wanted]
        for stream in container.streams:
            if stream.index not in wanted:
                stream.discard = Discard.all

    def packets(self) -> Iterator[Packet]:
        """From wherever the container stands, with the container's own timestamps."""
        yield from self._demux()
        # MOV takes a sample that points beyond the file for the end. A caption's must not end the pictures.
        if self.format == "mov" and self._caption_streams and not self.failure:
            for stream in self._caption_streams:
                stream.discard = Discard.all
            for packet in self._demux():
                self.is_damaged = True
                yield packet

    def parcels(
        self, packets: Iterable[Packet] | None = None, first: Stamp | None = None
    ) -> Iterator[Parcel]:
        """Packets with their stamps. After a seek, `first` is the known stamp of the first one."""
        remaining = iter(self.packets() if packets is None else packets)
        stamp, place = None, self.clock.stamp
        packet = next(remaining, None)
        while packet is not None:
            following = next(remaining, None)
            stamp = first if first and not stamp else place(stamp, packet, following)
            self._watch_for_loss(packet, stamp, following)
            yield packet, stamp
            packet = following

    def _demux(self) -> Iterator[Packet]:
        failures, index = 0, self.stream.index
        while failures < _MOST_FAILURES:
            try:
                for packet in self.container.demux(self._streams):
                    if not packet.size:
                        continue
                    failures = 0
                    if packet.stream_index == index:
                        self.position = (packet.pos or self.position) + packet.size
                        yield packet
                    else:
                        self.overheard.append(packet)
            except IndexError:
                pass  # PyAV trips at the end of a file in which new streams appeared.
            except av.FFmpegError as error:
                check_spare_memory()
                if not _is_bad_data(error):
                    self.failure = error
                    return
                self.is_damaged = True
                failures += 1
                continue
            return

    def _watch_for_loss(self, packet: Packet, stamp: Stamp, following: "Packet | None") -> None:
        """A gap in time may be a pause, and broken packet counters a splice. Both together mean lost data."""
        if packet.is_corrupt:
            self._has_break = True
            self.is_damaged |= not self.clock.is_broadcast
        if stamp.step > _GAP_PERIODS * self.clock.period:
            self._has_gap = True
        # With no other stream to fill them, bytes between two packets were passed over as unreadable.
        if self._is_only_stream and following is not None and following.pos and packet.pos:
            self._has_break |= following.pos - packet.pos - packet.size > _MOST_FRAMING_BYTES
        self.is_damaged |= self._has_gap and (self._has_break or self.clock.counts_frames)

    def _make_clock(self, is_live: bool, now: Callable[[], float] | None) -> Clock:
        frame_rate = float(self.codec.framerate or 0)
        has_fields = self.codec.name == "h264" and self.format in ("mpegts", "h264") and frame_rate > 0
        has_fields = has_fields and self.codec.field_order != _PROGRESSIVE
        rate = frame_rate if has_fields else max(self.declared_rates, default=_FALLBACK_RATE)
        second = float(1 / self.tick)
        wraps = self.format in _MPEG_FORMATS
        period = max(round(second / rate), 1)
        return Clock(
            second,
            period,
            is_broadcast=wraps or is_live,
            wraps=wraps,
            has_fields=has_fields,
            has_segments=self.format == "hls",
            counts_frames=self.format in ("mxf", "dv") and period == 1,
            now=now,
        )


def as_fraction(ratio: Any) -> Fraction | None:
    """PyAV 18 gives a `Fraction` or None; 19 gives its own type, which is false when unset."""
    return Fraction(ratio.numerator, ratio.denominator) if ratio and ratio.denominator else None


def _is_bad_data(error: av.FFmpegError) -> bool:
    # Old demuxers report bad data as -1, which reads as "not permitted".
    return isinstance(error, PermissionError | BlockingIOError) or not isinstance(
        error, OSError | av.ExitError
    )

"""Packets in, pictures out, each with its time and its place in the count."""

import errno
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

import av
from av.video.codeccontext import VideoCodecContext

from indexer.decoding.clock import Clock
from indexer.decoding.demuxer import Packet, Parcel
from indexer.decoding.memory import check_spare_memory
from indexer.decoding.refusals import MAX_PIXELS, TOO_LARGE, RefusalError, is_too_large

# These decoders leave out only pictures that no other picture needs.
_SKIPPING_CODECS = {"h264", "hevc", "mpeg1video", "mpeg2video", "mpeg4", "vc1"}
# These decoders imitate the bugs of old encoders, which write their version only into the first keyframe.
_VERSIONED_CODECS = {"h264", "mpeg4"}
# Far more pictures than any decoder holds back.
_MOST_PENDING = 256
# Damage can garble a size until the next keyframe. One that stays too large for this many packets is real.
_OVERSIZE_PATIENCE = 100


class Picture(NamedTuple):
    image: av.VideoFrame
    time: int
    """In ticks of the steady clock."""
    rank: int
    """How many of the stream's pictures are shown before this one, whether decoded or not."""
    is_guessed: bool
    """Whether it came without a timestamp."""


class Decoder:
    def __init__(self, codec: VideoCodecContext, *, threads: int | None, fast: bool) -> None:
        self.codec = codec
        codec.thread_type = "AUTO"
        codec.thread_count = threads or 0
        codec.options = {"max_pixels": str(MAX_PIXELS)} | ({"skip_loop_filter": "all"} if fast else {})
        self.by_decoding_time = False
        """Whether to time pictures by their decoding times, for want of sound presentation times."""
        self.latest = 0
        """The end of the latest picture that went in."""
        self.first_fault: int | None = None
        self.faults = 0
        self._oversized = 0
        self._pixels = min(codec.width * codec.height, MAX_PIXELS)

    def skip_unneeded(self, skip: bool) -> None:
        """Leave out the pictures that no others depend on."""
        if self.codec.name in _SKIPPING_CODECS and not self.by_decoding_time:
            self.codec.skip_frame = "NONREF" if skip else "DEFAULT"

    def prime(self, first_keyframe: bytes) -> None:
        """Before decoding from the middle of a stream, let the decoder see which encoder wrote it."""
        if first_keyframe and self.codec.name in _VERSIONED_CODECS:
            packet = av.Packet(len(first_keyframe))  # Allocated by FFmpeg, with the padding that it needs.
            packet.update(first_keyframe)
            with suppress(av.FFmpegError):
                self.codec.decode(packet)
            self.codec.flush_buffers()

    def pictures(self, parcels: Iterable[Parcel], clock: Clock) -> Iterator[Picture]:
        """In the order in which they are shown. Their times may still be out of order."""
        pending: list[int] = []
        begun, time = 0, None
        for parcel in _then_none(parcels):
            packet = None
            if parcel:
                packet, stamp = parcel
                packet.pts, packet.dts = None if packet.pts is None else stamp.pts, stamp.dts
                begun, self.latest = stamp.pictures, stamp.latest
                if stamp.begins_picture:
                    insort(pending, stamp.dts if self.by_decoding_time else stamp.pts)
                    del pending[:-_MOST_PENDING]
            for image in self._decode(packet):
                known = image.dts if self.by_decoding_time else image.pts
                if known is not None:
                    time = known
                else:
                    time = time + clock.period if time is not None else pending[0] if pending else 0
                rank = time if clock.counts_frames else begun - len(pending) + bisect_left(pending, time)
                yield Picture(image, time, rank, known is None)
        if self._oversized:
            raise RefusalError(TOO_LARGE)

    def _decode(self, packet: "Packet | None") -> list[av.VideoFrame]:
        try:
            images = self.codec.decode(packet)
        except av.FFmpegError as error:
            # EAGAIN from opening means that its threads could not be started.
            if error.errno == errno.EAGAIN and not self.codec.is_open:
                raise MemoryError from None
            self._note_fault()
            self._check_size(error)
            return []
        for image in images:
            if is_too_large(image.width, image.height):
                raise RefusalError(TOO_LARGE)
            self._oversized = 0
            if image.is_corrupt:
                self._note_fault()
        return images

    def _note_fault(self) -> None:
        # Damage can garble the size, so it is the size at the start that counts.
        check_spare_memory(self._pixels)
        self.faults += 1
        if self.first_fault is None:
            self.first_fault = self.latest

    def _check_size(self, error: av.FFmpegError) -> None:
        """At the limit a decoder keeps the size, or clears it and calls it invalid; dav1d says ERANGE."""
        is_refused = error.errno == errno.ERANGE or (error.errno == errno.EINVAL and not self.codec.width)
        if self._oversized or is_refused or is_too_large(self.codec.width, self.codec.height):
            self._oversized += 1
            if self._oversized >= _OVERSIZE_PATIENCE:
                raise RefusalError(TOO_LARGE)


def _then_none(parcels: Iterable[Parcel]) -> Iterator[Parcel | None]:
    yield from parcels
    yield None

"""The sound that goes with a stretch of video."""

from collections.abc import Iterator
from fractions import Fraction

import av
from av.audio.stream import AudioStream

from indexer.decoding.demuxer import Demuxer, Parcel

# Muxers store sound at most this far from the pictures that it goes with.
INTERLEAVE_SECONDS = 2.0
_MICROSECOND = Fraction(1, 1_000_000)


def hear(
    demuxer: Demuxer, parcels: Iterator[Parcel], origin: int, start: float, end: float
) -> Iterator[av.AudioFrame]:
    """Sound takes its clock from the video packets around it, so it follows them across wraps and splices."""
    clock, stream = demuxer.clock, demuxer.audio
    if stream is None:
        return
    ticks_per_unit = float(stream.time_base or 0) * clock.second
    stamp = None
    reached = start
    while reached < end + INTERLEAVE_SECONDS:
        parcel = next(parcels, None)
        stamp = parcel[1] if parcel else stamp
        if stamp is None:
            return
        while demuxer.overheard:
            packet = demuxer.overheard.popleft()
            if packet.pts is None:
                continue
            ticks = stamp.dts + clock.nearest(round(packet.pts * ticks_per_unit) + stamp.offset - stamp.dts)
            time = (ticks - origin) / clock.second
            # The decoder needs a run-up, or the first frame fades in.
            if start - INTERLEAVE_SECONDS <= time < end:
                yield from (frame for frame in _decoded(stream, packet, time) if _ends_after(frame, start))
        if parcel is None:
            return
        reached = (stamp.dts - origin) / clock.second


def _decoded(stream: AudioStream, packet: "av.Packet[AudioStream]", time: float) -> Iterator[av.AudioFrame]:
    try:
        frames = stream.codec_context.decode(packet)
    except av.FFmpegError:
        return
    for frame in frames:
        frame.time_base, frame.pts = _MICROSECOND, round(time / _MICROSECOND)
        time += frame.samples / frame.sample_rate
        yield frame


def _ends_after(frame: av.AudioFrame, time: float) -> bool:
    return (frame.time or 0.0) + frame.samples / frame.sample_rate > time

"""Copying a recording with captions added to its pictures, and with tracks beside them."""

import re
from collections.abc import Mapping, Sequence
from fractions import Fraction
from heapq import merge
from pathlib import Path
from typing import Any, NamedTuple

import av

from benchmarks.caption_signals.cea608 import PADDING, a53

# The start code of a picture's first slice.
_SLICES = {
    "h264": re.compile(rb"\x00\x00\x01[\x01\x21\x41\x61\x25\x45\x65]"),
    "hevc": re.compile(rb"\x00\x00\x01[\x00-\x2b]\x01"),
    "mpeg2video": re.compile(rb"\x00\x00\x01\x01"),
}
_TICK = Fraction(1, 90000)


class Event(NamedTuple):
    time: float
    data: bytes
    duration: float = 0.0


class Subtitles(NamedTuple):
    codec: str
    events: Sequence[Event]
    language: str | None = None


def add_captions(
    source: Path,
    target: Path,
    in_pictures: Mapping[int, bytes] | None = None,
    tracks: Sequence[Subtitles] = (),
    *,
    offset: float = 0.0,
    container: str | None = None,
) -> Path:
    """The source is a transport stream. `in_pictures` gives `cc_data` by frame; `offset` moves the clock."""
    with av.open(source) as plain, av.open(target, "w", format=container) as output:
        video = plain.streams.video[0]
        copy = output.add_stream_from_template(video)
        codec, rate, start = video.codec_context.name, video.guessed_rate, video.start_time
        assert rate and start is not None
        streams = [_packets(output, track, offset) for track in tracks]

        def copied(packet: Any) -> Any:
            data = bytes(packet)
            if in_pictures is not None and (found := _SLICES[codec].search(data)):
                cc_data = in_pictures.get(round((packet.pts - start) * _TICK * rate), b"\xfc" + PADDING)
                data = data[: found.start()] + a53(cc_data, codec) + data[found.start() :]
            shift = round(offset / _TICK) - start
            new = _packet(copy, data, packet.pts + shift, packet.duration)
            new.dts, new.is_keyframe = packet.dts + shift, packet.is_keyframe
            return new

        pictures = (copied(packet) for packet in plain.demux(video) if packet.size)
        for packet in merge(pictures, *streams, key=lambda packet: packet.dts):
            output.mux(packet)
    return target


def write_tracks(target: Path, tracks: Sequence[Subtitles], container: str | None = None) -> Path:
    """A recording without pictures."""
    with av.open(target, "w", format=container) as output:
        for packet in merge(*[_packets(output, track, 0.0) for track in tracks], key=lambda each: each.dts):
            output.mux(packet)
    return target


def _packets(output: Any, track: Subtitles, offset: float) -> list[Any]:
    # VobSub's palette is in the extradata, which only an encoder can give a stream.
    stream = (
        output.add_stream("dvdsub") if track.codec == "dvd_subtitle" else output.add_mux_stream(track.codec)
    )
    stream.time_base = _TICK
    if stream.codec_context:
        stream.codec_context.time_base = _TICK
    if track.language:
        stream.metadata["language"] = track.language
    return [
        _packet(stream, data, round((time + offset) / _TICK), round(duration / _TICK))
        for time, data, duration in track.events
    ]


def _packet(stream: Any, data: bytes, time: int, duration: int) -> Any:
    packet = av.Packet(data)
    packet.stream, packet.time_base, packet.is_keyframe = stream, _TICK, True
    packet.pts, packet.dts, packet.duration = time, time, duration
    return packet

"""A recording that has captions but no pictures, such as a capture of a teletext stream."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import av
from av.container import InputContainer

from indexer.decoding.captions.packets import TELETEXT, CaptionFeed, CaptionPacket, CaptionStream
from indexer.decoding.captions.streams import caption_streams
from indexer.decoding.captions.tap import caption_packet
from indexer.decoding.captions.teletext_pages import read_announcement
from indexer.decoding.clock import Clock
from indexer.decoding.containers import format_name, format_of, open_file
from indexer.decoding.demuxer import Packet
from indexer.decoding.info import VideoInfo
from indexer.decoding.memory import check_spare_memory
from indexer.decoding.programs import Program, read_programs
from indexer.decoding.provenance import broadcast_date
from indexer.decoding.refusals import refusals_named

# Only for the frame numbers of its sightings.
_NOMINAL_RATE = 25.0
_MPEG_CLOCK = Clock(second=90000, period=1, wraps=True)
# Subtitles may pause for minutes, so only a larger step than these is taken for a splice.
_FURTHEST_BACK_SECONDS, _LONGEST_PAUSE_SECONDS = 1.0, 600.0


class CaptionsAlone:
    def __init__(self, path: str, program: int | None, cause: str) -> None:
        """Reads through the file for its length. `cause` says why it gives no pictures."""
        self._path = path
        self.warnings = [f"only its captions are indexed ({cause})"]
        with refusals_named(path), open_file(path) as container:
            self._program, self._streams = _choose(container, program, path)
            is_broadcast = format_of(container) == "mpegts"
            ends = (time + _seconds(packet, packet.duration or 0) for packet, time in self._timed(container))
            self.info = VideoInfo(
                width=0,
                height=0,
                rate=_NOMINAL_RATE,
                duration=round(max(ends, default=0.0) + 1 / _NOMINAL_RATE, 6),
                codec="",
                container=format_name(container),
                recorded_at=broadcast_date(path) if is_broadcast else None,
                program=self._program.number if self._program else None,
            )

    @contextmanager
    def captions(self, start: float = 0.0) -> Iterator[CaptionFeed]:
        """All of them, whatever the start."""
        streams = {stream.index: stream for stream in self._streams}
        with refusals_named(self._path), open_file(self._path) as container:
            timed = self._timed(container)

            def packets(until: float) -> Iterator[CaptionPacket]:
                for packet, time in timed:
                    if packet.stream_index in streams:
                        yield caption_packet(streams[packet.stream_index], packet, time)
                    if time > until:
                        return

            yield CaptionFeed(self._streams, packets)

    def _timed(self, container: InputContainer) -> Iterator[tuple[Packet, float]]:
        """The sound comes along, since the clock starts with it."""
        if not self._streams:
            return iter(())
        wanted = {stream.index for stream in self._streams}
        wanted |= {
            s.index for s in container.streams.audio if not self._program or s.index in self._program.streams
        }
        packets = _packets(container, wanted)
        if format_of(container) != "mpegts":
            return ((packet, _seconds(packet, packet.pts or 0)) for packet in packets)
        teletext = (
            container.streams[s.index].id
            for s in self._streams
            if s.index is not None and s.codec == TELETEXT
        )
        announcement = next((read_announcement(self._path, pid) for pid in teletext), None)
        return _on_one_clock(packets, announcement.position if announcement else 0)


def _choose(
    container: InputContainer, wanted: int | None, path: str
) -> tuple[Program | None, tuple[CaptionStream, ...]]:
    programs = read_programs(container) if format_of(container) == "mpegts" else []
    for program in programs:
        if wanted in (None, program.number) and (streams := caption_streams(container, program, path)):
            return program, streams
    return None, () if programs else caption_streams(container, None, path)


def _packets(container: InputContainer, wanted: set[int | None]) -> Iterator[Packet]:
    # PyAV trips at the end of a file in which new streams appeared.
    with suppress(IndexError):
        try:
            streams = [stream for stream in container.streams if stream.index in wanted]
            yield from (packet for packet in container.demux(streams) if packet.size)
        except av.FFmpegError:
            check_spare_memory()


def _on_one_clock(packets: Iterator[Packet], first_byte: int) -> Iterator[tuple[Packet, float]]:
    """Each stream is followed by itself across wraps and splices, since teletext may have a clock of its own.

    Time starts at `first_byte`, the programme map: a receiver can tell no stream before it.
    """
    previous: dict[int, tuple[int, float]] = {}
    last_pts, now = None, 0.0
    for packet in packets:
        if packet.pts is not None and (packet.pos is None or packet.pos >= first_byte):
            pts, time = previous.get(packet.stream_index, (packet.pts if last_pts is None else last_pts, now))
            step = _MPEG_CLOCK.nearest(packet.pts - pts) / _MPEG_CLOCK.second
            if -_FURTHEST_BACK_SECONDS <= step <= _LONGEST_PAUSE_SECONDS:
                now = time + step
            last_pts = packet.pts
            previous[packet.stream_index] = last_pts, now
        yield packet, now


def _seconds(packet: Packet, ticks: int) -> float:
    return ticks * float(packet.time_base or 0)

"""Taking caption packets out of a stream while its pictures pass."""

from collections import deque
from collections.abc import Iterable, Iterator

from indexer.decoding.captions import cc_data
from indexer.decoding.captions.ordering import DecoderOrder, Timed, TimestampOrder
from indexer.decoding.captions.packets import CDP, IN_PICTURES, CaptionFeed, CaptionPacket, CaptionStream
from indexer.decoding.clock import Stamp
from indexer.decoding.demuxer import Demuxer, Packet, Parcel
from indexer.decoding.survey import Survey

# Muxers store a subtitle at most this far from its pictures. Some teletext is stamped by another clock.
_FURTHEST_SECONDS = 30.0


class CaptionTap:
    """One thread may run `listen` while another calls `take`."""

    def __init__(self, demuxer: Demuxer, survey: Survey, streams: tuple[CaptionStream, ...]) -> None:
        self._demuxer, self._clock, self._survey = demuxer, demuxer.clock, survey
        self._streams = {stream.index: stream for stream in streams}
        self._packets: deque[CaptionPacket] = deque()
        self.feed = CaptionFeed(streams, lambda _: self.take())

    def listen(self, parcels: Iterable[Parcel]) -> Iterator[Parcel]:
        """Passes the parcels on unchanged."""
        codec, overheard = self._demuxer.codec, self._demuxer.overheard
        name = codec.codec.canonical_name
        is_carrier = IN_PICTURES in self.feed.streams
        is_untimed = is_carrier and self._survey.by_decoding_time and codec.has_b_frames
        order = DecoderOrder(codec) if is_untimed else TimestampOrder()
        stamps: deque[Stamp] = deque(maxlen=2)
        waiting = 0
        for parcel in parcels:
            stamps.append(parcel[1])
            # The demuxer reads a picture ahead, so these came between the last picture and this one.
            for _ in range(waiting):
                self._add_from_track(overheard.popleft(), stamps)
            waiting = len(overheard)
            if is_carrier:
                self._add_from_pictures(order.add(parcel, cc_data.in_picture(bytes(parcel[0]), name)))
            yield parcel
        self._add_from_pictures(order.flush())
        while overheard and stamps:
            self._add_from_track(overheard.popleft(), stamps, is_after_pictures=True)

    def take(self) -> Iterator[CaptionPacket]:
        return (self._packets.popleft() for _ in range(len(self._packets)))

    def feed_without_pictures(self) -> CaptionFeed:
        """A feed that reads the packets itself, from the start of the file, and decodes no picture."""
        parcels = self.listen(self._demuxer.parcels())

        def packets(until: float) -> Iterator[CaptionPacket]:
            for _, stamp in parcels:
                yield from self.take()
                if self._seconds(stamp.dts) > until:
                    return
            yield from self.take()

        return self.feed._replace(packets=packets)

    def _add_from_pictures(self, ready: list[Timed]) -> None:
        self._packets.extend(
            CaptionPacket(IN_PICTURES, self._seconds(time), 0.0, data) for time, data in ready
        )

    def _add_from_track(self, packet: Packet, stamps: deque[Stamp], is_after_pictures: bool = False) -> None:
        time: float = stamps[-1].dts
        if packet.pts is not None:
            own = round(packet.pts * float(packet.time_base or 0) * self._clock.second)
            # At a splice, the pictures before and after the packet have different offsets.
            lead, dts = min(
                ((self._clock.nearest(own + stamp.offset - stamp.dts), stamp.dts) for stamp in stamps),
                key=lambda each: abs(each[0]),
            )
            is_near = abs(lead) <= _FURTHEST_SECONDS * self._clock.second or (is_after_pictures and lead > 0)
            if is_near or not self._clock.is_broadcast:
                time = dts + lead
        self._packets.append(caption_packet(self._streams[packet.stream_index], packet, self._seconds(time)))

    def _seconds(self, ticks: float) -> float:
        return (ticks - self._survey.origin) / self._clock.second


def caption_packet(stream: CaptionStream, packet: Packet, time: float) -> CaptionPacket:
    data = cc_data.in_cdp(bytes(packet)) if stream.codec == CDP else bytes(packet)
    return CaptionPacket(stream, time, (packet.duration or 0) * float(packet.time_base or 0), data)

"""A container whose video has been chosen and surveyed, ready to play from its start."""

import re
from collections.abc import Iterator
from itertools import chain, islice

from indexer.decoding.captions.packets import NO_CAPTIONS, CaptionStream
from indexer.decoding.captions.tap import CaptionTap
from indexer.decoding.containers import format_name
from indexer.decoding.decoder import Decoder
from indexer.decoding.demuxer import Demuxer, Parcel
from indexer.decoding.info import VideoInfo
from indexer.decoding.programs import Choice
from indexer.decoding.provenance import source_timecode, tagged_date
from indexer.decoding.survey import take_survey

# Matroska has the length of a single stream only as a tag.
_TAGGED_DURATION = re.compile(r"(\d+):(\d\d):(\d\d\.\d+)")


class Source:
    def __init__(
        self,
        demuxer: Demuxer,
        parcels: Iterator[Parcel],
        choice: Choice,
        *,
        fast: bool,
        threads: int | None = None,
        patience: int | None = None,
        captions: tuple[CaptionStream, ...] = (),
    ) -> None:
        """`patience` is the most packets to try for a first picture. The demuxer overhears the `captions`."""
        self.demuxer, self.choice = demuxer, choice
        self.decoder = Decoder(demuxer.codec, threads=threads, fast=fast)
        self.survey, head = take_survey(demuxer, self.decoder, islice(parcels, patience), choice)
        self.first_keyframe = next((bytes(packet) for packet, _ in head if packet.is_keyframe), b"")
        self.parcels: Iterator[Parcel] = chain((head.popleft() for _ in range(len(head))), parcels)
        self.captions = NO_CAPTIONS
        """Fills as the parcels are taken."""
        if captions:
            tap = CaptionTap(demuxer, self.survey, captions)
            self.parcels, self.captions = tap.listen(self.parcels), tap.feed

    def describe(self, wanted_program: int | None) -> VideoInfo:
        container, stream, choice = self.demuxer.container, self.demuxer.stream, self.choice
        width, height = self.survey.geometry.displayed
        return VideoInfo(
            width=width,
            height=height,
            rate=self.survey.rate,
            duration=self._claimed_duration(),
            codec=self.demuxer.codec.codec.canonical_name,
            container=format_name(container),
            is_interlaced=self.survey.is_interlaced,
            recorded_at=tagged_date(container, stream),
            timecode=source_timecode(container, stream, self.survey.picture_timecode),
            program=choice.program.number if choice.program else None,
            first_time=round((self.survey.first_time - self.survey.origin) / self.demuxer.clock.second, 6),
            programs=tuple(program.number for program in choice.programs),
            notice=choice.notice if wanted_program is None else None,
        )

    def _claimed_duration(self) -> float | None:
        container, stream, second = self.demuxer.container, self.demuxer.stream, self.demuxer.clock.second
        origin = 0 if self.survey.by_decoding_time else self.survey.origin
        if self.demuxer.format == "avi" and stream.frames:
            seconds = stream.frames / second  # FFmpeg shortens its duration to fit a truncated file.
        elif stream.duration:
            start = origin if stream.start_time is None or self.survey.by_decoding_time else stream.start_time
            seconds = (self.demuxer.clock.nearest(start - origin) + stream.duration) / second
        elif tagged := _TAGGED_DURATION.fullmatch(stream.metadata.get("DURATION", "")):
            seconds = 3600 * int(tagged[1]) + 60 * int(tagged[2]) + float(tagged[3]) - origin / second
        elif container.duration:
            # Matroska counts its length from zero, wherever its timestamps begin.
            seconds = container.duration / 1e6 - (origin / second if self.demuxer.format == "matroska" else 0)
        else:
            return None
        return round(seconds, 6) if seconds > 0 else None

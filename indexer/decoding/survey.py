"""What the start of a stream tells about all of it."""

import statistics
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from indexer.decoding.decoder import Decoder, Picture
from indexer.decoding.demuxer import Demuxer, Parcel
from indexer.decoding.planes import Geometry
from indexer.decoding.programs import IMAGE_CODECS, Choice
from indexer.decoding.refusals import (
    AUDIO_ONLY,
    STILL_IMAGE,
    TOO_LARGE,
    PicturelessError,
    RefusalError,
    is_too_large,
)

# These formats keep no presentation times.
_UNTIMED_FORMATS = {"avi", "asf", "h264", "hevc", "vvc", "m4v", "vc1"}
# Enough packets to show the frame rate and whether pictures are reordered, unless they take too long to come.
_SAMPLE_PACKETS, _SAMPLE_SECONDS = 12, 1.0
_MOST_HEAD_BYTES = 64 << 20
# Encoders begin the sound a little early; the clock of a clean file starts at its first picture even so.
_PRIMING_SECONDS = 0.1
# Sound that begins further ahead in a broadcast runs on another clock.
_LONGEST_LEAD_SECONDS = 10.0


class UndecodableError(PicturelessError):
    """This stream gives no video, though another in the container may."""


@dataclass(frozen=True, slots=True)
class Survey:
    geometry: Geometry
    origin: int
    """The tick at which a player's clock starts."""
    first_time: int
    first_rank: int
    rate: float
    by_decoding_time: bool
    is_interlaced: bool
    picture_timecode: str | None


def take_survey(
    demuxer: Demuxer, decoder: Decoder, parcels: Iterator[Parcel], choice: Choice
) -> tuple[Survey, deque[Parcel]]:
    """Decode the first picture. Also returns the parcels used up, which a live source cannot give again."""
    if is_too_large(demuxer.codec.width, demuxer.codec.height):
        raise RefusalError(TOO_LARGE)
    head = _Head(parcels)
    decoder.by_decoding_time = demuxer.format in _UNTIMED_FORMATS
    pictures = decoder.pictures(head, demuxer.clock)
    first = next(pictures, None)
    if first is None:
        raise UndecodableError("no picture in it can be decoded: it is damaged, encrypted or too short")
    head.extend(_SAMPLE_SECONDS * demuxer.clock.second)
    if head.count == 1 and demuxer.codec.name in IMAGE_CODECS:
        raise UndecodableError(STILL_IMAGE if choice.audio is None else AUDIO_ONLY)
    demuxer.codec.flush_buffers()
    if not decoder.by_decoding_time and (truly_first := _first_if_mistimed(head, demuxer, decoder)):
        first = truly_first
    # A broadcast is joined anywhere, and what precedes its first keyframe is no damage.
    decoder.faults, decoder.first_fault = 0, None
    pixel_aspect = demuxer.stream.sample_aspect_ratio or demuxer.codec.sample_aspect_ratio or 1
    survey = Survey(
        Geometry.of(first.image, float(pixel_aspect)),
        _origin(demuxer, choice, first.time, head.start, decoder.by_decoding_time),
        first.time,
        first.rank,
        _rate(demuxer, head.parcels),
        decoder.by_decoding_time,
        first.image.interlaced_frame,
        first.image.metadata.get("timecode"),
    )
    return survey, head.parcels


class _Head:
    """Passes parcels on and keeps the latest of them."""

    def __init__(self, source: Iterator[Parcel]) -> None:
        self._source = source
        self._bytes = 0
        self.parcels: deque[Parcel] = deque()
        self.count = 0
        self.start: int | None = None
        """The time of the first picture, whether it can be decoded or not."""

    def __iter__(self) -> "_Head":
        return self

    def __next__(self) -> Parcel:
        packet, stamp = parcel = next(self._source)
        if self.start is None and stamp.begins_picture:
            self.start = stamp.pts
        self.count += 1
        self.parcels.append(parcel)
        self._bytes += packet.size
        while self._bytes > _MOST_HEAD_BYTES and len(self.parcels) > 4 * _SAMPLE_PACKETS:
            self._bytes -= self.parcels.popleft()[0].size
        return parcel

    def extend(self, ticks: float) -> None:
        while self.count < _SAMPLE_PACKETS and self.parcels[-1][1].dts - self.parcels[0][1].dts < ticks:
            if next(self, None) is None:
                return


def _first_if_mistimed(head: _Head, demuxer: Demuxer, decoder: Decoder) -> Picture | None:
    """Careless muxers stamp reordered pictures in the order of decoding. If so, switch to decoding times."""
    stamps = [stamp for _, stamp in head.parcels]
    if not demuxer.codec.has_b_frames or any(stamp.pts != stamp.dts for stamp in stamps[-_SAMPLE_PACKETS:]):
        return None
    times = [picture.time for picture in decoder.pictures(head.parcels, demuxer.clock)]
    demuxer.codec.flush_buffers()
    if times == sorted(times):
        return None
    decoder.by_decoding_time = True
    first = next(decoder.pictures(head.parcels, demuxer.clock), None)
    demuxer.codec.flush_buffers()
    return first


def _origin(demuxer: Demuxer, choice: Choice, first: int, start: int | None, by_decoding_time: bool) -> int:
    """A player starts at the earliest sound or picture, even at a picture that it cannot show."""
    clock = demuxer.clock
    if by_decoding_time or start is None:
        return first
    origin = min(start, first)
    sound = None if choice.audio is None else demuxer.container.streams[choice.audio]
    if sound and sound.start_time is not None and sound.time_base:
        heard = round(sound.start_time * float(sound.time_base) * clock.second)
        lead = clock.nearest(origin - heard)
        is_same_clock = not clock.is_broadcast or lead < _LONGEST_LEAD_SECONDS * clock.second
        if lead > _PRIMING_SECONDS * clock.second and is_same_clock:
            origin -= lead
    return origin


def _rate(demuxer: Demuxer, head: deque[Parcel]) -> float:
    """Declared rates are exact but often false, so take the one that the timestamps bear out."""
    declared = demuxer.declared_rates
    if demuxer.format == "mov" and demuxer.stream.frames > 1 and declared:
        return declared[0]
    times = sorted({stamp.pts for _, stamp in head if stamp.begins_picture})
    if len(times) < 2:
        return demuxer.clock.second / demuxer.clock.period
    steps = [later - earlier for earlier, later in pairwise(times)]
    usual = statistics.median_low(steps)
    # The mean of the usual steps undoes a container's rounding to milliseconds.
    alike = (step for step in steps if abs(step - usual) <= min(1, usual / 4))
    measured = demuxer.clock.second / statistics.fmean(alike)
    borne_out = (rate / n for rate in declared for n in (1, 2) if abs(rate / n / measured - 1) < 0.03)
    return next(borne_out, measured)

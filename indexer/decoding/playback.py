"""The whole way from packets to frames."""

from collections.abc import Iterable, Iterator
from typing import TypeAlias

from av.video.frame import PictureType

from indexer.decoding.decoder import Decoder, Picture
from indexer.decoding.deinterlacing import deinterlace
from indexer.decoding.demuxer import Demuxer, Parcel
from indexer.decoding.frame import Frame
from indexer.decoding.planes import Conformer
from indexer.decoding.survey import Survey

Shown: TypeAlias = tuple[Picture, int]
"""A picture, and the tick at which it gives way to the next."""

# Times are rounded to microseconds, so that one frame's end is exactly the next one's start when stored.
_DECIMALS = 6


class Playback:
    def __init__(self, demuxer: Demuxer, decoder: Decoder, survey: Survey) -> None:
        self.demuxer, self.decoder = demuxer, decoder
        self._survey, self._clock = survey, demuxer.clock
        decoder.by_decoding_time = survey.by_decoding_time
        self._conformer = Conformer(survey.geometry, lambda: float(decoder.codec.sample_aspect_ratio or 1))

    def seconds(self, ticks: int) -> float:
        return round((ticks - self._survey.origin) / self._clock.second, _DECIMALS)

    def ticks(self, seconds: float) -> int:
        return self._survey.origin + round(seconds * self._clock.second)

    def shown(self, parcels: Iterable[Parcel]) -> Iterator[Shown]:
        decoded = self.decoder.pictures(parcels, self._clock)
        held = None
        for picture in deinterlace(_in_order(decoded, self._survey.first_time)):
            if held:
                yield held, picture.time
            held = picture
        if held:
            end = self.decoder.latest
            is_known = end > held.time and not self._survey.by_decoding_time
            yield held, end if is_known else held.time + round(self._clock.second / self._survey.rate)

    def frame(self, picture: Picture, end: int) -> Frame:
        time = self.seconds(picture.time)
        planes = self._conformer.planes(picture.image)
        return Frame(
            picture.rank - self._survey.first_rank,
            time,
            self.seconds(end) - time,
            *planes,
            picture.image.key_frame or picture.image.pict_type == PictureType.I,
            self._conformer.matrix,
        )


def _in_order(pictures: Iterable[Picture], earliest: int) -> Iterator[Picture]:
    """Times and ranks that only rise. Damage and splices leave pictures that would break the order."""
    time, rank, held = earliest - 1, -1, None
    for picture in pictures:
        if picture.time <= time:
            continue
        # Making room for a guess would shift every later number away from what a seek gives.
        is_displaced = held and held.is_guessed and not picture.is_guessed and picture.rank <= held.rank
        if held and picture.time > held.time and not is_displaced:
            time, rank = held.time, max(held.rank, rank + 1)
            yield held if held.rank == rank else held._replace(rank=rank)
        # A held picture that was stamped too late is dropped, or it would cost all those up to its time.
        held = picture
    if held:
        yield held._replace(rank=max(held.rank, rank + 1))

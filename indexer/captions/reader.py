"""Caption packets in, sightings out, in step with the scan of the pictures."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace

from indexer.captions.cues import Cue, CueDecoder, DamagedPacketError
from indexer.captions.decoders import decoders_for, stream_name
from indexer.captions.sightings import sightings_of
from indexer.decoding.captions.packets import CaptionFeed, CaptionStream
from indexer.scan.engines import Engines
from indexer.scan.pipeline import Progress
from indexer.settings import Settings

# Reading hours of bitmaps again takes minutes, in which a run must show signs of life and heed a stop.
_CATCH_UP_SECONDS = 60


class CaptionReader:
    def __init__(
        self, feed: CaptionFeed, rate: float, settings: Settings, stored: Mapping[str, int] | None = None
    ) -> None:
        """A resumed run feeds all packets again, and gives the `counts` of its checkpoint as `stored`."""
        self._feed, self._rate, self._stored = feed, rate, Counter(stored)
        self._is_catching_up = stored is not None
        recognizer = Engines.of(settings).recognizer
        self._decoders = {stream: decoders_for(stream, feed.streams, recognizer) for stream in feed.streams}
        self._decoded: Counter[str] = Counter()
        self._damaged: dict[CaptionStream, float] = {}

    @property
    def counts(self) -> dict[str, int]:
        """How many cues of each track have been reported as finished."""
        return dict(self._decoded | self._stored)

    def joined(self, reports: Iterable[Progress]) -> Iterator[Progress]:
        """The scan's reports with the captions added, and a last one that ends those still on screen."""
        report = None
        for report in reports:
            of_pictures = report.finished
            for time in self._steps_to(report.time):
                finished = sightings_of(self._unstored(self._decode(time)), self._rate)
                still_open = sightings_of(self._showing(time), self._rate)
                yield replace(report, finished=(*of_pictures, *finished), open=(*report.open, *still_open))
                of_pictures = ()
        if report is not None:
            cues = [
                *self._decode(math.inf),
                *(cue for each in self._all() for cue in each.close(report.time)),
            ]
            if finished := sightings_of(self._unstored(cues), self._rate):
                yield replace(report, finished=tuple(finished))

    def warnings(self) -> list[str]:
        unknown = [
            f"the captions in {stream_name(stream)} are {stream.codec}, which cannot be decoded"
            for stream, decoders in self._decoders.items()
            if not decoders
        ]
        damaged = [
            f"damaged: some captions in {stream_name(stream)} are lost, the first near {max(time, 0):.1f} s"
            for stream, time in self._damaged.items()
        ]
        return [*unknown, *damaged, *(warning for each in self._all() for warning in each.warnings())]

    def _steps_to(self, time: float) -> Iterator[float]:
        if self._is_catching_up:
            self._is_catching_up = False
            yield from range(_CATCH_UP_SECONDS, math.ceil(time), _CATCH_UP_SECONDS)
        yield time

    def _all(self) -> Iterator[CueDecoder]:
        return (decoder for decoders in self._decoders.values() for decoder in decoders)

    def _decode(self, until: float) -> Iterator[Cue]:
        for stream, time, duration, data in self._feed.packets(until):
            for decoder in self._decoders[stream]:
                try:
                    yield from decoder.decode(data, time, duration)
                except DamagedPacketError:
                    self._damaged.setdefault(stream, time)

    def _unstored(self, cues: Iterable[Cue]) -> Iterator[Cue]:
        for cue in cues:
            self._decoded[cue.track.name] += 1
            if self._decoded[cue.track.name] > self._stored[cue.track.name]:
                yield cue

    def _showing(self, now: float) -> Iterator[Cue]:
        for cue in (cue for decoder in self._all() for cue in decoder.showing()):
            # Until a resumed run has caught up, what it shows is stored already.
            if self._decoded[cue.track.name] >= self._stored[cue.track.name]:
                yield cue._replace(end=min(cue.end, now))

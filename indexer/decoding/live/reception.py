"""The frames of one unbroken connection."""

import time
from collections.abc import Iterator
from dataclasses import replace

from indexer.decoding.captions.packets import CaptionFeed
from indexer.decoding.frame import Frame
from indexer.decoding.info import VideoInfo
from indexer.decoding.live.backlog import Backlog
from indexer.decoding.playback import Playback, Shown
from indexer.decoding.source import Source

# Frames that are passed on while behind are this far apart: a caption of a third of a second still gets two.
_THINNED_SECONDS = 0.15
# Long enough for what was buffered while connecting to come through. HLS begins with whole segments.
_SETTLE_SECONDS, _HLS_SETTLE_SECONDS = 0.1, 1.0


class Reception:
    def __init__(
        self,
        source: Source,
        info: VideoInfo,
        backlog: Backlog,
        called_at: float | None,
        fast: bool,
        size: int | None = None,
    ) -> None:
        """`called_at` is when the connection was made, unless the source begins with older material."""
        self.info, self.backlog = info, backlog
        self.download_size = size
        """In bytes, for a file on a web server; 0 for a finished playlist. None for a live source."""
        self._source, self._called_at, self._fast = source, called_at, fast

    @property
    def is_damaged(self) -> bool:
        return self._source.decoder.first_fault is not None

    def began_at(self) -> float:
        """The Unix time at which this connection's clock read zero."""
        time.sleep(_HLS_SETTLE_SECONDS if self._called_at is None else _SETTLE_SECONDS)
        began = self.backlog.zero + self._source.survey.origin / self._source.demuxer.clock.second
        # A recording that comes faster than real time would seem to have begun long ago.
        began = min(began if self._called_at is None else max(began, self._called_at), time.monotonic())
        return time.time() - (time.monotonic() - began)

    def frames(self, size: tuple[int, int], delay: float, first_number: int) -> Iterator[Frame]:
        """At the size, and on the clock and the count, of the recording that this connection continues."""
        source = self._source
        survey = replace(source.survey, geometry=replace(source.survey.geometry, displayed=size))
        playback = Playback(source.demuxer, source.decoder, survey)
        for shown in self._thinned(playback.shown(self.backlog)):
            frame = playback.frame(*shown)
            yield replace(frame, number=first_number + frame.number, time=delay + frame.time)

    def captions(self, delay: float) -> CaptionFeed:
        """On the same clock as `frames`. They are complete even where pictures are skipped."""
        streams, packets = self._source.captions
        return CaptionFeed(
            streams, lambda until: (each._replace(time=delay + each.time) for each in packets(until))
        )

    def _thinned(self, pictures: Iterator[Shown]) -> Iterator[Shown]:
        least = _THINNED_SECONDS * self._source.demuxer.clock.second
        held, end = None, 0
        for picture, end in pictures:
            held = held or picture
            is_behind = self.backlog.is_behind()
            self._source.decoder.skip_unneeded(self._fast or is_behind)
            if not is_behind or end - held.time >= least:
                yield held, end
                held = None
        if held:
            yield held, end

"""A recording, opened for reading."""

import os
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from itertools import chain

import av

from indexer.decoding.captions.packets import CaptionFeed
from indexer.decoding.captions.streams import captions_of
from indexer.decoding.captions.tap import CaptionTap
from indexer.decoding.containers import open_file
from indexer.decoding.decoder import Decoder
from indexer.decoding.demuxer import Demuxer, Parcel
from indexer.decoding.frame import Frame
from indexer.decoding.playback import Playback, Shown
from indexer.decoding.programs import list_choices
from indexer.decoding.provenance import broadcast_date
from indexer.decoding.refusals import RefusalError, check_file, refusals_named
from indexer.decoding.seeking import from_keyframe, landmarks_of, leap
from indexer.decoding.sound import INTERLEAVE_SECONDS, hear
from indexer.decoding.source import Source
from indexer.decoding.survey import UndecodableError
from indexer.decoding.verdict import damage_so_far, judge_reading, once_each

# Decoding begins this long before the frame that is asked for: the deinterlacer needs the one before it.
# Some keyframes give no picture until later, so there is a second try from further back.
_RUN_UP_SECONDS = 0.25, 20.0
# A time that was rounded to milliseconds on its way here still means the frame that began then.
_ROUNDING_SECONDS = 0.00051
# Longer than any recording, and short enough for FFmpeg's 64-bit ticks.
_LONGEST_SECONDS = 1e9


@contextmanager
def open_video(
    path: str | os.PathLike[str],
    *,
    program: int | None = None,
    fast: bool = False,
    threads: int | None = None,
    captions: bool = False,
) -> Iterator["Video"]:
    """Open a file, or raise `InputError`.

    `fast` leaves out the frames that no others depend on, and deblocking. Frames keep their numbers, and each
    lasts until the next one that is given. With `captions`, call `Video.captions` before `Video.frames`.
    """
    with closing(Video(os.fspath(path), program, fast, threads, captions)) as video:
        yield video


class Video:
    """Each reading has a container of its own, so several may be under way at once."""

    def __init__(
        self, path: str, program: int | None, fast: bool, threads: int | None, captions: bool
    ) -> None:
        self._path, self._fast, self._threads = path, fast, threads
        self.warnings: list[str] = []
        """What has been found wrong with the file. Complete once `frames` has run to its end."""
        with refusals_named(path), ExitStack() as stack:
            status = check_file(path)
            source = self._open_best(program, captions, stack)
            self.info = source.describe(program)
            if source.demuxer.format == "mpegts":
                self.info = replace(self.info, recorded_at=broadcast_date(path))
            self._unread_file = stack.pop_all()
        self._unread: Source | None = source
        self._choice, self._survey, self._size = source.choice, source.survey, status.st_size
        self._first_keyframe, self._captions = source.first_keyframe, source.captions
        self._landmarks = landmarks_of(
            (path, status.st_ino, self._size, status.st_mtime_ns, self._choice.video)
        )

    def frames(self, start: float = 0.0) -> Generator[Frame, None, None]:
        """Every frame from the one on screen at `start`, numbered and timed as in a run from 0."""
        start = min(_LONGEST_SECONDS, start) + _ROUNDING_SECONDS
        with refusals_named(self._path), ExitStack() as stack:
            playback, shown = self._play(start, stack)
            reached = 0.0
            for picture, end in shown:
                if (reached := playback.seconds(end)) > start:
                    self.add_warnings(damage_so_far(playback, reached))
                    yield playback.frame(picture, end)
            self.add_warnings(judge_reading(playback, reached, self.info.duration, self._size))

    def add_warnings(self, warnings: Iterable[str]) -> None:
        """Of a reading that goes on from the earlier ones, here or in another process."""
        self.warnings = once_each([*self.warnings, *warnings])

    @contextmanager
    def captions(self, start: float = 0.0) -> Iterator[CaptionFeed]:
        """All caption packets from the beginning, for a reading of the frames from `start`.

        A reading from 0 brings them along. For a later one, they are read from the file by themselves.
        """
        streams = self._captions.streams
        if not streams or (start == 0 and self._unread):
            yield self._captions
            return
        self.close()
        with refusals_named(self._path), open_file(self._path) as container:
            demuxer = Demuxer(container, self._choice.video, captions=streams)
            yield CaptionTap(demuxer, self._survey, streams).feed_without_pictures()

    def frame_at(self, time: float) -> Frame:
        """The frame on screen at that time. The very end of the video counts as its last frame."""
        with refusals_named(self._path):
            for start in (time, time - 2 * _ROUNDING_SECONDS):
                with closing(self.frames(start)) as frames:
                    if frame := next(frames, None):
                        return frame
            raise RefusalError(f"it ends before {time:.2f} s")

    def sound(self, start: float, end: float) -> Generator[av.AudioFrame, None, None]:
        """The programme's sound between two times, if any. Each frame's `time` is on the video's clock."""
        start = min(_LONGEST_SECONDS, start)
        with refusals_named(self._path), ExitStack() as stack:
            demuxer, parcels = self._open_before(start - INTERLEAVE_SECONDS, stack, with_sound=True)
            yield from hear(demuxer, parcels, self._survey.origin, start, end)

    def close(self) -> None:
        self._unread = None
        with refusals_named(self._path):
            self._unread_file.close()

    def _open_best(self, program: int | None, captions: bool, stack: ExitStack) -> Source:
        """The first of the video streams that gives a picture."""
        tried = 0
        while True:
            with ExitStack() as attempt:
                container = attempt.enter_context(open_file(self._path))
                choices = list_choices(container, program)
                streams = captions_of(container, choices[tried], self._path) if captions else ()
                demuxer = Demuxer(container, choices[tried].video, captions=streams)
                try:
                    source = Source(
                        demuxer,
                        demuxer.parcels(),
                        choices[tried],
                        threads=self._threads,
                        fast=self._fast,
                        captions=streams,
                    )
                except UndecodableError:
                    tried += 1
                    if tried >= len(choices):
                        raise
                else:
                    stack.push(attempt.pop_all())
                    return source

    def _play(self, start: float, stack: ExitStack) -> tuple[Playback, Iterator[Shown]]:
        """Pictures from some point at or before `start`."""
        for run_up in _RUN_UP_SECONDS:
            if start <= run_up:
                break
            with ExitStack() as attempt:
                demuxer, parcels = self._open_before(start - run_up, attempt)
                playback = self._playback(demuxer)
                playback.decoder.prime(self._first_keyframe)
                goal = playback.ticks(start - run_up)
                shown = playback.shown(from_keyframe(parcels, goal, demuxer.clock.second, self._landmarks))
                first = next(shown, None)
                if first and first[0].time <= max(playback.ticks(start), self._survey.first_time):
                    stack.push(attempt.pop_all())
                    return playback, chain([first], shown)
        source, self._unread = self._unread, None
        if source is None:
            demuxer, parcels = self._open_before(0.0, stack)
            playback = self._playback(demuxer)
            return playback, playback.shown(parcels)
        stack.push(self._unread_file.pop_all())
        playback = self._playback(source.demuxer, source.decoder)
        return playback, playback.shown(source.parcels)

    def _open_before(
        self, time: float, stack: ExitStack, *, with_sound: bool = False
    ) -> tuple[Demuxer, Iterator[Parcel]]:
        """Open the file again, as near before the time as is safe."""
        container = stack.enter_context(open_file(self._path))
        demuxer = Demuxer(container, self._choice.video, self._choice.audio if with_sound else None)
        if time <= 0:
            return demuxer, demuxer.parcels()
        parcels = leap(
            self._path, demuxer, self._survey.origin + round(time * demuxer.clock.second), self._landmarks
        )
        return (demuxer, parcels) if parcels else self._open_before(0.0, stack, with_sound=with_sound)

    def _playback(self, demuxer: Demuxer, decoder: Decoder | None = None) -> Playback:
        decoder = decoder or Decoder(demuxer.codec, threads=self._threads, fast=self._fast)
        playback = Playback(demuxer, decoder, self._survey)
        decoder.skip_unneeded(self._fast)
        return playback

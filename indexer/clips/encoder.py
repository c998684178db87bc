"""Writing stretches of videos one after another, as H.264 with AAC sound."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing
from fractions import Fraction
from itertools import pairwise

import av
import numpy as np
from av.container import OutputContainer
from av.video.stream import VideoStream

from indexer.clips.pictures import Size, fitted
from indexer.clips.soundtrack import SAMPLE_RATE, Soundtrack
from indexer.decoding.frame import Frame, Matrix
from indexer.decoding.video import Video
from storage.records import Rectangle

# A frame of every common rate, 23.976 and 59.94 too, lasts a whole number of these.
TICK = Fraction(1, 120_000)
# A screen recording may hold one frame for minutes. It is repeated, so that a player's clock runs on.
_LONGEST_FRAME, _REPEAT_EVERY = 1.01, 0.2
# Stored times are rounded, so a frame that begins this near a clip's end belongs after it.
_ROUNDING = 0.001
# As H.273 numbers them. Without it a player guesses from the size, and tints the picture.
_MATRIX_CODES = {Matrix.BT601: 6, Matrix.BT709: 1, Matrix.BT2020: 9}


class Encoder:
    """Every source frame is written once and keeps its own length, so the rate may vary."""

    def __init__(
        self,
        output: OutputContainer,
        size: Size,
        rate: float,
        x264: Mapping[str, str],
        *,
        has_sound: bool = True,
    ) -> None:
        self._output, self._size = output, size
        nominal_rate = Fraction(max(rate, 1)).limit_denominator(1001)
        # Without B-frames, packets come in the order in which their lengths are noted.
        pictures = output.add_stream("libx264", rate=nominal_rate, options={**x264, "bf": "0"})
        assert isinstance(pictures, VideoStream)
        codec = pictures.codec_context
        (codec.width, codec.height), codec.pix_fmt, codec.thread_type = size, "yuv420p", "AUTO"
        codec.time_base = pictures.time_base = TICK
        self._pictures = pictures
        # The default coder takes longer over the sound than x264 does over the pictures.
        options = {"aac_coder": "fast"}
        self._sound = (
            output.add_stream("aac", rate=SAMPLE_RATE, layout="stereo", options=options)
            if has_sound
            else None
        )
        self._matrix: Matrix | None = None
        self._lengths: dict[int | None, int] = {}
        self._samples = 0
        self.ticks = 0
        """How much has been written."""

    def append(
        self,
        video: Video,
        start: float,
        end: float,
        boxes_at: Callable[[float], Iterable[Rectangle]] = lambda _: (),
        *,
        whole_frames: bool = True,
    ) -> Iterator[tuple[float, float]]:
        """Writes the frames on screen between the two times, and yields the start and end of each.

        With `whole_frames`, the first and the last are not cut short, unless they are held for long.
        """
        first_tick, origin, soundtrack = self.ticks, None, None
        with (
            closing(video.frames(start)) as frames,
            closing(video.sound(start - _LONGEST_FRAME, end + _LONGEST_FRAME)) as sound,
        ):
            for frame in frames:
                if frame.time >= end - _ROUNDING:
                    break
                is_held = frame.duration > _LONGEST_FRAME
                is_whole = whole_frames and not is_held
                since, until = (
                    (frame.time, frame.end) if is_whole else (max(frame.time, start), min(frame.end, end))
                )
                if origin is None or soundtrack is None:
                    since = origin = since if whole_frames else start
                    soundtrack = Soundtrack(sound, origin)
                steps = [
                    *np.arange(since, until - _ROUNDING, _REPEAT_EVERY if is_held else _LONGEST_FRAME),
                    until,
                ]
                for time, next_time in pairwise(steps):
                    self._add_picture(frame, boxes_at(time), first_tick + round((next_time - origin) / TICK))
                    self._add_sound(soundtrack)
                    yield float(time), float(next_time)

    def finish(self) -> None:
        self._mux(self._pictures.encode())
        if self._sound:
            self._output.mux(self._sound.encode())

    def _add_picture(self, frame: Frame, boxes: Iterable[Rectangle], end_tick: int) -> None:
        if self._matrix is None:
            self._matrix = frame.matrix
            self._pictures.codec_context.colorspace = _MATRIX_CODES[frame.matrix]
        picture = fitted(frame, self._size, self._matrix, boxes)
        picture.time_base, picture.pts = TICK, self.ticks
        self._lengths[self.ticks], self.ticks = end_tick - self.ticks, end_tick
        self._mux(self._pictures.encode(picture))

    def _mux(self, packets: Iterable["av.Packet[VideoStream]"]) -> None:
        for packet in packets:
            packet.duration = self._lengths.pop(packet.pts)
            self._output.mux(packet)

    def _add_sound(self, soundtrack: Soundtrack) -> None:
        """As far as the pictures have come."""
        count = round(self.ticks * TICK * SAMPLE_RATE) - self._samples
        if self._sound and count > 0:
            frame = av.AudioFrame.from_ndarray(soundtrack.take(count), format="fltp", layout="stereo")
            frame.sample_rate, frame.pts, frame.time_base = (
                SAMPLE_RATE,
                self._samples,
                Fraction(1, SAMPLE_RATE),
            )
            self._samples += count
            self._output.mux(self._sound.encode(frame))

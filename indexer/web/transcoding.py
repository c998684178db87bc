"""Short H.264 clips and thumbnails, for recordings that browsers cannot play."""

import io
from collections.abc import Iterable, Iterator
from contextlib import closing
from fractions import Fraction
from itertools import groupby, takewhile

import av
import cv2
import numpy as np
from av.audio.stream import AudioStream
from av.container import OutputContainer
from av.video.stream import VideoStream

from detection.pixels import Floats
from indexer.decoding.frame import Frame, Matrix
from indexer.decoding.video import open_video
from indexer.errors import InputError

# Long enough to show a hit, short enough to be ready in about a second. The page chains clips to play on.
CLIP_SECONDS = 8
_CLIP_SIDE = 1280
_THUMBNAIL_SIDE = 384
_TICK = Fraction(1, 90_000)
# A screen recording may hold one frame for minutes; the clip repeats it, so that its clock runs on.
_LONGEST_HOLD = 0.2
_SAMPLE_RATE = 48_000
# Sound whose timestamps are off by less than this many seconds is in step, and anything more is a gap.
_SOUND_JITTER = 0.05
# As H.273 numbers them. Without it a browser guesses from the size, and tints the picture.
_MATRIX_CODES = {Matrix.BT601: 6, Matrix.BT709: 1, Matrix.BT2020: 9}
_QUICK_ENCODING = {"preset": "ultrafast", "crf": "23", "g": "25"}


def transcode_clip(path: str, program: int | None, start: float) -> bytes:
    """An MP4 whose time 0 is `start` in the video, upright and deinterlaced as the index saw it."""
    clip = io.BytesIO()
    end = start + CLIP_SECONDS
    with open_video(path, program=program) as video, av.open(clip, "w", format="mp4") as output:
        sound = _stereo(video.sound(start, end), start)
        pictures = _add_pictures(output, video.info.width, video.info.height, video.info.rate)
        sounds = None if sound is None else _add_sound(output)
        length = 0.0
        with closing(video.frames(start)) as frames:
            for frame in takewhile(lambda frame: frame.time < end, frames):
                if not pictures.codec_context.is_open:
                    pictures.codec_context.colorspace = _MATRIX_CODES[frame.matrix]
                length = min(frame.end, end) - start
                for picture in _held(frame, pictures, max(frame.time - start, 0), length):
                    output.mux(pictures.encode(picture))
        if length <= 0:
            raise InputError(f"{path}: it ends before {start:g} s")
        output.mux(pictures.encode())
        if sounds and sound is not None:
            output.mux(sounds.encode(_sound_frame(sound[:, : max(round(length * _SAMPLE_RATE), 1)])))
            output.mux(sounds.encode())
    return clip.getvalue()


def render_thumbnail(path: str, program: int | None, time: float) -> bytes:
    """A JPEG."""
    with open_video(path, program=program, threads=1) as video:
        frame = video.frame_at(time)
    picture = frame.colour(scale=min(_THUMBNAIL_SIDE / max(frame.luma.shape), 1))
    return cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, 80])[1].tobytes()


def _add_pictures(output: OutputContainer, width: int, height: int, rate: float) -> VideoStream:
    stream = output.add_stream("libx264", rate=max(round(rate), 1), options=_QUICK_ENCODING)
    assert isinstance(stream, VideoStream)
    scale = min(_CLIP_SIDE / max(width, height), 1)
    codec = stream.codec_context
    codec.width, codec.height = (max(round(side * scale / 2), 1) * 2 for side in (width, height))
    codec.pix_fmt, codec.time_base = "yuv420p", _TICK
    return stream


def _held(frame: Frame, stream: VideoStream, start: float, end: float) -> Iterator[av.VideoFrame]:
    width, height = stream.codec_context.width, stream.codec_context.height
    size, half = (width, height), (width // 2, height // 2)
    planes = cv2.resize(frame.luma, size), cv2.resize(frame.blue, half), cv2.resize(frame.red, half)
    packed = np.concatenate([plane.ravel() for plane in planes]).reshape(-1, width)
    # A sliver of a frame at the clip's edge would share its timestamp with the next.
    for time in np.arange(start, end - 2 * float(_TICK), _LONGEST_HOLD):
        picture = av.VideoFrame.from_ndarray(packed, format="yuv420p")
        picture.time_base, picture.pts = _TICK, round(time / _TICK)
        yield picture


def _add_sound(output: OutputContainer) -> AudioStream:
    # The default coder takes longer over the sound than x264 does over the pictures.
    return output.add_stream("aac", rate=_SAMPLE_RATE, layout="stereo", options={"aac_coder": "fast"})


def _stereo(frames: Iterable[av.AudioFrame], start: float) -> Floats | None:
    """The clip's samples, with silence in the gaps, or None where it has no sound."""
    samples, cursor = None, None
    for time, piece in _resampled(frames):
        due = round((time - start) * _SAMPLE_RATE)
        if cursor is None or abs(due - cursor) > _SOUND_JITTER * _SAMPLE_RATE:
            cursor = due
        if samples is None:
            samples = np.zeros((2, CLIP_SECONDS * _SAMPLE_RATE), np.float32)
        target = samples[:, max(cursor, 0) : max(cursor + piece.shape[1], 0)]
        target[:] = piece[:, max(-cursor, 0) :][:, : target.shape[1]]
        cursor += piece.shape[1]
    return samples


def _resampled(frames: Iterable[av.AudioFrame]) -> Iterator[tuple[float, Floats]]:
    """A broadcast changes between stereo and surround as programmes change, and a resampler cannot."""
    for _, alike in groupby(
        frames, key=lambda frame: (frame.format.name, frame.layout.name, frame.sample_rate)
    ):
        resampler = av.AudioResampler("fltp", "stereo", _SAMPLE_RATE)
        for frame in alike:
            time = frame.time or 0.0
            if pieces := [piece.to_ndarray() for piece in resampler.resample(frame)]:
                yield time, np.hstack(pieces)


def _sound_frame(samples: Floats) -> av.AudioFrame:
    frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(samples), format="fltp", layout="stereo")
    frame.sample_rate, frame.pts, frame.time_base = _SAMPLE_RATE, 0, Fraction(1, _SAMPLE_RATE)
    return frame

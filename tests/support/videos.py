"""Videos for tests, drawn with Pillow's built-in font and written with PyAV."""

from fractions import Fraction
from functools import cache
from itertools import chain, count
from typing import NamedTuple

import av
import numpy as np
from PIL import Image, ImageDraw, ImageFont

_QUICK_ENCODING = {
    "libx264": {"preset": "ultrafast", "crf": "18"},
    "libx265": {"preset": "ultrafast", "crf": "18", "x265-params": "log-level=none:pools=none"},
    "libvpx-vp9": {"deadline": "realtime", "cpu-used": "8", "crf": "20", "b": "0"},
    "libsvtav1": {"preset": "12", "crf": "20", "svtav1-params": "lp=1"},
    "mpeg2video": {"qmin": "2", "qmax": "3"},
    "mpeg4": {"qmin": "2", "qmax": "3"},
}


class Caption(NamedTuple):
    """Text on screen from `start` up to `end`, in seconds, with its top left corner at `at`."""

    text: str
    start: float
    end: float
    at: tuple[int, int] = (40, 280)
    size: int = 32
    colour: tuple[int, int, int] = (255, 255, 255)


@cache
def _font(size):
    return ImageFont.load_default(size)


def draw_text(image, text, at=(40, 280), size=32, colour=(255, 255, 255)):
    """A copy of a BGR picture with the text on it, in a BGR colour."""
    canvas = Image.fromarray(image)
    ImageDraw.Draw(canvas).text(at, text, font=_font(size), fill=colour)
    return np.array(canvas)


def captioned_frames(captions, seconds, size=(640, 360), rate=25, background=(90, 50, 30)):
    """BGR pictures of the captions over a plain colour."""

    @cache
    def picture(shown):
        image = np.full((size[1], size[0], 3), background, np.uint8)
        for caption in shown:
            image = draw_text(image, caption.text, caption.at, caption.size, caption.colour)
        return image

    for number in range(round(seconds * rate)):
        yield picture(tuple(c for c in captions if round(c.start * rate) <= number < round(c.end * rate)))


def write_video(
    path,
    frames,
    *,
    rate=25,
    codec="libx264",
    pix_fmt="yuv420p",
    container=None,
    options=None,
    container_options=None,
    metadata=None,
    ticks=None,
    configure=None,
    audio=False,
):
    """Write BGR pictures to a path or a file object, and return it.

    The container follows the extension unless it is named. `ticks` gives each picture's timestamp in frames.
    `configure` may change the stream before it is encoded. `audio` adds a tone.
    """
    frames = iter(frames)
    first = next(frames)
    target = path if hasattr(path, "write") else f"file:{path}"
    with av.open(target, "w", format=container, container_options=container_options or {}) as output:
        output.metadata.update(metadata or {})
        stream = output.add_stream(codec, rate=rate, options=_QUICK_ENCODING.get(codec, {}) | (options or {}))
        encoder = stream.codec_context
        encoder.height, encoder.width = first.shape[:2]
        encoder.pix_fmt, encoder.thread_count = pix_fmt, 1
        if configure:
            configure(stream)
        sound = output.add_stream("aac", rate=48000, layout="mono") if audio else None
        for tick, image in zip(ticks or count(), chain([first], frames), strict=False):
            frame = av.VideoFrame.from_ndarray(np.ascontiguousarray(image), format="bgr24")
            frame.pts, frame.time_base = tick, 1 / Fraction(rate)
            output.mux(stream.encode(frame))
            if sound:
                output.mux(sound.encode(_tone(round(tick * 48000 / rate), round((tick + 1) * 48000 / rate))))
        output.mux(stream.encode())
        if sound:
            output.mux(sound.encode())
    return path


def write_captioned_video(path, captions, seconds, size=(640, 360), rate=25, **encoding):
    """`write_video` of `captioned_frames`."""
    return write_video(path, captioned_frames(captions, seconds, size, rate), rate=rate, **encoding)


def _tone(first_sample, end_sample):
    samples = 0.3 * np.sin(np.arange(first_sample, end_sample) * 2 * np.pi * 440 / 48000)
    frame = av.AudioFrame.from_ndarray(samples.astype(np.float32)[None], format="fltp", layout="mono")
    frame.sample_rate, frame.pts, frame.time_base = 48000, first_sample, Fraction(1, 48000)
    return frame

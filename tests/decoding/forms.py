"""One short programme in every form in which recordings come. Each frame shows its own number in bars."""

import io
from fractions import Fraction
from functools import cache

import av
import cv2
import numpy as np
from av.stream import Disposition
from av.video.reformatter import ColorRange, ColorTrc

from tests.support.videos import Caption, captioned_frames, write_video

RATE, COUNT, SIZE = 25, 60, (384, 216)
CAPTIONS = (
    Caption("Storm warning", 0.2, 1.0, (30, 150), 28),
    Caption("Harbour closed", 1.0, 2.2, (30, 150), 28),
)
GROUP = {"g": "10"}
REORDERED = GROUP | {"bf": "2", "x264-params": "b-adapt=0:scenecut=0"}
_BITS = 9


def numbered(image, number):
    """Two shades of grey, too faint to be taken for text."""
    image = image.copy()
    height, width = image.shape[:2]
    for bit in range(_BITS):
        image[: height // 8, bit * width // _BITS : (bit + 1) * width // _BITS] = (
            70 if number >> bit & 1 else 40
        )
    return image


def number_in(frame):
    height, width = frame.luma.shape
    levels = (frame.luma[height // 16, (2 * bit + 1) * width // (2 * _BITS)] for bit in range(_BITS))
    return sum(int(level > 63) << bit for bit, level in enumerate(levels))


def plain(count, size=(96, 64), first=0):
    return [numbered(np.zeros((size[1], size[0], 3), np.uint8), first + n) for n in range(count)]


@cache
def programme():
    return [
        numbered(image, n) for n, image in enumerate(captioned_frames(CAPTIONS, COUNT / RATE, SIZE, RATE))
    ]


def encoded(frames, container="mpegts", first_tick=0, **encoding):
    encoding = {"options": REORDERED, "ticks": range(first_tick, first_tick + len(frames))} | encoding
    return write_video(io.BytesIO(), frames, container=container, **encoding).getvalue()


def _resized(frames, size):
    return [cv2.resize(frame, size, interpolation=cv2.INTER_CUBIC) for frame in frames]


def _written(frames=programme, **encoding):
    return lambda path: write_video(path, frames(), **{"options": GROUP} | encoding)


def _setting(**values):
    def configure(stream):
        for name, value in values.items():
            setattr(stream.codec_context, name, value)

    return configure


def _spliced(first_tick, second_tick, second_size=SIZE, **encoding):
    def write(path):
        head, tail = programme()[:37], _resized(programme()[37:], second_size)
        path.write_bytes(
            encoded(head, first_tick=first_tick, **encoding)
            + encoded(tail, first_tick=second_tick, **encoding)
        )

    return write


def _rotated(degrees):
    return _written(
        lambda: [np.rot90(frame, -degrees // 90) for frame in programme()],
        configure=lambda stream: stream.set_display_rotation(degrees),
    )


VARIABLE_TICKS = [n for n in range(COUNT) if n % 5 in (0, 1, 4) or n < 10]


def _hdr(path):
    """Ordinary white at 203 nits on the PQ curve."""
    power = (203 / 10000 * (np.arange(256) / 255) ** 2.4) ** 0.1593
    table = (255 * ((0.8359 + 18.8516 * power) / (1 + 18.6875 * power)) ** 78.8438).round().astype(np.uint8)
    frames = [cv2.LUT(frame, table) for frame in programme()]
    configure = _setting(color_trc=ColorTrc.SMPTE2084)
    write_video(path, frames, codec="libx265", pix_fmt="yuv420p10le", options=GROUP, configure=configure)


def add_cover(output, attached=True):
    """Returns the packets to mux once every stream has been added."""
    stream = output.add_stream("mjpeg", rate=RATE)
    _setting(width=600, height=600, pix_fmt="yuvj420p")(stream)
    if attached:
        stream.disposition = Disposition.attached_pic
    cover = av.VideoFrame.from_ndarray(np.full((600, 600, 3), 200, np.uint8), format="bgr24")
    return lambda: stream.encode(cover) + stream.encode()


def _covered(path):
    with av.open(io.BytesIO(encoded(programme(), "matroska"))) as source, av.open(str(path), "w") as output:
        cover = add_cover(output, attached=False)
        stream = output.add_stream_from_template(source.streams.video[0])
        output.mux(cover())
        for packet in source.demux():
            if packet.size:
                packet.stream = stream
                output.mux(packet)


def _stamped_in_decoding_order(path):
    with av.open(io.BytesIO(encoded(programme(), "mp4"))) as source, av.open(str(path), "w") as output:
        stream = output.add_stream_from_template(source.streams.video[0])
        for number, packet in enumerate(packet for packet in source.demux() if packet.size):
            packet.stream, packet.pts, packet.dts = stream, number * packet.duration, number * packet.duration
            output.mux(packet)


_INTERLACED = {"codec": "mpeg2video", "options": GROUP | {"bf": "2", "flags": "+ildct+ilme"}}
_WRAP_TICK = (1 << 33) * RATE // 90000

FORMS = {
    "clean.mp4": _written(options=REORDERED),
    "open-gop.mp4": _written(options=REORDERED | {"x264-params": "b-adapt=0:open-gop=1"}),
    "fragmented.mp4": _written(container_options={"movflags": "frag_keyframe+empty_moov"}),
    "mistimed.mp4": _stamped_in_decoding_order,
    "with-sound.ts": _written(options=REORDERED, audio=True),
    "interlaced.ts": _written(**_INTERLACED),
    "interlaced.mxf": _written(**_INTERLACED, pix_fmt="yuv422p"),
    "programme-stream.mpg": _written(codec="mpeg2video", options=GROUP | {"bf": "2"}),
    "late-start.ts": _written(ticks=range(2_000_000, 3_000_000)),
    "late-start.mkv": _written(ticks=range(90_000, 100_000), options=REORDERED),
    "wrap.ts": _written(ticks=range(_WRAP_TICK - 33, _WRAP_TICK + COUNT), options=REORDERED),
    "jump-ahead.ts": _spliced(100, 90_000),
    "short-jump.ts": _spliced(100, 220),
    "jump-back.ts": _spliced(90_000, 100, codec="mpeg2video", options=GROUP | {"bf": "2"}),
    "new-size.ts": _spliced(100, 100, (640, 360)),
    "variable.mp4": _written(lambda: [programme()[n] for n in VARIABLE_TICKS], ticks=VARIABLE_TICKS),
    "variable.mkv": _written(lambda: [programme()[n] for n in VARIABLE_TICKS], ticks=VARIABLE_TICKS),
    "rotated-90.mp4": _rotated(90),
    "rotated-180.mp4": _rotated(180),
    "rotated-270.mov": _rotated(-90),
    "anamorphic.mp4": _written(
        lambda: _resized(programme(), (288, 216)), configure=_setting(sample_aspect_ratio=Fraction(4, 3))
    ),
    "10-bit.mkv": _written(pix_fmt="yuv420p10le"),
    "hdr-hevc.mp4": _hdr,
    "full-range.mov": _written(
        codec="mjpeg", pix_fmt="yuvj422p", configure=_setting(color_range=ColorRange.JPEG)
    ),
    "rgb.mov": _written(codec="qtrle", pix_fmt="rgb24"),
    "av1.mkv": _written(codec="libsvtav1"),
    "vp9.webm": _written(codec="libvpx-vp9"),
    "prores.mov": _written(codec="prores", pix_fmt="yuv422p10le"),
    "widescreen.dv": _written(
        lambda: _resized(programme(), (720, 576)),
        codec="dvvideo",
        configure=_setting(sample_aspect_ratio=Fraction(64, 45)),
    ),
    "reordered.avi": _written(options=REORDERED),
    "raw.h264": _written(options=REORDERED),
    "reordered.flv": _written(options=REORDERED),
    "cover-first.mkv": _covered,
}

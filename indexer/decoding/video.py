"""A recording, opened for reading."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import av

from indexer.decoding.frame import Frame
from indexer.decoding.info import VideoInfo
from indexer.errors import InputError


class Video:
    def __init__(self, path: str) -> None:
        self._path = path
        self.warnings: list[str] = []
        try:
            with av.open(f"file:{path}") as container:
                stream = container.streams.video[0]
                self.info = VideoInfo(
                    width=stream.width,
                    height=stream.height,
                    rate=float(stream.guessed_rate or 25),
                    duration=container.duration / 1e6 if container.duration else None,
                    codec=stream.codec_context.name,
                    container=container.format.name,
                )
        except (av.FFmpegError, IndexError) as error:
            raise InputError(f"{path}: not a video") from error

    def frames(self, start: float = 0.0) -> Iterator[Frame]:
        """Every frame from the one that is on screen at `start`."""
        with av.open(f"file:{self._path}") as container:
            origin = None
            for number, picture in enumerate(container.decode(video=0)):
                origin = picture.time if origin is None else origin
                time, duration = picture.time - origin, 1 / self.info.rate
                if time + duration > start + 1e-4:
                    planes = picture.reformat(format="yuv420p").planes
                    luma, blue, red = (_view(plane) for plane in planes)
                    yield Frame(number, time, duration, luma, blue, red, picture.key_frame)

    def frame_at(self, time: float) -> Frame:
        for frame in self.frames(time):
            return frame
        raise InputError(f"{self._path}: no frame at {time:.2f} s")


def _view(plane):  # type: ignore[no-untyped-def]
    import numpy as np

    return np.ndarray((plane.height, plane.width), np.uint8, plane, strides=(plane.line_size, 1))


@contextmanager
def open_video(
    path: str | os.PathLike[str],
    *,
    program: int | None = None,
    fast: bool = False,
    threads: int | None = None,
) -> Iterator[Video]:
    yield Video(os.fspath(path))

"""Progressive pictures from interlaced ones."""

from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction

import av

from indexer.decoding.decoder import Picture


def deinterlace(pictures: Iterable[Picture]) -> Iterator[Picture]:
    """One picture out for each one in. A stream with no interlaced picture passes untouched."""
    running: _Filter | None = None
    for picture in pictures:
        if running and running.shape != _shape(picture.image):
            yield from running.feed(None)
            running = None
        if running is None and picture.image.interlaced_frame:
            running = _Filter(picture.image)
        if running:
            yield from running.feed(picture)
        else:
            yield picture
    if running:
        yield from running.feed(None)


class _Filter:
    """FFmpeg's bwdif: it keeps both fields where nothing moves, and rebuilds one where something does."""

    def __init__(self, image: av.VideoFrame) -> None:
        self.shape = _shape(image)
        self._waiting: deque[Picture] = deque()
        self._graph = graph = av.filter.Graph()
        graph.threads = 1
        source = graph.add_buffer(
            width=image.width, height=image.height, format=image.format, time_base=Fraction(1, 90000)
        )
        bwdif = graph.add("bwdif", "mode=send_frame:deint=interlaced")
        graph.link_nodes(source, bwdif, graph.add("buffersink")).configure()

    def feed(self, picture: Picture | None) -> Iterator[Picture]:
        """The pictures that are ready. None ends the stream."""
        if picture:
            self._waiting.append(picture)
        self._graph.vpush(picture.image if picture else None)
        while self._waiting:
            try:
                image = self._graph.vpull()
            except (BlockingIOError, EOFError):
                return
            yield self._waiting.popleft()._replace(image=image)


def _shape(image: av.VideoFrame) -> tuple[int, int, str]:
    return image.width, image.height, image.format.name

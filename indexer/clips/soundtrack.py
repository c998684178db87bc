"""A video's sound as one unbroken run of stereo samples."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import av
import numpy as np

from detection.pixels import Floats

SAMPLE_RATE = 48_000
# Sound whose timestamps are off by less than this many seconds is in step, and anything more is a gap.
_JITTER = 0.05


class Soundtrack:
    """From the time `start`, with silence in the gaps and after the end."""

    def __init__(self, frames: Iterable[av.AudioFrame], start: float) -> None:
        self._pieces = _placed(frames, start)
        self._piece = next(self._pieces, None)
        self._taken = 0

    def take(self, count: int) -> Floats:
        """The next samples."""
        samples = np.zeros((2, count), np.float32)
        while self._piece:
            place, piece = self._piece
            at = place - self._taken
            target = samples[:, max(at, 0) : max(at + piece.shape[1], 0)]
            target[:] = piece[:, max(-at, 0) :][:, : target.shape[1]]
            if at + piece.shape[1] > count:
                break
            self._piece = next(self._pieces, None)
        self._taken += count
        return samples


def _placed(frames: Iterable[av.AudioFrame], start: float) -> Iterator[tuple[int, Floats]]:
    """Each piece with the number of its first sample."""
    cursor = None
    for time, piece in _resampled(frames):
        due = round((time - start) * SAMPLE_RATE)
        if cursor is None or abs(due - cursor) > _JITTER * SAMPLE_RATE:
            cursor = due
        yield cursor, piece
        cursor += piece.shape[1]


def _resampled(frames: Iterable[av.AudioFrame]) -> Iterator[tuple[float, Floats]]:
    """A broadcast changes between stereo and surround as programmes change, and a resampler cannot."""
    for _, alike in groupby(
        frames, key=lambda frame: (frame.format.name, frame.layout.name, frame.sample_rate)
    ):
        resampler = av.AudioResampler("fltp", "stereo", SAMPLE_RATE)
        for frame in alike:
            time = frame.time or 0.0
            if pieces := [piece.to_ndarray() for piece in resampler.resample(frame)]:
                yield time, np.hstack(pieces)

"""The models that read digits, applied to frames."""

from collections.abc import Sequence

import numpy as np

from detection.digits import layout
from detection.digits.head import head_reader
from detection.digits.pose import Pose
from detection.digits.reader import NumberReading, digit_reader, window_around
from detection.neural.models import reading_model
from detection.pixels import Image
from detection.recognizers import Reading
from detection.recognizers.neural import NeuralRecognizer
from indexer.decoding.frame import Frame


class NumberReaders:
    def __init__(self, device: str) -> None:
        self._digits, self._head = digit_reader(device), head_reader(device)
        self._lines = NeuralRecognizer(reading_model("tiny", device))

    def read(self, frame: Frame, windows: Sequence[Pose]) -> list[NumberReading]:
        views = [view_of(frame, window, layout.SIDE, layout.SIDE) for window in windows]
        return self._digits.read_views(views, windows)

    def second_opinion(self, frame: Frame, pose: Pose) -> NumberReading:
        view = view_of(frame, window_around(pose), layout.HEAD_SIDE, layout.HEAD_SIDE)
        return self._head.read_view(view, pose)

    def read_line(self, frame: Frame, window: Pose) -> Reading:
        width = round(layout.HEAD_SIDE * window.width / window.height)
        return self._lines.read(view_of(frame, window, width, layout.HEAD_SIDE))


def view_of(frame: Frame, window: Pose, width: int, height: int) -> Image:
    """The window upright and at that size. Only its own part of the frame is converted to colour."""
    # Even corners split no chroma sample, which makes the conversion cheaper.
    box = window.box.scaled(0.5).grown(2, 2).scaled(2).intersection(frame.bounds)
    if min(box.width, box.height) < 2:
        return np.zeros((height, width, 3), np.uint8)
    scale = min(2 * height / window.height, 1.0)
    within = window.transformed(1, -box.x, -box.y).transformed(scale)
    return within.cut(frame.colour(box, scale), width, height)

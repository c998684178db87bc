"""A trace that is written down."""

import json
import math
import threading
from typing import TextIO

import cv2

from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason, Trace

_PICTURE_SIDE, _JPEG = 800, (cv2.IMWRITE_JPEG_QUALITY, 60)
# A long stretch keeps fewer pictures a second, so that they stay under about 40 MB.
_FIRST_SPACING, _MOST_PICTURES = 0.23, 600


class Recorder(Trace):
    """Writes a line of JSON for each event, and keeps a few pictures for each second."""

    def __init__(self, out: TextIO) -> None:
        super().__init__()
        self._out, self._lock, self._spacing = out, threading.Lock(), _FIRST_SPACING
        self.pictures: list[tuple[float, bytes]] = []
        self.size, self.end = (0, 0), 0.0

    def record(
        self,
        stage: str,
        event: str,
        time: float,
        box: Box | None = None,
        reason: Reason | None = None,
        **details: object,
    ) -> None:
        fields = {"time": time, "stage": stage, "event": event, "box": box}
        fields |= (reason._asdict() if reason else {}) | details
        line = json.dumps({name: _plain(each) for name, each in fields.items() if each is not None})
        with self._lock:
            self._out.write(f"{line}\n")

    def show(self, frame: Frame) -> None:
        self.size, self.end = frame.bounds[2:], frame.end
        if self.pictures and frame.time < self.pictures[-1][0] + self._spacing:
            return
        picture = frame.colour(scale=min(_PICTURE_SIDE / max(self.size), 1))
        self.pictures.append((frame.time, cv2.imencode(".jpg", picture, _JPEG)[1].tobytes()))
        if len(self.pictures) > _MOST_PICTURES:
            self.pictures, self._spacing = self.pictures[::2], 2 * self._spacing


def _plain(value: object) -> object:
    """Without NumPy's types, long fractions, or the infinities that JSON lacks."""
    if isinstance(value, dict):
        return {name: _plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_plain, value))
    value = value.item() if hasattr(value, "item") else value
    return (round(value, 3) if math.isfinite(value) else None) if isinstance(value, float) else value

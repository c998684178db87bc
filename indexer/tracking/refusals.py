"""Remembering still things that made no track, so that they are not read again at every sweep."""

from collections import deque

from indexer.tracking.ink import Ink, Verdict
from indexer.tracking.spot import Spot
from indexer.tracking.window import Detection

_MOST_REFUSALS = 64


class Refusals:
    def __init__(self) -> None:
        self._refused: deque[tuple[Spot, Ink]] = deque(maxlen=_MOST_REFUSALS)

    def add(self, spot: Spot, ink: Ink) -> None:
        self._refused.append((spot, ink))

    def include(self, candidate: Detection) -> bool:
        """Whether the same thing was refused before. One that has changed since is forgotten."""
        for spot, ink in [each for each in self._refused if each[0].box.iou(candidate.box) > 0.65]:
            picture = spot.pixels(candidate.frame)
            verdict = ink.judge(picture, picture)
            if verdict is Verdict.SHOWN or (verdict is Verdict.DOUBTFUL and ink.is_mostly_there):
                return True
            self._refused.remove((spot, ink))
        return False

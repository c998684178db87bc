"""The record of a scan's decisions. The base class keeps nothing, which is what a normal run uses."""

from itertools import count
from typing import NamedTuple

from detection.geometry import Box
from indexer.decoding.frame import Frame


class Reason(NamedTuple):
    """The rule behind a decision, with what was measured and what it was compared with."""

    rule: str
    value: float
    threshold: float
    features: dict[str, float] | None = None
    """For a score, what each feature added to it."""


def below(rule: str, value: float, least: float) -> Reason | None:
    return Reason(rule, value, least) if value < least else None


def above(rule: str, value: float, most: float) -> Reason | None:
    return Reason(rule, value, most) if value > most else None


class Trace:
    """Safe to call from several threads."""

    def __init__(self) -> None:
        self._track_ids = count(1)

    def new_track_id(self) -> int:
        return next(self._track_ids)

    def record(
        self,
        stage: str,
        event: str,
        time: float,
        box: Box | None = None,
        reason: Reason | None = None,
        **details: object,
    ) -> None:
        """The usual details are `track`, `text`, `confidence`, `kind` and `end`."""

    def show(self, frame: Frame) -> None:
        """Called once for each frame, after the tracking decisions about it."""


NO_TRACE = Trace()

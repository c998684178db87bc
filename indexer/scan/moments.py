"""Giving each frame its neighbours, in bounded memory."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from detection.geometry import TextLine
from indexer.decoding.frame import Frame
from indexer.scan.finding import NewRegion
from indexer.tracking.window import FrameWindow

# Text found by a sweep may have begun just after the previous one.
_PAST_SECONDS = 2.3
_FUTURE_SECONDS = 0.19
# These shorten the past for 1080p and larger pictures, and for 720p above 47 frames a second.
_PAST_BYTES, _LEAST_PAST_FRAMES = 150_000_000, 16
_MOST_FUTURE_FRAMES = 12


@dataclass(frozen=True, slots=True)
class Searched:
    frame: Frame
    regions: tuple[NewRegion, ...] = ()
    sweep: Callable[[], list[TextLine]] | None = None
    """Gives the lines of the whole frame, which another thread may still be finding."""
    is_cut: bool = False


def frames_in(memory: int, frame: Frame) -> int:
    return memory // (frame.luma.size * 3 // 2)


def moments(searched: Iterable[Searched]) -> Iterator[tuple[FrameWindow, Searched]]:
    past: deque[Frame] = deque()
    ahead: deque[Searched] = deque()

    def advance() -> tuple[FrameWindow, Searched]:
        now = ahead.popleft()
        most = max(frames_in(_PAST_BYTES, now.frame), _LEAST_PAST_FRAMES)
        while len(past) > most or (len(past) > 1 and past[-1].end < now.frame.time - _PAST_SECONDS):
            past.pop()
        moment = FrameWindow(
            now.frame, tuple(past), [later.frame for later in ahead], now.is_cut, bool(now.sweep)
        )
        past.appendleft(now.frame)
        return moment, now

    for latest in searched:
        ahead.append(latest)
        while len(ahead) > _MOST_FUTURE_FRAMES or latest.frame.time - ahead[0].frame.time >= _FUTURE_SECONDS:
            yield advance()
    while ahead:
        yield advance()

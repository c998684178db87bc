"""The project's own digit model: is there a number in this window, which one, and exactly where?"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeAlias

import numpy as np

from detection.digits import layout
from detection.digits.pose import Pose
from detection.neural.network import Network, Weights
from detection.pixels import Floats, Image

NUMBERS: tuple[str, ...] = (*(f"{number:02}" for number in range(100)), *"0123456789")
"""Every number that a shirt can bear, in the order of all arrays of probabilities."""

_WEIGHTS = Weights(
    Path(__file__).with_name("digits.onnx"),
    "879486527518da8e4a843b66eb6b66b91cec263b32ab0a7e3db62b0b6cba0136",
)
# The margins, in heights, in the middle of those that the model was trained on.
_MARGIN_ACROSS, _MARGIN_DOWN = 0.25, 0.2
_MOST_LEAN = 1.0
_LEAST_DIGIT_PITCH = 0.55
# A seam or an arm beside a digit passes for a 1, so a second digit that is a 1 must be surer.
_LIKELY_PAIR, _SURE_PAIR = 0.5, 0.85


@dataclass(frozen=True, slots=True, eq=False)
class NumberReading:
    pose: Pose
    presence: float
    """The probability that the window shows a number at all."""
    probabilities: Floats
    """Of each of NUMBERS, if it does."""

    @property
    def number(self) -> str:
        return NUMBERS[int(self.probabilities.argmax())]

    @property
    def certainty(self) -> float:
        return self.presence * float(self.probabilities.max())


ReadWindows: TypeAlias = Callable[[Sequence[Pose]], list[NumberReading]]
"""The digit model, applied to windows of one picture."""


def window_around(pose: Pose) -> Pose:
    return pose.padded(_MARGIN_ACROSS, _MARGIN_DOWN)


def windows_for_pair(digit: Pose) -> list[Pose]:
    """Windows that would hold a second digit, before or after this one."""
    added = max(1.25 * digit.width, _LEAST_DIGIT_PITCH * digit.height)
    centres = (digit.at(side * added / 2 / digit.width, 0) for side in (-1, 1))
    return [window_around(Pose(*centre, digit.width + added, digit.height, digit.lean)) for centre in centres]


def is_part(part: str, whole: str) -> bool:
    """Whether `part` is what `whole` reads as with one digit hidden."""
    return len(part) < len(whole) and part in whole


def completed(read: ReadWindows, single: NumberReading) -> NumberReading:
    """A digit read alone is often half of a number: that number, if a wider window shows one."""
    wholes = [
        pair
        for pair, place in zip(read(windows_for_pair(single.pose)), (1, 0), strict=True)
        if len(pair.number) == 2
        and pair.certainty >= (_SURE_PAIR if pair.number[1 - place] == "1" else _LIKELY_PAIR)
        and (pair.number[place] == single.number or pair.certainty > single.certainty)
    ]
    return max(wholes, key=lambda pair: pair.certainty, default=single)


@dataclass(frozen=True, slots=True)
class DigitReader:
    network: Network

    def read(self, image: Image, windows: Sequence[Pose]) -> list[NumberReading]:
        return self.read_views([window.cut(image, layout.SIDE, layout.SIDE) for window in windows], windows)

    def read_views(self, views: Sequence[Image], windows: Sequence[Pose]) -> list[NumberReading]:
        """For views that are already cut from their windows."""
        if not views:
            return []
        outputs = self.network.run(np.stack(views).astype(np.float32))
        poses = map(_placed, windows, outputs[:, layout.POSE].tolist())
        return list(map(NumberReading, poses, *decoded(outputs)))


@cache
def digit_reader(device: str = "cpu") -> DigitReader:
    return DigitReader(Network(_WEIGHTS, device))


def decoded(outputs: Floats) -> tuple[list[float], Floats]:
    """For each row of a reader's outputs, the presence and the probabilities of NUMBERS."""
    presences = (0.5 + 0.5 * np.tanh(outputs[:, layout.PRESENCE] / 2)).tolist()
    tens, units = _softmax(outputs[:, layout.TENS]), _softmax(outputs[:, layout.UNITS])
    return presences, (tens[:, :, None] * units[:, None, :]).reshape(len(outputs), len(NUMBERS))


def _softmax(logits: Floats) -> Floats:
    raised = np.exp(logits - logits.max(axis=1, keepdims=True))
    shares: Floats = raised / raised.sum(axis=1, keepdims=True)
    return shares


def _placed(window: Pose, outputs: list[float]) -> Pose:
    across, down, log_width, log_height, lean = outputs
    # The view is the window squeezed square, which changes lengths and angles.
    cos, sin = math.cos(lean), math.sin(lean)
    width = math.exp(min(log_width, 0.5)) * math.hypot(cos * window.width, sin * window.height)
    height = math.exp(min(log_height, 0.5)) * math.hypot(sin * window.width, cos * window.height)
    turned = window.lean + math.atan2(sin * window.width, cos * window.height)
    return Pose(*window.at(across, down), width, height, min(max(turned, -_MOST_LEAN), _MOST_LEAN))

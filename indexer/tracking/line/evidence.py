"""What a track observes about its line, for the scores in kinds.py."""

from collections.abc import Callable

from detection.geometry import Box, TextLine
from indexer.decoding.frame import Frame
from indexer.tracking.line.position import Position
from indexer.tracking.motion import carried_share
from indexer.tracking.scores import ramp
from indexer.tracking.thresholds import LINES, MOTION
from indexer.tracking.window import FrameWindow


class Evidence:
    def __init__(self, frame: Frame, line: TextLine, other_lines: Callable[[], list[Box]]) -> None:
        self._other_lines, self._frame, self._shift, self._measurements = other_lines, frame, 0j, 0
        (x, y), picture = line.box.centre, frame.bounds
        self.features = {
            "detector score": line.score,
            "tilted": float(not line.is_upright),
            "size": min(line.thickness, line.length) / min(picture[2:]),
            "off centre": abs(x / picture.width - 0.5),
            "off middle": abs(y / picture.height - 0.5),
        }

    @property
    def is_unsteady(self) -> bool:
        """Whether the line shakes or drifts most of the time, as on tape or before a camera."""
        return self._measurements > 1 and self.features["drifts"] > 0.5

    @property
    def is_graphic(self) -> bool:
        """Whether the line has done what no sign does."""
        return any(self.features.get(each) for each in ("appears in place", "outlasts a cut"))

    def note_start(self, window: FrameWindow, earlier: Position, start: float) -> None:
        """`earlier` is where going back in time led."""
        self.features["appears in place"] = float(earlier.left_in_place and start != window.shot_start)
        if earlier.mask and start < window.shot_start:
            self.features["outlasts a cut"] = 1
        if window.frame.time - earlier.seen.time > LINES.rest / 2:
            self._measure(earlier, earlier.seen, window.frame, earlier.box, -earlier.shift)

    def note_sight(self, window: FrameWindow, position: Position) -> None:
        self.features["vanishes in place"] = 0
        if window.is_cut and position.mask:
            self.features["outlasts a cut"] = 1
        if window.frame.time - self._frame.time >= LINES.rest:
            shift = position.shift - self._shift
            self._measure(
                position, self._frame, window.frame, position.box.moved(-shift.real, -shift.imag), shift
            )
            self._frame, self._shift = window.frame, position.shift

    def note_loss(self, window: FrameWindow, position: Position) -> None:
        is_at_cut = position.seen.time < window.shot_start <= position.seen.end + LINES.stride
        self.features["vanishes in place"] = float(position.left_in_place and not is_at_cut)
        self.features["ends at a cut"] = float(is_at_cut)

    def keep_most(self, feature: str, value: float) -> None:
        self.features[feature] = max(self.features.get(feature, 0), value)

    def _measure(self, position: Position, before: Frame, after: Frame, box: Box, shift: complex) -> None:
        """The line was in `box` before, and has moved by `shift`."""
        if self._measurements < LINES.drift_measurements:
            pixels = abs(shift) + (
                position.mask.drift(position.seen, position.box)[0] if position.mask else 0
            )
            # The mean, so that sliding in counts for little against a long stay.
            mean, self._measurements = self.features.get("drifts", 0), self._measurements + 1
            drifts = ramp(pixels, LINES.least_drift, 2 * LINES.least_drift)
            self.features["drifts"] = mean + (drifts - mean) / self._measurements
        # A page that is scrolled moves as one too, but by whole pixels and straight up or down.
        is_scrolled = position.mask is not None and abs(shift.real) < 1
        is_open = self.features.get("carried", 0) < 2 * MOTION.least_carried
        if abs(shift) > position.thickness / 4 and is_open and not is_scrolled:
            lines = self._other_lines()
            lines += [each.moved(-shift.real, -shift.imag) for each in lines]
            self.keep_most(
                "carried", carried_share(before, after, box, shift, position.thickness, lines) or 0
            )

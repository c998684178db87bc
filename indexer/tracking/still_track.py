"""One line of text that stays in its box."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import cv2
import numpy as np

from detection.chips import cut_chip
from detection.geometry import Box, TextLine
from detection.orientation import read_any_way
from detection.pixels import Grey, Image
from detection.recognizers import NOTHING, Reading
from indexer.decoding.frame import Frame
from indexer.engines import Engines
from indexer.tracking import texts
from indexer.tracking.ink import Ink, Verdict
from indexer.tracking.protocol import Appearance, Candidate, Moment
from storage.records import Kind

# Large lines are watched at every second or third pixel, down to about this thickness.
_WATCHED_THICKNESS = 32
_STILL_SECONDS = 0.11
_RESTLESS_LEVEL = 14
_LEAST_STILLNESS = 0.6
_MOST_HIDDEN_SECONDS = 2.0
_FAINT_CONTRAST = 60
_SURE = 0.95
_AVERAGED_CHIPS, _CHIP_SPACING = 5, 0.15
_DRIFT_REACH = 6


class Fate(Enum):
    STAYS = auto()
    DRIFTS = auto()
    CHANGES = auto()
    ENDS = auto()


@dataclass(frozen=True, slots=True)
class Spot:
    """Where a line is watched."""

    line: TextLine
    box: Box
    step: int

    @classmethod
    def of(cls, candidate: Candidate) -> "Spot":
        thickness = min(candidate.line.thickness, candidate.line.length)
        return cls(candidate.line, candidate.box, max(int(thickness / _WATCHED_THICKNESS), 1))

    def pixels(self, frame: Frame, box: Box | None = None) -> Grey:
        x, y, width, height = box or self.box
        return frame.luma[y : y + height : self.step, x : x + width : self.step].copy()

    def chip(self, frame: Frame, across: int = 0, down: int = 0) -> Image:
        box = self.box.moved(across, down).intersection(frame.bounds)
        return cut_chip(frame.colour(box), self.line.transformed(1, across - box.x, down - box.y))

    def ink(self, moment: Moment, engines: Engines) -> Ink:
        picture = self.pixels(moment.frame)
        sides = [
            self.pixels(_a_little_away(moment.frame, side)) for side in (moment.past, moment.future) if side
        ]
        changes = [cv2.absdiff(picture, side) for side in sides] or [np.zeros_like(picture)]
        strokes = engines.binarizer.binarize(picture)
        if not self.line.is_upright:
            corners = (np.array(self.line.corners) - self.box[:2]) / self.step
            strokes = strokes & cv2.fillConvexPoly(
                np.zeros_like(picture), corners.astype(np.int32), (1,)
            ).view(bool)
        return Ink(picture, np.ascontiguousarray(strokes), np.minimum.reduce(changes) > _RESTLESS_LEVEL)


def is_still(ink: Ink) -> bool:
    return ink.is_usable and ink.stillness >= _LEAST_STILLNESS


class StillTrack:
    def __init__(
        self, spot: Spot, ink: Ink, frame: Frame, reading: Reading, chip: Image, engines: Engines
    ) -> None:
        self.spot, self._ink, self._engines = spot, ink, engines
        self.reading = self._glimpse = reading
        self.start, self.first_frame = frame.time, frame.number
        self.end, self.last_frame = frame.end, frame.number
        self.shift = (0, 0)
        """Where the line went, if it drifted."""
        self.replacement = NOTHING
        """What the box spelt when the track ended."""
        self._best_time, self._chip = frame.time, chip
        is_sure = reading.weakest >= _SURE and len(texts.key(reading.text)) > 2
        self._samples: list[Image] | None = None if is_sure else [spot.chip(frame)]
        self._sampled_at = frame.time
        self._is_interrupted = ink.contrast < _FAINT_CONTRAST

    def backdate(self, past: Sequence[Frame]) -> bool:
        """Move the start back to the first frame that shows the line. False if `past` does not reach it."""
        for index, frame in enumerate(past):
            picture = self.spot.pixels(frame)
            verdict = self._ink.judge(picture, self.spot.pixels(past[min(index + 2, len(past) - 1)]))
            if verdict is Verdict.DOUBTFUL and self._spells_the_same(self._read(frame)):
                self._ink.forgive(picture)
            elif verdict in (Verdict.DOUBTFUL, Verdict.GONE):
                return True
            if verdict is not Verdict.HIDDEN:
                self.start, self.first_frame = frame.time, frame.number
        return False

    def follow(self, moment: Moment) -> Fate:
        frame = moment.frame
        picture = self.spot.pixels(frame)
        verdict = Verdict.SHOWN
        if not self._ink.is_unchanged(picture):
            verdict = self._ink.judge(picture, self.spot.pixels(_a_little_away(frame, moment.future)))
        if verdict is Verdict.HIDDEN:
            return Fate.STAYS if frame.time - self.end < _MOST_HIDDEN_SECONDS else Fate.ENDS
        if verdict is Verdict.SHOWN:
            self._sample(frame)
        elif (fate := self._settle_doubt(moment, picture, verdict)) is not Fate.STAYS:
            return fate
        self.end, self.last_frame = frame.end, frame.number
        return Fate.STAYS

    def appearance(self) -> Appearance:
        times = self.start, self.end, self.first_frame, self.last_frame
        best_time = (
            min(self._best_time, (self.start + self.end) / 2)
            if self._best_time >= self.end
            else self._best_time
        )
        return Appearance(
            self.reading,
            Kind.OVERLAY,
            *times,
            self.spot.box,
            best_time,
            self._chip,
            is_interrupted=self._is_interrupted,
        )

    def conclude(self) -> None:
        """Read the average of the chips, in which noise and whatever moves behind the text have faded."""
        if self._samples is not None:
            average = np.mean(self._samples, axis=0, dtype=np.float32).round().astype(np.uint8)
            self.reading, self._chip = read_any_way(average, self._engines.recognizer)
            self._samples = None

    def _sample(self, frame: Frame) -> None:
        if self._samples is not None and frame.time >= self._sampled_at + _CHIP_SPACING:
            self._sampled_at = frame.time
            self._samples.append(self.spot.chip(frame))
            if len(self._samples) == _AVERAGED_CHIPS:
                self.conclude()

    def _settle_doubt(self, moment: Moment, picture: Grey, verdict: Verdict) -> Fate:
        self.shift = self._find_shift(moment.frame)
        if verdict is Verdict.GONE and not any(self.shift):
            return Fate.ENDS
        reading = self._read(moment.frame, *self.shift)
        if not self._spells_the_same(reading):
            self.replacement = reading
            is_other_text = texts.is_plausible(reading) and texts.key(reading.text) not in texts.key(
                self.reading.text
            )
            self._is_interrupted |= not is_other_text
            return Fate.CHANGES if is_other_text and not any(self.shift) else Fate.ENDS
        if any(self.shift):
            return Fate.DRIFTS
        self._ink.forgive(picture)
        if not self._ink.is_usable:
            self._ink = self.spot.ink(moment, self._engines)
            self._is_interrupted = True
        return Fate.STAYS if self._ink.is_usable else Fate.ENDS

    def _find_shift(self, frame: Frame) -> tuple[int, int]:
        """How far the line moved, judged by its two ends so that a zoom counts too."""
        step, reference = self.spot.step, self._ink.picture
        width = min(3 * reference.shape[0], reference.shape[1])
        shifts = [(0, 0)]
        for left in {0, reference.shape[1] - width}:
            x, y = self.spot.box.x + left * step, self.spot.box.y
            before = min(_DRIFT_REACH, x // step), min(_DRIFT_REACH, y // step)
            size = (
                (before[0] + width + _DRIFT_REACH) * step,
                (before[1] + len(reference) + _DRIFT_REACH) * step,
            )
            window = self.spot.pixels(frame, Box(x - before[0] * step, y - before[1] * step, *size))
            match = cv2.matchTemplate(window, reference[:, left : left + width], cv2.TM_CCOEFF_NORMED)
            _, best, _, (across, down) = cv2.minMaxLoc(match)
            if best > 0.8 and best > match[before[1], before[0]] + 0.02:
                shifts.append(((across - before[0]) * step, (down - before[1]) * step))
        return shifts[-1]

    def _read(self, frame: Frame, across: int = 0, down: int = 0) -> Reading:
        return read_any_way(self.spot.chip(frame, across, down), self._engines.quick_recognizer)[0]

    def _spells_the_same(self, reading: Reading) -> bool:
        return texts.is_same(self._glimpse, reading) or texts.is_same(self.reading, reading)


def _a_little_away(frame: Frame, neighbours: Sequence[Frame]) -> Frame:
    far_enough = (other for other in neighbours if abs(other.time - frame.time) >= _STILL_SECONDS)
    return next(far_enough, neighbours[-1] if neighbours else frame)

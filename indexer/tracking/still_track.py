"""One line of text that stays in its box."""

from collections.abc import Sequence
from enum import Enum, auto

import cv2
import numpy as np

from detection.orientation import read_any_way
from detection.pixels import Grey, Image
from detection.recognizers import NOTHING, Reading
from detection.recognizers.cascade import doubtful_words
from indexer.decoding.frame import Frame
from indexer.scan.engines import Engines
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.ink import Ink, Verdict
from indexer.tracking.spot import Spot, a_little_away
from indexer.tracking.window import FrameWindow
from storage.records import Kind

_MOST_HIDDEN_SECONDS = 2.0
_FAINT_CONTRAST = 60
_SURE = 0.93
_AVERAGED_CHIPS, _CHIP_SPACING = 5, 0.15


class Fate(Enum):
    STAYS = auto()
    DRIFTS = auto()
    CHANGES = auto()
    ENDS = auto()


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
        """What the box spelt at the latest doubt."""
        self._best_time, self._chip = frame.time, chip
        is_sure = not doubtful_words(reading, _SURE) and len(texts.key(reading.text)) > 2
        self._samples: list[Image] | None = None if is_sure else [spot.chip(frame)]
        self._sampled_at = frame.time
        self._is_interrupted = ink.contrast < _FAINT_CONTRAST

    def backdate(self, past: Sequence[Frame]) -> bool:
        """Move the start back to the first frame that shows the line. False if `past` does not reach it."""
        for index, frame in enumerate(past):
            picture = self.spot.pixels(frame)
            verdict = self._ink.judge(picture, self.spot.pixels(past[min(index + 2, len(past) - 1)]))
            if verdict is Verdict.GONE or (verdict is Verdict.DOUBTFUL and not self._pardons(frame, picture)):
                return True
            if verdict is not Verdict.HIDDEN:
                self.start, self.first_frame = frame.time, frame.number
        return False

    def follow(self, moment: FrameWindow) -> Fate:
        frame = moment.frame
        picture = self.spot.pixels(frame)
        verdict = Verdict.SHOWN
        if not self._ink.is_unchanged(picture):
            verdict = self._ink.judge(picture, self.spot.pixels(a_little_away(frame, moment.future)))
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
        seen = self.spot.box, self._best_time, self._chip
        return Appearance(self.reading, Kind.OVERLAY, *times, *seen, is_interrupted=self._is_interrupted)

    def conclude(self) -> None:
        """Read the average of the chips, in which noise and whatever moves behind the text have faded."""
        if self._samples is not None:
            average = cv2.convertScaleAbs(np.stack(self._samples).mean(axis=0, dtype=np.float32))
            self.reading, self._chip = read_any_way(average, self._engines.recognizer)
            self._samples = None

    def _sample(self, frame: Frame) -> None:
        if self._samples is not None and frame.time >= self._sampled_at + _CHIP_SPACING:
            self._sampled_at = frame.time
            self._samples.append(self.spot.chip(frame))
            if len(self._samples) == _AVERAGED_CHIPS:
                self.conclude()

    def _settle_doubt(self, moment: FrameWindow, picture: Grey, verdict: Verdict) -> Fate:
        self.shift = self.spot.shift(self._ink.picture, moment.frame)
        if verdict is Verdict.GONE and not any(self.shift):
            return Fate.ENDS
        if any(self.shift):
            reading = self._read(moment.frame, *self.shift)
            if texts.is_same(self._glimpse, reading):
                return Fate.DRIFTS
            self._is_interrupted |= reading.weakest < _SURE
            return Fate.ENDS
        if not self._is_the_same_in(moment.frame):
            reading = self.replacement
            is_other_text = texts.is_plausible(reading) and texts.key(reading.text) not in texts.key(
                self.reading.text
            )
            self._is_interrupted |= not is_other_text or reading.weakest < _SURE
            return Fate.CHANGES if is_other_text else Fate.ENDS
        self._ink.forgive(picture)
        if not self._ink.is_usable:
            self._ink = self.spot.ink(moment, self._engines.binarizer)
            self._is_interrupted = True
        return Fate.STAYS if self._ink.is_usable else Fate.ENDS

    def _pardons(self, frame: Frame, picture: Grey) -> bool:
        if any(self.spot.shift(self._ink.picture, frame)) or not self._is_the_same_in(frame):
            return False
        self._ink.forgive(picture)
        return True

    def _read(self, frame: Frame, across: int = 0, down: int = 0) -> Reading:
        return read_any_way(self.spot.chip(frame, across, down), self._engines.quick_recognizer)[0]

    def _is_the_same_in(self, frame: Frame) -> bool:
        if not texts.is_plausible(self._glimpse):
            return self._ink.is_mostly_there
        reading = self.replacement = self._read(frame)
        known = (self._glimpse, self.reading)
        if self._ink.has_firm_doubt:
            return any(texts.is_same(each, reading) for each in known)
        # Every stroke is still there, and what moves behind them also makes the recognizer slip.
        return reading.weakest < _SURE or any(texts.is_same(each, reading, _SURE) for each in known)

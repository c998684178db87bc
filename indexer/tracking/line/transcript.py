"""What one line says: the chips kept over its life, their readings, and the vote among them."""

from dataclasses import dataclass

import cv2
import numpy as np

from detection.geometry import Box, TextLine
from detection.pixels import Image
from detection.recognizers import NOTHING, Reading
from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason, Trace
from indexer.tracking import texts
from indexer.tracking.reading import LineReader
from indexer.tracking.thresholds import READINGS
from indexer.tracking.voting import Vote, consensus, leading
from indexer.tracking.window import Detection, chip_of


@dataclass(frozen=True, slots=True, eq=False)
class View:
    chip: Image
    time: float
    box: Box
    is_still: bool = False


class Transcript:
    def __init__(self, reader: LineReader, detection: Detection, trace: Trace, track: int) -> None:
        self.reader, self._trace, self._track = reader, trace, track
        self._votes: list[tuple[Vote, View]] = []
        self._unread: list[View] = []
        self._spacing, self._sampled_at = READINGS.spacing, detection.frame.time
        self._careful_readings, self._careful = 0, NOTHING
        self._reference = reader.first
        self.latest = NOTHING
        """What the line's place spelt when it was last checked."""
        self.add(reader.first, View(detection.chip, detection.frame.time, detection.box))

    def add(self, reading: Reading, view: View, is_careful: bool = False) -> None:
        weight = 1 if is_careful or self.reader.has_one_recognizer else READINGS.quick_weight
        votes = sorted([*self._votes, (Vote(reading, weight), view)], key=lambda each: -_merit(each[0]))
        self._votes = votes[: READINGS.votes]
        self.reading = consensus([vote for vote, _ in self._votes])
        leader = leading([vote for vote, _ in self._votes])
        self.best = next(view for vote, view in self._votes if vote is leader)
        self.chip = self.reader.upright(self.best.chip)
        self.voted_at = view.time
        details = {"text": reading.text, "confidence": reading.confidence, "careful": is_careful}
        self._trace.record("line", "read", view.time, view.box, None, track=self._track, **details)

    @property
    def agreeing(self) -> int:
        """In how many frames the line was read as it is now, or as a good part of that."""
        spelt = texts.key(self.reading.text)
        parts = ((texts.key(vote.reading.text), view.time) for vote, view in self._votes)
        return len({time for part, time in parts if part in spelt and 2 * len(part) > len(spelt)})

    @property
    def is_settled(self) -> bool:
        """Whether further readings would add nothing: it is sure, or hopeless."""
        is_hopeless = texts.legibility(self.reading) < READINGS.legible
        is_confirmed = texts.is_sure(self.reading) and self._careful.text == self.reading.text
        return self._careful_readings > 0 and (is_confirmed or is_hopeless)

    def sample(self, frame: Frame, line: TextLine, is_still: bool) -> None:
        """Keep a chip now and then, ever less often. A still line is settled once it has a few."""
        if frame.time < self._sampled_at + self._spacing or self.is_settled:
            return
        if line.box.share_inside(frame.bounds) == 1 or is_still:
            self._sampled_at = frame.time
            self._unread.append(View(chip_of(frame, line), frame.time, line.box, is_still))
        if len(self._unread) >= READINGS.chips / (2 if is_still else 1):
            self._spacing *= 2
            if is_still and self._careful_readings < READINGS.votes / 2:
                self.settle()
            self._unread = self._unread[::2]

    def settle(self) -> None:
        """Give the careful recognizer views until the text is sure."""
        if self._careful_readings and not self._unread:
            return
        first = self.best
        still = [view for view in self._unread if view.is_still and view.chip.shape == first.chip.shape]
        if still:
            # Noise, and whatever moves behind the text, fade in the average.
            mean = np.stack([view.chip for view in (first, *still)]).mean(axis=0, dtype=np.float32)
            first = View(cv2.convertScaleAbs(mean), first.time, first.box)
        views = [first, *self._unread[::-2], first, first][: READINGS.careful_readings]
        for view in views:
            if not self.is_settled:
                reading = self.reader.read_carefully(_varied(view.chip, self._careful_readings))
                self._careful_readings, self._careful = self._careful_readings + 1, reading
                self.add(reading, view, is_careful=True)
        self._unread = []

    def check(self, frame: Frame, line: TextLine, is_firm: bool) -> Reason | None:
        """Read the line's place. A reason if it spells something else; `is_firm` if the pixels say so too."""
        self.latest = reading = self.reader.read_quickly(chip_of(frame, line))
        details = {"text": reading.text, "confidence": reading.confidence}
        self._trace.record("line", "check", frame.time, line.box, None, track=self._track, **details)
        unsure = READINGS.unsure if is_firm else READINGS.sure
        if any(texts.is_same(known, reading, unsure) for known in (self._reference, self.reading)):
            return None
        # What moves behind the strokes also makes the recognizer slip.
        is_slip = (
            not is_firm and not texts.is_sure(reading) and texts.is_alike(reading.text, self.reading.text)
        )
        return None if is_slip else Reason("reads as other text", reading.weakest, unsure)


def _merit(vote: Vote) -> float:
    return vote.weight * texts.worth(vote.reading)


def _varied(chip: Image, turn: int) -> Image:
    """The recognizer errs differently in grey and with other margins, which makes a vote worth taking."""
    margin = len(chip) // 8
    if turn % 3 == 1:
        grey = cv2.cvtColor(cv2.cvtColor(chip, cv2.COLOR_BGR2GRAY), cv2.COLOR_GRAY2BGR)
        return cv2.copyMakeBorder(grey, margin, margin, margin, margin, cv2.BORDER_REPLICATE)
    return cv2.resize(chip, None, fx=1.25, fy=1) if turn % 3 == 2 else chip

"""What one line says: the chips kept over its life, their readings, and the vote among them."""

import re
from dataclasses import dataclass, replace

import cv2
import numpy as np

from detection.geometry import Box, TextLine
from detection.pixels import Image
from detection.recognizers import NOTHING, Reading
from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason, Trace
from indexer.tracking import texts
from indexer.tracking.reading import LineReader, is_all_latin
from indexer.tracking.thresholds import READINGS, STROKES
from indexer.tracking.voting import Vote, consensus, leading
from indexer.tracking.window import Detection, chip_of

# What the quick recognizer lacks or seldom gives, and so misreads with certainty.
_BEYOND_QUICK = re.compile("[\u3040-\u30ff♪♫ȘșȚț|]")


@dataclass(frozen=True, slots=True, eq=False)
class View:
    chip: Image
    time: float
    box: Box
    is_still: bool = False


class Transcript:
    def __init__(self, reader: LineReader, detection: Detection, trace: Trace, track: int) -> None:
        self.reader, self._trace, self._track = reader, trace, track
        self._votes: dict[Vote, View] = {}
        self._unread: list[View] = []
        self._read_carefully: list[Image] = []
        self._spacing, self._sampled_at = READINGS.spacing, detection.frame.time
        self._is_settled = False
        self._last_look = detection.frame.time, detection.line, reader.first
        self.latest = NOTHING
        """What the line's place spelt when it was last checked."""
        self.best = View(detection.chip, detection.frame.time, detection.box)
        self.chip = reader.upright(detection.chip)
        self.add(reader.first, self.best)

    def add(self, reading: Reading, view: View, is_careful: bool = False) -> None:
        votes = self._votes
        if is_careful and _BEYOND_QUICK.search(reading.text):
            votes = {vote: each for vote, each in votes.items() if vote.weight == 1}
        weight = 1 if is_careful or self.reader.has_one_recognizer else READINGS.quick_weight
        votes[Vote(reading, weight, view.time)] = view
        best = sorted(votes, key=lambda vote: -vote.weight * texts.worth(vote.reading))[: READINGS.votes]
        self._votes, self.voted_at = {vote: votes[vote] for vote in best}, view.time
        self.reading = consensus(best)
        # The encoder would compress a new copy of the chip again.
        if (leader := votes[leading(best)]) is not self.best:
            self.best, self.chip = leader, self.reader.upright(leader.chip)
        self._is_settled &= texts.is_sure(self.reading)
        self._record("read", view.time, view.box, reading, careful=is_careful)

    @property
    def agreeing(self) -> int:
        """In how many frames the line was read as it is now, or as a good part of that."""
        spelt = texts.key(self.reading.text)
        parts = ((texts.key(vote.reading.text), vote.time) for vote in self._votes)
        return len({time for part, time in parts if part in spelt and 2 * len(part) > len(spelt)})

    @property
    def is_sure(self) -> bool:
        return texts.is_sure(self.reading)

    @property
    def is_replaced(self) -> bool:
        """Whether the last check read a clear line that is not a part of this one."""
        return (
            texts.is_sure(self.latest)
            and texts.key(self.latest.text) not in texts.key(self.reading.text)[:-1]
        )

    def sample(self, frame: Frame, line: TextLine, is_still: bool) -> None:
        """Keep a chip now and then, ever less often. A still line is settled once it has a few."""
        if self._is_settled or frame.time < self._sampled_at + self._spacing:
            return
        if is_still or line.box.share_inside(frame.bounds) == 1:
            self._sampled_at = frame.time
            self._unread.append(View(chip_of(frame, line), frame.time, line.box, is_still))
        if len(self._unread) >= READINGS.chips / (2 if is_still else 1):
            self._spacing *= 2
            if is_still:
                self.settle()
            self._unread = self._unread[::2]

    def settle(self) -> None:
        """Give the careful recognizer the views that it has not seen, until the text is sure or hopeless."""
        first, others, self._unread = self.best, self._unread[::-1], []
        if still := [view.chip for view in others if view.is_still and view.chip.shape == first.chip.shape]:
            # Noise, and whatever moves behind the text, fade in the average.
            mean = np.stack([first.chip, *still]).mean(axis=0, dtype=np.float32)
            first = replace(first, chip=cv2.convertScaleAbs(mean))
        self._is_settled = self._is_settled or self._needs_no_careful_reading(first, others)
        for view in (first, *others):
            most = READINGS.careful_readings + (not view.is_still)
            if self._is_settled or len(self._read_carefully) >= most:
                break
            if not any(_look_the_same(view.chip, chip) for chip in self._read_carefully):
                self._read_carefully.append(view.chip)
                before, reading = self.reading, self.reader.read_carefully(view.chip)
                self.add(reading, view, is_careful=True)
                is_hopeless = texts.legibility(self.reading) < READINGS.neutral
                is_upheld = reading.text == before.text and (len(self._read_carefully) > 1 or self.is_sure)
                is_clear = texts.is_sure(reading) and reading.text == self.reading.text
                self._is_settled = is_hopeless or is_upheld or is_clear

    def _needs_no_careful_reading(self, first: View, others: list[View]) -> bool:
        if self.reader.is_confirmed(self.reading) and texts.legibility(self.reading) >= READINGS.sure:
            return True
        if self.reader.has_one_recognizer:
            return self.is_sure and not self.reader.first.script
        if self.reading.text != self.reader.first.text or not _is_plain(self.reader.first, first.chip):
            return False
        return self.agreeing > 1 or (
            bool(others) and self.reader.read_quickly(others[0].chip).text == self.reading.text
        )

    def read_at(self, frame: Frame, line: TextLine) -> Reading:
        """A quick reading of the line's place, which casts no vote."""
        if self._last_look[:2] != (frame.time, line):
            self._last_look = frame.time, line, self.reader.read_quickly(chip_of(frame, line))
        return self._last_look[2]

    def check(self, frame: Frame, line: TextLine, is_firm: bool) -> Reason | None:
        """Read the line's place. A reason if it spells something else; `is_firm` if the pixels say so too."""
        self.latest = reading = self.read_at(frame, line)
        self._record("check", frame.time, line.box, reading)
        unsure = READINGS.unsure if is_firm and texts.is_sure(self.reader.first) else READINGS.sure
        if any(texts.is_same(known, reading, unsure) for known in (self.reader.first, self.reading)):
            return None
        # What moves behind the strokes also makes the recognizer slip.
        is_slip = not (is_firm or texts.is_sure(reading)) and texts.is_alike(reading.text, self.reading.text)
        return None if is_slip else Reason("certainty of another reading", reading.weakest, unsure)

    def _record(self, event: str, time: float, box: Box, reading: Reading, **details: object) -> None:
        details |= {"track": self._track, "text": reading.text, "confidence": reading.confidence}
        self._trace.record("line", event, time, box, None, unmended=reading.unmended, **details)


def _is_plain(reading: Reading, chip: Image) -> bool:
    """Whether a quick reading is sure of every mark."""
    marks = [certainty for character, certainty in texts.characters(reading) if character != " "]
    return len(marks) > 2 and min(marks) >= READINGS.plain and is_all_latin(reading, chip)


def _look_the_same(chip: Image, other: Image) -> bool:
    """The recognizer errs alike on such chips, so a second vote would add nothing."""
    return chip.shape == other.shape and cv2.norm(chip, other, cv2.NORM_L1) < chip.size * STROKES.noise / 2

"""All reading in a scan: each track has a reader that knows which way up its line is, and who can read it."""

import re
from collections import deque
from collections.abc import Callable

import numpy as np

from detection.geometry import Box
from detection.orientation import read_any_way
from detection.pixels import Image
from detection.recognizers import NOTHING, Reading, Recognizer
from detection.recognizers.revising import doubtful_words, revised, width_of
from detection.scripts.recognizer import ScriptRecognizer
from indexer.scan.engines import Engines
from indexer.scan.trace import Reason
from indexer.tracking import texts
from indexer.tracking.thresholds import LINES, READINGS
from indexer.tracking.window import Detection

# In thicknesses: enough of a line to tell which way, or in what script, it reads.
_PIECE = 3
_LEAST_LENGTH = 1.8
# Of a line. Reading more of it by parts takes as long as reading it whole.
_MOST_REVISED = 0.55
# The quick recognizer reads a dividing bar, a note or a logo as a letter.
_SYMBOL_AS_LETTER = re.compile(r" I |(?<!\S)(?![aAI])[^\W\d](?!\S)")
_WIDE = re.compile("[\u3040-\u9fff]")
_UNREAD_PLACES, _CONFIRMED_TEXTS = 16, 256


class Readers:
    """One for a scan."""

    def __init__(self, engines: Engines) -> None:
        self.engines = engines
        self._unread: deque[Box] = deque(maxlen=_UNREAD_PLACES)
        self.confirmed: deque[str] = deque(maxlen=_CONFIRMED_TEXTS)
        """Texts that the careful recognizer was sure of. Logos, boards and score bugs keep coming back."""
        self.has_wide_text = False
        """Whether the video has shown Chinese or Japanese, in which one character can be a whole line."""

    def for_line(self, detection: Detection, is_still: Callable[[], bool]) -> "LineReader":
        """`is_still` is asked only of a line that reads badly, as the answer takes a stroke mask."""
        reader, box = LineReader(self, detection, is_still), detection.box
        if reader.first.script and not reader.first.text:
            self._unread.append(box)
            reader.objection = Reason("script that no reader knows", 0, 0)
        elif len(texts.key(reader.first.text)) <= _PIECE and any(
            _is_piece_of(box, line) for line in self._unread
        ):
            # A letter or two of a script that nothing reads pass for digits.
            reason = Reason("letters beside an unread script", len(texts.key(reader.first.text)), _PIECE)
            reader.first, reader.objection = NOTHING, reason
        return reader

    def for_ticker(self) -> Recognizer:
        return self.engines.recognizer


class LineReader:
    def __init__(self, readers: Readers, detection: Detection, is_still: Callable[[], bool]) -> None:
        self._readers = readers
        self._quick, self._careful = readers.engines.quick_recognizer, readers.engines.careful_recognizer
        self._quarters = 0
        self.objection: Reason | None = None
        """Why the first reading was left empty, for the trace."""
        self.first = self._first_reading(detection, is_still)
        self._scripts = self._quick if isinstance(self._quick, ScriptRecognizer) else None
        self._voter = self._scripts.for_track(self.first) if self._scripts else None

    @property
    def has_one_recognizer(self) -> bool:
        """Whether the quick readings are as good as the careful ones."""
        return self._quick is self._careful or bool(self.first.script)

    def upright(self, chip: Image) -> Image:
        return np.ascontiguousarray(np.rot90(chip, self._quarters))

    def read_quickly(self, chip: Image) -> Reading:
        """The chip may show the next line already, so it has no say in this line's script."""
        return self._quick_for_track().read(self.upright(chip))

    def read_carefully(self, chip: Image) -> Reading:
        """Where the video has shown other scripts, each view of a doubtful line votes on its script."""
        chip = self.upright(chip)
        is_doubtful = texts.legibility(self.first) < READINGS.sure
        if self._voter and (self.has_one_recognizer or (is_doubtful and self._voter.expects_other_scripts)):
            reading = self._voter.read(chip)
            if reading.script or self._quick is self._careful:
                return reading
        reading = self._read_by_parts(chip)
        if texts.is_sure(reading) and not self.is_confirmed(reading):
            self._readers.confirmed.append(reading.text)
            self._readers.has_wide_text |= len(_WIDE.findall(reading.text)) > 1
        return reading

    def is_confirmed(self, reading: Reading) -> bool:
        """Whether the careful recognizer has read just this text in the video before."""
        return reading.text in self._readers.confirmed

    def _quick_for_track(self) -> Recognizer:
        return self._scripts.for_track(self.first) if self._scripts else self._quick

    def _read_by_parts(self, chip: Image) -> Reading:
        """Of a long Latin line, the careful recognizer reads only the words that the quick one doubts."""
        most = _MOST_REVISED * chip.shape[1]

        def is_worth_it(reading: Reading) -> bool:
            return is_all_latin(reading, chip) and width_of(chip, reading, _doubtful(reading)) < most

        if not self.has_one_recognizer and most > _PIECE * len(chip) and is_worth_it(self.first):
            quick = self._quick_for_track().read(chip)
            if is_worth_it(quick):
                return revised(chip, quick, _doubtful(quick), self._careful)
        return self._careful.read(chip)

    def _first_reading(self, detection: Detection, is_still: Callable[[], bool]) -> Reading:
        line, chip = detection.line, detection.chip
        piece, is_clear = chip[:, : _PIECE * len(chip)], line.score >= LINES.clear_detection
        # Most clutter is about as wide as it is tall.
        is_long = max(line.box[2:]) > _LEAST_LENGTH * min(line.box[2:])
        may_be_kana = is_clear and (is_long or self._readers.has_wide_text)
        if line.thickness > 1.5 * line.length:
            return self._turn(chip, self._careful if may_be_kana and is_still() else self._quick)
        reading = detection.reading
        if reading.script or not is_clear or texts.legibility(reading) >= READINGS.neutral:
            return reading
        if line.length > _PIECE * line.thickness and texts.is_sure(
            self._quick.read(piece[::-1, ::-1].copy())
        ):
            return self._turn(chip, self._quick)
        # The careful recognizer knows more scripts, and reads blurred text better.
        if (
            may_be_kana
            and is_still()
            and texts.legibility(second := self._careful.read(piece)) >= READINGS.neutral
        ):
            self._quick = self._careful
            return second if piece.shape == chip.shape else self._careful.read(chip)
        return reading

    def _turn(self, chip: Image, recognizer: Recognizer) -> Reading:
        reading, turned = read_any_way(chip, recognizer, upside_down=True)
        self._quarters = next(n for n in range(4) if np.array_equal(np.rot90(chip, n), turned))
        self._quick = recognizer
        return reading


def is_all_latin(reading: Reading, chip: Image) -> bool:
    """Whether a quick reading is legible ASCII, and leaves no room for a mark that it missed."""
    return (
        reading.text.isascii()
        and texts.legibility(reading) >= READINGS.neutral
        and np.diff([0, *reading.positions, chip.shape[1]]).max() < len(chip)
        and not _SYMBOL_AS_LETTER.search(reading.text)
    )


def _doubtful(reading: Reading) -> list[tuple[int, int]]:
    return doubtful_words(reading, READINGS.plain, with_marks=True)


def _is_piece_of(box: Box, line: Box) -> bool:
    """The detector may have left the piece off either end of the line."""
    return _PIECE * box.width < line.width and box.share_inside(line.grown(line.height, 0)) > LINES.inside

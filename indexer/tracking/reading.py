"""All reading in a scan: each track has a reader that knows which way up its line is, and who can read it."""

from collections import deque

import numpy as np

from detection.geometry import Box
from detection.orientation import read_any_way
from detection.pixels import Image
from detection.recognizers import NOTHING, Reading, Recognizer
from detection.scripts.recognizer import ScriptRecognizer
from indexer.scan.engines import Engines
from indexer.scan.trace import Reason
from indexer.tracking import texts
from indexer.tracking.thresholds import LINES, READINGS
from indexer.tracking.window import Detection

# In thicknesses: enough of a line to tell which way, or in what script, it reads.
_PIECE = 3
_UNREAD_PLACES = 16


class Readers:
    """One for a scan."""

    def __init__(self, engines: Engines) -> None:
        self.engines = engines
        self._unread: deque[Box] = deque(maxlen=_UNREAD_PLACES)

    def for_line(self, detection: Detection, is_still: bool) -> "LineReader":
        reader, box = LineReader(self.engines, detection, is_still), detection.box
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
    def __init__(self, engines: Engines, detection: Detection, is_still: bool) -> None:
        self._quick, self._careful = engines.quick_recognizer, engines.careful_recognizer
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
        recognizer = self._scripts.for_track(self.first) if self._scripts else self._quick
        return recognizer.read(self.upright(chip))

    def read_carefully(self, chip: Image) -> Reading:
        """Each view votes on the line's script, unless the video has shown none but PP-OCRv6's own."""
        chip = self.upright(chip)
        if self._voter and (self.has_one_recognizer or self._voter.expects_other_scripts):
            reading = self._voter.read(chip)
            if reading.script or self._quick is self._careful:
                return reading
        return self._careful.read(chip)

    def _first_reading(self, detection: Detection, is_still: bool) -> Reading:
        line, chip = detection.line, detection.chip
        piece, is_clear = chip[:, : _PIECE * len(chip)], line.score >= LINES.clear_detection
        if line.thickness > 1.5 * line.length:
            return self._turn(chip, self._careful if is_still and is_clear else self._quick)
        reading = detection.reading
        if reading.script or not is_clear or texts.legibility(reading) >= READINGS.neutral:
            return reading
        if line.length > _PIECE * line.thickness and texts.is_sure(
            self._quick.read(piece[::-1, ::-1].copy())
        ):
            return self._turn(chip, self._quick)
        # The careful recognizer knows more scripts, and reads blurred text better.
        if is_still and texts.legibility(second := self._careful.read(piece)) >= READINGS.neutral:
            self._quick = self._careful
            return second if piece.shape == chip.shape else self._careful.read(chip)
        return reading

    def _turn(self, chip: Image, recognizer: Recognizer) -> Reading:
        reading, turned = read_any_way(chip, recognizer, upside_down=True)
        self._quarters = next(n for n in range(4) if np.array_equal(np.rot90(chip, n), turned))
        self._quick = recognizer
        return reading


def _is_piece_of(box: Box, line: Box) -> bool:
    """The detector may have left the piece off either end of the line."""
    return _PIECE * box.width < line.width and box.share_inside(line.grown(line.height, 0)) > LINES.inside

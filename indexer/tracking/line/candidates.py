"""From a detection to the line or lines that it really holds."""

import math
from functools import cached_property

from detection.geometry import Box, TextLine
from indexer.scan.finding import Finder
from indexer.tracking import texts
from indexer.tracking.line import extent
from indexer.tracking.line.mask import StrokeMask
from indexer.tracking.reading import LineReader, Readers
from indexer.tracking.thresholds import LINES, READINGS, STROKES
from indexer.tracking.window import Detection, FrameWindow


class Candidate:
    """A detection whose stroke mask and first reading are made on demand."""

    def __init__(self, window: FrameWindow, detection: Detection, readers: Readers) -> None:
        self.window, self.detection, self._readers = window, detection, readers
        self.line, self.box = detection.line, detection.box

    @cached_property
    def strokes(self) -> StrokeMask:
        return StrokeMask(self.window, self.line, self._readers.engines.binarizer)

    @cached_property
    def mask(self) -> StrokeMask | None:
        """None unless the line stands still."""
        return self.strokes if self.strokes.is_usable else None

    @cached_property
    def reader(self) -> LineReader:
        return self._readers.for_line(self.detection, lambda: self.mask is not None)

    def at(self, place: Box | TextLine) -> "Candidate":
        line = TextLine.upright(place, self.line.score) if isinstance(place, Box) else place
        return Candidate(
            self.window, Detection(self.window.frame, line, self.detection.recognizer), self._readers
        )


def corrected(candidate: Candidate, known: list[Box], finder: Finder | None) -> list[Candidate]:
    """`known` are sure lines in the same row. With a finder, a line that reads badly is searched again."""
    if candidate.line.is_upright and candidate.box.width > candidate.box.height:
        box = _beside(candidate.box, known, may_join=candidate.mask is not None)
        candidate = _completed(candidate if box == candidate.box else candidate.at(box))
        if parts := _fields(candidate, known):
            return parts
    line, reading = candidate.line, candidate.reader.first
    # A long line that is unreadable throughout is in another script.
    is_foreign = (
        line.length > STROKES.short_line * line.thickness and texts.legibility(reading) < READINGS.legible
    )
    if (
        finder
        and finder.looks_closer
        and line.thickness > LINES.tiny
        and line.score >= LINES.clear_detection
        and reading.weakest < READINGS.unsure
        and not is_foreign
    ):
        # It is often the fields of a score bug, or two short rows, run together.
        parts = list(map(candidate.at, finder.closer(candidate.window.frame, line)))
        if _lead(parts, candidate) > READINGS.better:
            return parts
    return [candidate]


def _beside(box: Box, known: list[Box], may_join: bool) -> Box:
    """A box takes in a known line that it continues, and leaves out one of another size or speed."""
    for other in known:
        if may_join and extent.is_one_size(box.height, other.height):
            box = Box.between(min(box.x, other.x), box.y, max(box.right, other.right), box.bottom)
        else:
            sides = (
                Box.between(box.x, box.y, other.x, box.bottom),
                Box.between(other.right, box.y, box.right, box.bottom),
            )
            box = (
                max(*sides, key=lambda side: side.width)
                if max(side.width for side in sides) > box.height
                else box
            )
    return box


def _completed(candidate: Candidate) -> Candidate:
    box = extent.completed(candidate.mask, candidate.window) if candidate.mask else candidate.box
    if box.width - candidate.box.width < 2:
        return candidate
    longer = candidate.at(box)
    after = longer.detection.reading
    is_worse = (
        not texts.is_sure(after) and texts.lead(after, [candidate.detection.reading]) < -READINGS.better
    )
    return candidate if is_worse or not longer.mask else longer


def _fields(candidate: Candidate, known: list[Box]) -> list[Candidate]:
    """The parts on separate plates, if they are separate texts. A name may span two, as many logos do."""
    boxes = extent.fields(candidate.mask, candidate.window) if candidate.mask else []
    if len(boxes) < 2:
        return []
    centres = [candidate.box.x + position for position in candidate.detection.reading.positions]
    letters = [
        x for x, each in zip(centres, candidate.detection.reading.text, strict=False) if each.isalnum()
    ]
    if len(boxes) == 2 and any(abs(x - boxes[1].x) < candidate.box.height / 4 for x in letters):
        return []
    parts = list(map(candidate.at, boxes))
    spelt = [texts.key(part.detection.reading.text) for part in parts]
    is_separate = (
        any(box.iou(other) > LINES.same_box for box in boxes for other in known)
        or any(map(str.isdigit, spelt))
        # A plate lies over the middle of an older line.
        or (len(parts) > 2 and min(map(len, spelt)) > 2)
    )
    return parts if _lead(parts, candidate) > (-2 if is_separate else READINGS.better) else []


def _lead(parts: list[Candidate], whole: Candidate) -> float:
    readings = [part.reader.first for part in parts]
    return (
        -texts.lead(whole.reader.first, readings)
        if any(texts.worth(each) > 0 for each in readings)
        else -math.inf
    )

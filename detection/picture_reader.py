"""All the text in one picture: look at several sizes, and keep what reads best."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import partial

import cv2

from detection.chips import cut_chip
from detection.detectors import Detector
from detection.detectors.neural import NeuralDetector
from detection.geometry import TextLine
from detection.orientation import read_any_way
from detection.pixels import Explain, Image
from detection.recognizers import Reading, Recognizer
from detection.scales import pyramid, share_covered
from detection.scripts.bidi import runs_leftwards
from detection.scripts.names import BASE
from detection.scripts.recognizer import is_long_enough
from detection.scripts.symbols import could_be_twins, respelt
from detection.scripts.voting import Prior

# Small pictures hold small text, and enlarging them costs little.
_LARGEST_ENLARGED = 600_000
_SMALLEST_LEVEL = 40
# Anything thinner on a reduced copy was seen better on the copy before.
_THINNEST_REDUCED_LINE = 12
_LEAST_CONFIDENCE = 0.5
# A line read this well is not read again, at another size or upside down.
_SURE = 0.96
# A lone character is what a logo or a face reads as.
_LEAST_CONFIDENCE_ALONE = 0.8
# A character read with less certainty than the root of this counts against its line.
_DOUBT = 0.3
# Most text is upright, and a 6 upside down is a good 9.
_UPRIGHT_BIAS = 0.03
_RIVAL_OVERLAP = 0.5
# A page has some dozens of lines; more threads than this only wait.
_THREADS = 4


@dataclass(frozen=True, slots=True)
class ReadLine:
    line: TextLine
    reading: Reading
    chip: Image
    """Turned the way it was read."""


def read_picture(
    image: Image,
    detector: Detector,
    recognizer: Recognizer,
    explain: Explain | None = None,
    on_unread: Callable[[str, TextLine], None] | None = None,
) -> list[ReadLine]:
    """The lines from top to bottom, and in reading order where they stand side by side.

    `on_unread` gets the script and the place of the longest line in a script that no reader knows.
    """
    found: list[ReadLine] = []
    unread: list[ReadLine] = []
    with ThreadPoolExecutor(_THREADS) as pool:
        for lines in _lines_by_size(image, detector, explain):
            settled = [each.line for each in found if each.reading.confidence >= _SURE]
            fresh = [line for line in lines if not any(_repeats(line, other) for other in settled)]
            read = list(pool.map(partial(_read_line, image, recognizer), fresh))
            found += filter(_is_text, read)
            unread += [each for each in read if _is_unread(each.reading) and is_long_enough(each.chip)]
    sure = [each for each in found if each.reading.confidence >= _SURE]
    unread = [each for each in unread if not _overlaps(each, sure)]
    if on_unread and unread:
        longest = max(unread, key=lambda each: each.line.length)
        on_unread(longest.reading.script or "", longest.line)
    # What was read in a piece of an unread line is a guess.
    found = [each for each in found if not _overlaps(each, unread)]
    return _in_reading_order(_respelt(_without_rivals(found)))


def _lines_by_size(image: Image, detector: Detector, explain: Explain | None) -> Iterator[list[TextLine]]:
    if not isinstance(detector, NeuralDetector):
        yield detector.detect(image, explain)
        return
    if image.shape[0] * image.shape[1] <= _LARGEST_ENLARGED:
        enlarged = cv2.resize(image, None, fx=2, fy=2, interpolation=cv2.INTER_CUBIC)
        yield [line.transformed(1 / 2) for line in detector.detect_at_size(enlarged, explain)]
    for factor, level in pyramid(image, _SMALLEST_LEVEL):
        yield [
            line.transformed(factor)
            for line in detector.detect_at_size(level, explain)
            if factor == 1 or min(line.thickness, line.length) >= _THINNEST_REDUCED_LINE
        ]


def _repeats(line: TextLine, other: TextLine) -> bool:
    """Whether it lies on the other, and has no room for a further letter."""
    slack = min(line.thickness, line.length) / 2
    is_longer = max(line.length, line.thickness) > max(other.length, other.thickness) + slack
    return not is_longer and share_covered(line, other) > 0.6


def _read_line(image: Image, recognizer: Recognizer, line: TextLine) -> ReadLine:
    found = ReadLine(line, *read_any_way(cut_chip(image, line), recognizer))
    # A line that stands on end has been read in both directions already.
    if found.reading.confidence >= _SURE or line.thickness > line.length:
        return found
    chip = cv2.rotate(found.chip, cv2.ROTATE_180)
    turned = ReadLine(line, recognizer.read(chip), chip)
    to_beat = _SURE if _is_unread(found.reading) else found.reading.confidence + _UPRIGHT_BIAS
    is_better = turned.reading.confidence > to_beat
    return turned if is_better and _worth(turned.reading) > _worth(found.reading) else found


def _is_text(found: ReadLine) -> bool:
    letters = sum(character.isalnum() for character in found.reading.text)
    least = _LEAST_CONFIDENCE if letters > 1 else _LEAST_CONFIDENCE_ALONE
    return letters > 0 and found.reading.confidence >= least


def _is_unread(reading: Reading) -> bool:
    return bool(reading.script) and not reading.text


def _overlaps(found: ReadLine, others: Iterable[ReadLine]) -> bool:
    pairs = ((found.line, other.line) for other in others)
    return any(max(share_covered(a, b), share_covered(b, a)) >= _RIVAL_OVERLAP for a, b in pairs)


def _respelt(found: list[ReadLine]) -> list[ReadLine]:
    """A line of letters that Latin shares with Cyrillic or Greek follows the rest of the picture."""
    prior = Prior()
    for each in found:
        if not could_be_twins(each.reading.text):
            prior.add(each.reading.script or BASE)
    return [replace(each, reading=respelt(each.reading, prior.leading)) for each in found]


def _without_rivals(found: Iterable[ReadLine]) -> list[ReadLine]:
    kept: list[ReadLine] = []
    for each in sorted(found, key=lambda each: -_worth(each.reading)):
        if not _overlaps(each, kept):
            kept.append(each)
    return kept


def _worth(reading: Reading) -> float:
    certainties = reading.certainties or [reading.confidence] * len(reading.text)
    pairs = zip(reading.text, certainties, strict=True)
    return sum(sure**2 - _DOUBT for character, sure in pairs if character.isalnum())


def _in_reading_order(found: list[ReadLine]) -> list[ReadLine]:
    rows: list[list[ReadLine]] = []
    for each in sorted(found, key=lambda each: each.line.box.centre[1]):
        box, first = each.line.box, rows[-1][0].line.box if rows else None
        if first and box.centre[1] - first.centre[1] < min(box.height, first.height) / 2:
            rows[-1].append(each)
        else:
            rows.append([each])
    return [each for row in rows for each in _along_row(row)]


def _along_row(row: list[ReadLine]) -> list[ReadLine]:
    is_reversed = 2 * sum(runs_leftwards(each.reading.text) for each in row) > len(row)
    return sorted(row, key=lambda each: each.line.box.x, reverse=is_reversed)

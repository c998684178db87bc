"""Training from a folder of chips, each labelled by a text file beside it or else by its own name."""

import codecs
import logging
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from statistics import median
from typing import NamedTuple

import cv2

from detection.binarizers import Binarizer
from detection.errors import DetectionError
from detection.pixels import Image
from detection.recognizers.template.cleaning import clean_strokes
from detection.recognizers.template.fonts import usual_place
from detection.recognizers.template.glyphs import Glyph, clusters
from detection.recognizers.template.matrices import Matrices, Place, Sample
from detection.stills import SUFFIXES, load_still

# Each chip is also learnt as it would look at these sizes.
_SIZES = (1.0, 0.8, 0.9, 1.15)
# In heights of a capital, for chips that show no space or no two neighbours.
_USUAL_SPACE = 0.45
_USUAL_BLANK = 0.08
_LONGEST_LABEL_BYTES = 4096
_log = logging.getLogger(__name__)


class _Seen(NamedTuple):
    sample: Sample
    left: float
    """Where its ink begins, in heights of a capital."""
    begins_word: bool


def from_chips(folder: Path, binarizer: Binarizer) -> Matrices:
    paths = [path for path in sorted(folder.glob("[!.]*")) if path.suffix.lower() in SUFFIXES]
    if not paths:
        raise DetectionError(f"the templates folder {folder} holds no pictures")
    lines: list[list[_Seen]] = []
    unmatched: dict[Path, str] = {}
    for path in paths:
        label = _label_of(path)
        if learnt := list(_lines_in(load_still(path), label, binarizer)):
            lines += learnt
        else:
            unmatched[path] = label
    known = {seen.sample.character for line in lines for seen in line}
    for path, label in unmatched.items():
        complaint = f"{path} does not show the {len(''.join(label.split()))} separate characters of {label!r}"
        if not known.issuperset("".join(label.split())):
            raise DetectionError(f"{complaint}: mend its label, or add a chip in which they do not touch")
        _log.warning("%r is left out of the templates: its characters do not match its label", str(path))
    return _with_spacing(lines)


def _label_of(chip: Path) -> str:
    beside = (chip.with_name(chip.stem + suffix) for suffix in (".txt", ".TXT", ".gt.txt"))
    path = next((path for path in beside if path.is_file()), None)
    text = chip.stem if path is None else _read_label(path)
    if not text.strip() or len(text.strip().splitlines()) > 1:
        raise DetectionError(f"{path or chip} must hold the chip's text, on one line")
    # File names on macOS, and some editors, keep an accent apart from its letter.
    return " ".join(unicodedata.normalize("NFC", text).split())


def _read_label(path: Path) -> str:
    if path.stat().st_size > _LONGEST_LABEL_BYTES:
        raise DetectionError(f"{path} is too long to be the text of one chip")
    content = path.read_bytes()
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeDecodeError as error:
        raise DetectionError(f"{path} is not Unicode text: save it as UTF-8") from error
    if "\0" in text:
        raise DetectionError(f"{path} is not plain text: save it as UTF-8")
    return "".join(each for each in text if each.isspace() or unicodedata.category(each)[0] != "C")


def _lines_in(chip: Image, label: str, binarizer: Binarizer) -> Iterator[list[_Seen]]:
    """The chip's characters, at each size where there are as many as the label has."""
    text = label.replace(" ", "")
    begins_word = [index == 0 for word in label.split() for index in range(len(word))]
    for size in _SIZES:
        resized = cv2.resize(chip, None, fx=size, fy=size, interpolation=cv2.INTER_AREA)
        glyphs = _stacked(clusters(clean_strokes(resized, binarizer)))
        if len(glyphs) == len(text):
            baseline, unit = _metrics(glyphs, text)
            yield [
                _Seen(Sample(each, glyph, Place.of(glyph.box, baseline, unit)), glyph.box.x / unit, begins)
                for each, glyph, begins in zip(text, glyphs, begins_word, strict=True)
            ]


def _stacked(parts: list[Glyph]) -> list[Glyph]:
    """Clusters that stand one above the other, as in i and :, are one character."""
    glyphs: list[Glyph] = []
    for part in parts:
        box, last = part.box, glyphs[-1].box if glyphs else None
        if last and min(box.right, last.right) - max(box.x, last.x) > min(box.width, last.width) / 2:
            glyphs[-1] = Glyph.joined([glyphs[-1], part])
        else:
            glyphs.append(part)
    return glyphs


def _metrics(glyphs: list[Glyph], text: str) -> tuple[float, float]:
    """The baseline and the height of a capital, even in a chip that has no capital."""
    known = [
        (glyph.box, place) for glyph, each in zip(glyphs, text, strict=True) if (place := usual_place(each))
    ]
    telling = [(box, place) for box, place in known if place.top - place.bottom > 0.5]
    if not telling and len(known) < len(glyphs):
        baseline = median(glyph.box.bottom for glyph in glyphs)
        return baseline, baseline - min(glyph.box.y for glyph in glyphs)
    unit = median(box.height / (place.top - place.bottom) for box, place in telling or known)
    return median(box.bottom + unit * place.bottom for box, place in telling or known), unit


def _with_spacing(lines: list[list[_Seen]]) -> Matrices:
    """Shares each gap within a word between its two characters; what a space adds is its width."""
    gaps = [
        (a.sample.character, b.sample.character, b.left - a.left - a.sample.place.width, b.begins_word)
        for line in lines
        for a, b in pairwise(line)
    ]
    inner = [(a, b, gap) for a, b, gap, is_space in gaps if not is_space]
    usual = median(gap for *_, gap in inner) / 2 if inner else _USUAL_BLANK
    befores, afters = defaultdict(list), defaultdict(list)
    for a, b, gap in inner:
        afters[a].append(gap - usual)
        befores[b].append(gap - usual)
    before, after = (
        defaultdict(lambda: usual, {each: median(blanks) for each, blanks in side.items()})
        for side in (befores, afters)
    )
    spaces = [gap - after[a] - before[b] for a, b, gap, is_space in gaps if is_space]
    samples = (
        Sample(each, glyph, place._replace(before=before[each], after=after[each]))
        for line in lines
        for (each, glyph, place), _, _ in line
    )
    return Matrices.learn(samples, max(median(spaces), _USUAL_SPACE / 2) if spaces else _USUAL_SPACE)

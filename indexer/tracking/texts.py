"""Comparing readings: which is better, and are they the same text?"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from detection.recognizers import Reading
from indexer.tracking.thresholds import READINGS

# Smaller marks, such as stops and quotes, come and go with the background.
_TALL_MARKS = "?!"
_FIRST_WIDE = "\u2e80"
_DIGIT = re.compile(r"\d")


@lru_cache(1024)
def key(text: str) -> str:
    """Letters and digits alone, in one case."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def characters(reading: Reading) -> list[tuple[str, float]]:
    """Each character with its certainty."""
    certainties = reading.certainties or (reading.confidence,) * len(reading.text)
    return list(zip(reading.text, certainties, strict=True))


def legibility(reading: Reading) -> float:
    """The mean certainty of the letters and digits."""
    certainties = _letters(reading)[1]
    return sum(certainties) / max(len(certainties), 1)


def is_sure(reading: Reading) -> bool:
    return bool(reading.text) and reading.weakest >= READINGS.sure


def surest_word(reading: Reading) -> float:
    """The certainty of that word's weakest letter. Words under three letters count only if all are so."""
    runs = groupby(characters(reading), lambda each: each[0].isalnum())
    words = [[sure for _, sure in run] for is_word, run in runs if is_word]
    return max(map(min, [word for word in words if len(word) > 2] or words), default=0.0)


def worth(reading: Reading) -> float:
    """The number of sure letters, less the doubtful ones: what rival readings are compared by."""
    return _worth(_letters(reading)[1])


def content(reading: Reading) -> float:
    """What views of one line are compared by. A doubtful letter tells more of it than a missing one."""
    return worth(reading) + len(key(reading.text)) / 2


def lead(whole: Reading, parts: Sequence[Reading]) -> float:
    """How much more the whole is worth than its parts, given from left to right. What both spell cancels."""
    (one, sure_one), each = _letters(whole), [_letters(part) for part in parts if worth(part) > 0]
    other, sure_other = [x for part, _ in each for x in part], [x for _, part in each for x in part]
    edits = [edit for edit in Levenshtein.opcodes(one, other) if edit.tag != "equal"]
    own = [sure for edit in edits for sure in sure_one[edit.src_start : edit.src_end]]
    return _worth(own) - _worth(
        [sure for edit in edits for sure in sure_other[edit.dest_start : edit.dest_end]]
    )


def _worth(certainties: list[float]) -> float:
    return sum(max((sure - READINGS.neutral) / (1 - READINGS.neutral), -1) for sure in certainties)


def is_same(first: Reading, second: Reading, unsure: float = READINGS.unsure) -> bool:
    """Equal but for a few characters of which the recognizer was unsure."""
    (one, sure_one), (other, sure_other) = _letters(first), _letters(second)
    edits = Levenshtein.editops(one, other)
    has_other_digit = any(
        edit.tag == "replace" and one[edit.src_pos].isdigit() and other[edit.dest_pos].isdigit()
        for edit in edits
    )
    if has_other_digit or len(edits) > len(one) / 4:
        return False
    return all(
        (edit.tag != "insert" and sure_one[edit.src_pos] < unsure)
        or (edit.tag != "delete" and sure_other[edit.dest_pos] < unsure)
        for edit in edits
    )


@lru_cache(4096)
def is_alike(first: str, second: str) -> bool:
    """As two views of one sign are: misread a little, or partly hidden. Numbers have to agree."""
    short, long = sorted((key(first), key(second)), key=len)
    if len(short) < 3 or sum(map(str.isdigit, short)) > len(short) / 2:
        return short == long or (len(short) > 1 and short in long)
    if len(short) < 5:
        return short in long or Levenshtein.distance(short, long) < 2
    return fuzz.partial_ratio(short, long) >= READINGS.alike


def has_digits(text: str) -> bool:
    return _DIGIT.search(text) is not None


def turns_on_strokes(text: str) -> bool:
    """Whether one stroke more or less may make another text, as in a score or in ideographs."""
    return has_digits(text) or max(text, default="") >= _FIRST_WIDE


def is_other_number(first: str, second: str) -> bool:
    """Whether they differ only in the values of digits, as a clock or a score does."""
    return key(first) != key(second) and _DIGIT.sub("0", key(first)) == _DIGIT.sub("0", key(second))


def is_start_of(part: str, whole: str) -> bool:
    """Whether the whole reads like this while it is being typed or wiped on. A last letter may be cut."""
    begun, full = key(part), key(whole)
    return 0 < len(begun) < len(full) and full.startswith(begun[:-1] if begun[-1:].isalpha() else begun)


@lru_cache(256)
def _letters(reading: Reading) -> tuple[list[str], list[float]]:
    bare = ((unicodedata.normalize("NFKD", each.casefold())[0], sure) for each, sure in characters(reading))
    kept = [(each, sure) for each, sure in bare if each.isalnum() or each in _TALL_MARKS]
    return [each for each, _ in kept], [sure for _, sure in kept]

"""Judging readings: is this text at all, and is it the same text?"""

import unicodedata
from functools import lru_cache

from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from detection.recognizers import Reading

# Clutter reads as a character or two with ease, and seldom as a confident word.
_LEAST_CONFIDENCE_BY_LENGTH = {1: 0.97, 2: 0.93, 3: 0.88, 4: 0.85}
_LEAST_CONFIDENCE = 0.8
_UNSURE = 0.6
# What lines, rings, windows and fences spell.
_SHAPES = frozenset("01ilo一二三十口日田川丨人八工王中")


@lru_cache(1024)
def key(text: str) -> str:
    """Letters and digits alone, in one case."""
    return "".join(
        character for character in unicodedata.normalize("NFKC", text).casefold() if character.isalnum()
    )


def is_plausible(reading: Reading, leniency: float = 0.0) -> bool:
    letters = key(reading.text)
    # An ideograph says as much as two letters.
    length = len(letters) + (len(letters) > 1 and unicodedata.east_asian_width(letters[0]) == "W")
    least = _LEAST_CONFIDENCE_BY_LENGTH.get(length, _LEAST_CONFIDENCE)
    certainties = _letters(reading)[1]
    return bool(certainties) and sum(certainties) / len(certainties) >= least - leniency


def is_mere_shape(text: str) -> bool:
    return _SHAPES.issuperset(key(text))


def is_same(first: Reading, second: Reading, unsure: float = _UNSURE) -> bool:
    """Equal but for a few characters of which the recognizer was unsure."""
    (one, sure_one), (other, sure_other) = _letters(first), _letters(second)
    edits = Levenshtein.editops(one, other)
    is_other_number = any(
        edit.tag == "replace" and one[edit.src_pos].isdigit() and other[edit.dest_pos].isdigit()
        for edit in edits
    )
    if is_other_number or len(edits) > len(one) / 4:
        return False
    return all(
        (edit.tag != "insert" and sure_one[edit.src_pos] < unsure)
        or (edit.tag != "delete" and sure_other[edit.dest_pos] < unsure)
        for edit in edits
    )


@lru_cache(4096)
def is_alike(first: str, second: str) -> bool:
    """As two glimpses of one sign are: misread a little, or partly hidden. Numbers have to agree."""
    short, long = sorted((key(first), key(second)), key=len)
    if len(short) < 3 or sum(map(str.isdigit, short)) > len(short) / 2:
        return short == long or (len(short) > 1 and short in long)
    return fuzz.partial_ratio(short, long) >= 75


@lru_cache(256)
def _letters(reading: Reading) -> tuple[list[str], list[float]]:
    certainties = reading.certainties or (reading.confidence,) * len(reading.text)
    kept = [(_bare(c), sure) for c, sure in zip(reading.text, certainties, strict=True) if c.isalnum()]
    return [character for character, _ in kept], [sure for _, sure in kept]


def _bare(character: str) -> str:
    return unicodedata.normalize("NFD", character.casefold())[0]

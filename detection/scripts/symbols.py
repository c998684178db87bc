"""Between text and the symbols that a head sees in it, from left to right.

A head learns shapes, so letters that look the same share a symbol, and accents and Korean jamo are symbols of
their own. `spell` decides from the whole word or line which letters were meant.
"""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from detection.recognizers import Reading
from detection.scripts.bidi import is_right_to_left, reorder

Mark: TypeAlias = tuple[str, float, float]
"""A character with its certainty and its position."""


@dataclass(frozen=True, slots=True)
class _Twins:
    """The letters of one script that look like Latin ones."""

    block: str
    own: str
    latin: str
    near_own: str
    near_latin: str
    """Pairs that look alike only in some fonts, as in italics or small capitals."""


_CYRILLIC = _Twins(
    "\u0400-\u052f",
    "АВСЕНІЈКМОРТХасеіјорху",
    "ABCEHIJKMOPTXaceijopxy",
    "ипкгдьһҮУтт",
    "unkrgbhYYmT",
)
_GREEK = _Twins("\u0370-\u03ff", "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo", "νυικαρηχγω", "vuikapnxyw")
_TWINS = {"cyrillic": _CYRILLIC, "greek": _GREEK}
# What a letter that has a near twin counts for, in telling the script of its word.
_NEAR = 0.3
_TO_LATIN = str.maketrans(_CYRILLIC.own + _GREEK.own, _CYRILLIC.latin + _GREEK.latin)

# Persian's yeh and keheh look like Arabic's yeh and kaf wherever they join the next letter.
_JOINED_PERSIAN = re.compile("[یک](?=[\u064b-\u0652]*[\u0622-\u064a\u0671-\u06d3])")
_TO_JOINED_ARABIC = str.maketrans("یک", "يك")
_TO_ARABIC = str.maketrans("ی۰۱۲۳۷۸۹", "ى٠١٢٣٧٨٩")
_TO_PERSIAN = str.maketrans("يىك٠١٢٣٧٨٩", "ییک۰۱۲۳۷۸۹")
_ONLY_PERSIAN = re.compile(r"[پچژگک۴۵۶]|\b(?:است|در|از|را|اين|با|كه|براى|هاى|مى|شد|خود|بود|كرد|آن)\b")
_ONLY_ARABIC = re.compile(r"[ةإ٤٥٦]|[يك]\b|\bال\w\w")
# Vowel points, the stretching stroke and the non-joiner: they are drawn, but not read.
UNREAD = re.compile("[\u0591-\u05bd\u05bf\u05c1\u05c2\u064b-\u0652\u0670\u0640\u200c]")
# Accents and jamo, which are no text unless they compose.
_PART = re.compile("[\u0300-\u036f\u1100-\u11ff]")
_BESIDE_STRAY_PART = 0.5


def symbols_of(text: str) -> str:
    """As they are drawn. A line with any right-to-left letter is taken to be drawn from the right."""
    if not is_right_to_left(text):
        return unicodedata.normalize("NFD", text).translate(_TO_LATIN)
    joined = _JOINED_PERSIAN.sub(lambda letter: letter[0].translate(_TO_JOINED_ARABIC), text)
    return reorder(UNREAD.sub("", joined).translate(_TO_ARABIC), is_leftwards=True)[0]


def spell(marks: Sequence[Mark], alphabet: str) -> list[Mark]:
    """The text in logical order. `alphabet` holds all the symbols of the head that saw the marks."""
    text, order = reorder("".join(symbol for symbol, _, _ in marks))
    if len(_ONLY_PERSIAN.findall(text)) > len(_ONLY_ARABIC.findall(text)):
        text = text.translate(_TO_PERSIAN)
    for twins in _TWINS.values():
        if re.search(f"[{twins.block}]", alphabet):
            text = _with_twins_resolved(text, twins)
    return _composed([(symbol, *marks[index][1:]) for symbol, index in zip(text, order, strict=True)])


def could_be_twins(text: str) -> bool:
    """Whether no letter tells it from Cyrillic or Greek."""
    letters = {letter for letter in text if letter.isalpha()}
    return any(letters <= set(twins.latin) for twins in _TWINS.values())


def respelt(reading: Reading, script: str) -> Reading:
    """`MOCKBA` as `МОСКВА`, if every letter has a twin in the script; otherwise the reading as it is."""
    twins = _TWINS.get(script)
    if twins is None or any(letter.isalpha() and letter not in twins.latin for letter in reading.text):
        return reading
    return replace(reading, text=reading.text.translate(str.maketrans(twins.latin, twins.own)))


def _with_twins_resolved(text: str, twins: _Twins) -> str:
    """Each word goes whole to one script. A word of twins alone is Latin only among Latin words."""
    words = list(re.finditer(r"(?:[^\W\d_]|[\u0300-\u036f])+", text))
    leanings = [_leaning(word[0], twins) for word in words]
    to_own = str.maketrans(twins.near_latin + twins.latin, twins.near_own + twins.own)
    to_latin = str.maketrans(twins.near_own, twins.near_latin)
    letters, beyond_ends = list(text), max(filter(None, leanings), default=1)
    for place, word in enumerate(words):
        before = next(filter(None, reversed(leanings[:place])), beyond_ends)
        after = next(filter(None, leanings[place + 1 :]), beyond_ends)
        is_own = (leanings[place] or max(before, after)) > 0
        letters[slice(*word.span())] = word[0].translate(to_own if is_own else to_latin)
    return "".join(letters)


def _leaning(word: str, twins: _Twins) -> float:
    """Above zero for the script, below it for Latin, and zero where the letters could be either."""
    own = re.findall(f"[{twins.block}\u0300-\u036f]", word)
    latin = [letter for letter in word if letter.isascii() and letter not in twins.latin]
    near = twins.near_own + twins.near_latin
    own_weight, latin_weight = (sum(_NEAR if each in near else 1 for each in side) for side in (own, latin))
    return own_weight - latin_weight or own_weight


def _composed(marks: Sequence[Mark]) -> list[Mark]:
    composed: list[Mark] = []
    for symbol, certainty, position in marks:
        if composed and len(joined := unicodedata.normalize("NFC", composed[-1][0] + symbol)) == 1:
            composed[-1] = joined, min(composed[-1][1], certainty), composed[-1][2]
        else:
            composed.append((symbol, certainty, position))
    kept: list[Mark] = []
    for mark in composed:
        if not _PART.match(mark[0]):
            kept.append(mark)
        elif kept:
            kept[-1] = kept[-1][0], min(kept[-1][1], _BESIDE_STRAY_PART), kept[-1][2]
    return kept

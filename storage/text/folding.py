"""Reducing text to what a search compares: no case, accents, spaces or punctuation."""

import re
import unicodedata
from functools import cached_property
from itertools import accumulate

Span = tuple[int, int]

# Accents of Latin, Greek and Cyrillic, Hebrew and Arabic vowel points, and marks that only select a glyph.
# The marks of other scripts spell a word, and stay.
_IGNORED = re.compile(
    "[\u00ad\u0300-\u036f\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4-\u05c7\u0610-\u061a\u0640\u064b-\u065f\u0670"
    "\u1ab0-\u1aff\u1dc0-\u1dff\u200c\u200d\u20d0-\u20ff\ufe00-\ufe0f]"
)
# Letters that Unicode does not take apart, and the apostrophe that it counts as a letter.
_PLAIN = str.maketrans(
    {"ø": "o", "ł": "l", "đ": "d", "ð": "d", "ħ": "h", "ı": "i", "æ": "ae", "œ": "oe", "þ": "th", "ʼ": " "}
)
# Forms of alef, yeh, kaf and heh that writers and keyboards exchange freely, in Arabic and in Persian.
_ARABIC = str.maketrans("ٱٲٳىیکةہە", "اااييكههه")
# These are letters of their own, though Unicode takes them apart. Readers take ё for е, but not й for и.
_OWN_LETTERS = frozenset("йїў")
# Thai, Lao, Myanmar, Khmer, kana, Han and Hangul do not set each word apart, so any character may begin one.
_UNSPACED = (
    "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u30ff\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff"
    "\U00020000-\U0003ffff"
)
_WORD = re.compile(f"[{_UNSPACED}]|[^ {_UNSPACED}]+")
# Arabic writes its article, and a conjunction or preposition before that, in one with the noun.
_ARTICLE = r"\b[وف]?(?:[بك]?ال|لل)(?=[ء-ي]{2})"
_PART = re.compile(f"[{_UNSPACED}]|[0-9]+|{_ARTICLE}|[^ 0-9{_UNSPACED}]+")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class _Folds(dict[int, str]):
    """A table for `str.translate` that fills itself. Whatever parts words becomes a space."""

    def __missing__(self, code: int) -> str:
        self[code] = _fold(chr(code))
        return self[code]


def _fold(character: str) -> str:
    if character.isdecimal():
        return str(int(character))
    if unicodedata.category(character)[0] == "S":
        return " "
    if character.lower() in _OWN_LETTERS:
        return character.lower()
    bare = _IGNORED.sub(
        "", unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", character).casefold())
    )
    letters = unicodedata.normalize("NFC", bare).translate(_PLAIN).translate(_ARABIC)
    return "".join(each if unicodedata.category(each)[0] in "LMN" else " " for each in letters)


_FOLDS = _Folds()


def storable(text: str) -> str:
    """In composed form, and without the characters that a database refuses."""
    return unicodedata.normalize("NFC", _UNSTORABLE.sub("\ufffd", text))


class Folded:
    """`Call7 Café` has the key `call7cafe`, the words `call7 cafe` and the parts `call 7 cafe`."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._spaced = text.translate(_FOLDS)
        self.key = self._spaced.replace(" ", "")

    @cached_property
    def words(self) -> list[str]:
        return _WORD.findall(self._spaced)

    @cached_property
    def parts(self) -> list[str]:
        return _PART.findall(self._spaced)

    @cached_property
    def edges(self) -> list[int]:
        """The places in the key at which a part begins or ends."""
        return list(accumulate(map(len, self.parts), initial=0))

    @cached_property
    def _origins(self) -> list[int]:
        return [place for place, each in enumerate(self.text) for _ in _FOLDS[ord(each)].replace(" ", "")]

    def span(self, start: int, end: int) -> Span:
        """The stretch of the text that became `key[start:end]`."""
        return self._origins[start], self._origins[end - 1] + 1

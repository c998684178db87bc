"""Text from bytes, however an editor saved them."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from indexer.captions.languages import base_language

# UTF-32's little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
# The code pages that subtitles are found in, by language. The first of each is the most usual.
_CODE_PAGES = {
    "af ca da de en es eu fi fr gl id is it ms nb nl nn no pt sv": ("cp1252", "mac-roman", "cp850"),
    "bs cs hr hu pl ro sk sl sq sr": ("cp1250", "iso8859-2"),
    "be bg mk ru sr uk": ("cp1251", "koi8-r", "cp866"),
    "el": ("cp1253", "iso8859-7"),
    "tr": ("cp1254",),
    "he": ("cp1255",),
    "ar fa ur": ("cp1256",),
    "et lt lv": ("cp1257",),
    "vi": ("cp1258",),
    "th": ("cp874",),
    "ja": ("cp932", "euc-jp"),
    "ko": ("cp949",),
    "yue zh": ("gb18030", "big5"),
}
# A few accents fit several code pages almost equally well, and then the most usual one is the best guess.
_USUAL_PAGE_WEIGHT = 1.5
_WORD = re.compile(r"[^\W\d_]+")


class Decoded(NamedTuple):
    text: str
    guess: str | None = None
    """The code page, if the text is not in Unicode."""


def decode_text(data: bytes, language: str | None = None) -> Decoded:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return Decoded(data.decode(encoding, "replace"))
    # The digits of the times make every other byte of UTF-16 a zero.
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) / 8:
        return Decoded(data.decode("utf-16-be" if even > odd else "utf-16-le", "replace"))
    text = data.decode("utf-8", "replace")
    wrong = text.count("\ufffd") - data.count("\ufffd".encode())
    # UTF-8 that was cut or patched is still mostly right, which another encoding never is by chance.
    if 2 * wrong <= len(text) - len(text.encode("ascii", "ignore")) - wrong:
        return Decoded(text)
    page = _guess_code_page(data, language)
    return Decoded(data.decode(page, "replace"), page)


def _guess_code_page(data: bytes, language: str | None) -> str:
    import chardet

    spoken = base_language(language)
    pages = [page for codes, own in _CODE_PAGES.items() if spoken in codes.split() for page in own]
    pages = pages or [page for own in _CODE_PAGES.values() for page in own]
    # Numbers and times say nothing of the language.
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())
    usual = pages[0]
    pages = [page for page in pages if _is_plausible(sample, page)] or pages
    scores = {
        codecs.lookup(guess["encoding"]).name: guess["confidence"]
        for guess in chardet.detect_all(
            sample, ignore_threshold=True, include_encodings=pages, no_match_encoding=pages[0]
        )
        if guess["encoding"]
    }
    return max(
        scores, key=lambda page: scores[page] * (_USUAL_PAGE_WEIGHT if page == usual else 1), default=usual
    )


def _is_plausible(sample: bytes, page: str) -> bool:
    """On short texts chardet takes the accents of `café` for Cyrillic or Greek letters."""
    words = [word for word in _WORD.findall(sample.decode(page, "replace")) if not word.isascii()]
    scripts = [{unicodedata.name(letter, "").startswith("LATIN") for letter in word} for word in words[:500]]
    return 2 * sum(len(each) > 1 for each in scripts) < max(len(scripts), 1)

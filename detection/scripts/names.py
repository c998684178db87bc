"""The scripts that the classifier can name, and the languages written in them."""

import re
from dataclasses import dataclass

BASE = "base"
"""What PP-OCRv6 reads itself: Latin, Chinese and Japanese."""


@dataclass(frozen=True, slots=True)
class Script:
    letters: str
    """The inside of a regular expression's class: the letters that `BASE` lacks."""
    languages: str
    """Pairs of ISO 639-1's code and Tesseract's, the most widely read first."""
    is_latin: bool = False
    """Whether it only adds accents to Latin letters."""

    @property
    def tesseract(self) -> str:
        return self.languages.split()[1]

    def count_letters(self, text: str) -> int:
        return len(re.findall(f"[{self.letters}]", text))


SCRIPTS = {
    "cyrillic": Script("\u0400-\u052f", "ru rus uk ukr be bel bg bul sr srp kk kaz"),
    "greek": Script("\u0370-\u03ff", "el ell"),
    "vietnamese": Script("ĂăĐđĨĩŨũƠơƯư\u1ea0-\u1ef9", "vi vie", is_latin=True),
    "korean": Script("\uac00-\ud7a3", "ko kor"),
    "arabic": Script("\u0621-\u06ff", "ar ara fa fas"),
    "thai": Script("\u0e01-\u0e5b", "th tha"),
    "hebrew": Script("\u0591-\u05f4", "he heb"),
    "devanagari": Script("\u0900-\u097f", "hi hin mr mar ne nep"),
    "bengali": Script("\u0980-\u09ff", "bn ben"),
    "gurmukhi": Script("\u0a00-\u0a7f", "pa pan"),
    "gujarati": Script("\u0a80-\u0aff", "gu guj"),
    "tamil": Script("\u0b80-\u0bff", "ta tam"),
    "telugu": Script("\u0c00-\u0c7f", "te tel"),
    "kannada": Script("\u0c80-\u0cff", "kn kan"),
    "malayalam": Script("\u0d00-\u0d7f", "ml mal"),
    "sinhala": Script("\u0d80-\u0dff", "si sin"),
    "lao": Script("\u0e80-\u0eff", "lo lao"),
    "myanmar": Script("\u1000-\u109f", "my mya"),
    "khmer": Script("\u1780-\u17ff", "km khm"),
    "georgian": Script("\u10a0-\u10ff\u1c90-\u1cbf", "ka kat"),
    "armenian": Script("\u0531-\u0587", "hy hye"),
    "ethiopic": Script("\u1200-\u137f", "am amh"),
}

_BASE_LANGUAGES = (
    "en eng zh chi_sim ja jpn af afr az aze bs bos ca cat cs ces cy cym da dan de deu es spa et est eu eus "
    "fi fin fr fra ga gle gl glg hr hrv hu hun id ind is isl it ita lt lit lv lav ms msa mt mlt nb nor "
    "nl nld no nor pl pol pt por ro ron sk slk sl slv sq sqi sv swe sw swa tl fil tr tur uz uzb"
)
_PAIRS = " ".join([_BASE_LANGUAGES, *(script.languages for script in SCRIPTS.values())]).split()
_BY_LANGUAGE = dict.fromkeys([*_BASE_LANGUAGES.split(), "chi_tra", "latin"], BASE) | {
    code: name for name, script in SCRIPTS.items() for code in script.languages.split()
}
_IN_TESSERACT = dict(zip(_PAIRS[::2], _PAIRS[1::2], strict=True))


def scripts_named(lang: str) -> list[str]:
    """The scripts of languages such as `ru,en`, `rus+eng` or `pt-BR`. Any other name stands for itself."""
    codes = [code.partition("-")[0] for code in _split(lang.lower())]
    return list(dict.fromkeys(_BY_LANGUAGE.get(code, code) for code in codes))


def tesseract_names(lang: str) -> list[str]:
    """`ru,en` as `rus` and `eng`. Any other name stands for itself."""
    return [_IN_TESSERACT.get(code.lower(), code) for code in _split(lang)]


def _split(lang: str) -> list[str]:
    return re.findall(r"[^,+\s]+", lang)

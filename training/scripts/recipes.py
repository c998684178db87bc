"""What each shipped head is trained on."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random

from training.scripts.fonts import Families, Font
from training.scripts.words import Writer, load_words

_ARABIC_POINTS = "\u064b\u064e\u064f\u0650\u0651\u0652"
# These draw Cyrillic and Greek letters as wide as a syllable.
_EAST_ASIAN_FONTS = "Baekmuk|Lexi|Nanum|^Un[A-Z]|^BM |CJK|WenQuanYi|AR PL|^VL "
# Ornaments, hollow or worn letters, copies of another family, and Arabic digits in place of Latin ones.
_UNSUITED = (
    "Haramain|Shado|Tholoth|Nagham|Granada|Kayrawan|AlManzomah|Dimnah|Japan|Jet|Quran|KacstTitleL|KacstOne"
    "|Nastaliq|YetHangul|Eco|_ac|oraeorae|Brush|Math"
)
_LEAST_STRETCH, _MOST_STRETCH = 0.5, 3
_JOINS_NEXT = "بتثجحخسشصضطظعغفقكمنهي"


@dataclass(frozen=True)
class Recipe:
    sources: tuple[str, ...]
    """Word lists, each as likely as another: `wordfreq:CODE`, or a file."""
    letters: str | None = None
    stretch: float = 1
    """How much wider the head sees a chip. Narrow letters with dots need more steps."""
    length: int = 13
    """The usual number of characters in a line."""
    joined: float = 0
    digits: tuple[str, ...] = ()
    punctuation: str = ""
    ornament: Callable[[str, Random], str] | None = None
    unsuited: str = "^$"
    """Matches the names or files of fonts that have the letters only as an afterthought."""

    def writer(self, dictionaries: Path = Path()) -> Writer:
        lists = {
            source: load_words(source, self.letters, dictionaries) for source in dict.fromkeys(self.sources)
        }
        latin = load_words("wordfreq:en", "a-z")
        chosen = [lists[source] for source in self.sources]
        return Writer(chosen, latin, self.joined, self.digits, self.punctuation, self.ornament)

    def families(
        self, fonts: Sequence[Font], writer: Writer, held_out: Sequence[str]
    ) -> tuple[Families, Families]:
        """Of the fonts that draw the commonest letters, those to train on and those to measure on."""
        random = Random(0)
        letters = Counter("".join(writer.lists[0].pick(random) for _ in range(2000)))
        needed = "".join(letter for letter, _ in letters.most_common(min(len(letters) * 2 // 3, 60)))
        unsuited = re.compile(f"{_UNSUITED}|{self.unsuited}")
        suited = [
            font
            for font in fonts
            if not unsuited.search(f"{font.name} {font.path.name}") and font.draws(needed)
        ]
        unseen = [font for font in suited if font.family.startswith(tuple(held_out))]
        return Families(font for font in suited if font not in unseen), Families(unseen)


def _with_arabic_ornament(word: str, random: Random) -> str:
    """Now and then a vowel point, or a stroke that stretches the word."""
    place, chance = random.randrange(len(word)), random.random()
    if chance < 0.06:
        return word[: place + 1] + random.choice(_ARABIC_POINTS) + word[place + 1 :]
    if chance < 0.14 and word[place] in _JOINS_NEXT and word[place + 1 : place + 2] not in ("", "ء"):
        return word[: place + 1] + "\u0640" * random.randint(1, 3) + word[place + 1 :]
    return word


RECIPES = {
    "cyrillic": Recipe(
        (*["wordfreq:ru"] * 3, *["wordfreq:uk"] * 2, "wordfreq:bg", "be_BY.dic", "sr_RS.dic", "kk_KZ.dic"),
        "а-яА-ЯёіїєґўђјљњћџѓќәғқңөұүһЁІЇЄҐЎЂЈЉЊЋЏ'",
        unsuited=_EAST_ASIAN_FONTS,
    ),
    "greek": Recipe(("wordfreq:el",), "α-ωάέήίόύώϊϋΐ", unsuited=_EAST_ASIAN_FONTS),
    "vietnamese": Recipe(("wordfreq:vi",), "a-eg-ik-vxyàáâãèéêìíòóôõùúýăđĩũơưạ-ỹ", unsuited=" ae_"),
    "korean": Recipe(("wordfreq:ko",), "가-힣", length=7, joined=0.45),
    "arabic": Recipe(
        (*["wordfreq:ar"] * 3, "wordfreq:fa"),
        "ء-غف-يپچژکگی\u200c",
        stretch=1.5,
        digits=("٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹"),
        punctuation="،،،؟؛",
        ornament=_with_arabic_ornament,
    ),
    "thai": Recipe(("th_TH.dic",), "ก-ฺเ-์", stretch=1.25, length=15, joined=0.8, digits=("๐๑๒๓๔๕๖๗๘๙",)),
    # Quotes mark abbreviations, and sounds that Hebrew lacks.
    "hebrew": Recipe(("wordfreq:he",), "א-ת\"'"),
    "devanagari": Recipe(
        ("wordfreq:hi",), "\u0901-\u094d", length=15, digits=("०१२३४५६७८९",), punctuation="।"
    ),
}

HELD_OUT = (
    *("Fira Sans", "Geologica", "GFS Artemisia", "Literata", "Manrope", "PT Sans", "Barlow"),
    *("Almarai", "El Messiri", "Harmattan", "KacstOffice", "Vazirmatn"),
    *("Bai Jamjuree", "K2D", "Taviraj", "Umpush"),
    *("BM DoHyeon", "Gowun Batang", "IBM Plex Sans KR", "UnGraphic"),
    *("Assistant", "David CLM", "Nachlieli"),
    *("Annapurna", "Mukta", "Martel", "Sarai"),
)
"""Beginnings of the names of families that no shipped head has seen. The figures are measured on them."""


def recipe_for(script: str, words: Sequence[str] = (), stretch: float | None = None) -> Recipe:
    """Other words for a built-in script may bring other letters, and are drawn as its own are."""
    if not words and script not in RECIPES:
        raise ValueError(f"there is no word list for {script}: pass one with --words")
    if stretch is not None and not _LEAST_STRETCH <= stretch <= _MOST_STRETCH:
        raise ValueError(f"--stretch must lie between {_LEAST_STRETCH} and {_MOST_STRETCH}")
    recipe = RECIPES.get(script, Recipe(()))
    if words:
        recipe = replace(recipe, sources=tuple(words), letters=None)
    return replace(recipe, stretch=stretch or recipe.stretch)

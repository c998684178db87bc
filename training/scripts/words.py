"""Word lists, and lines of text made up from them."""

import codecs
import re
import string
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path
from random import Random

from detection.scripts.bidi import is_right_to_left
from detection.scripts.symbols import symbols_of

COMMON_SYMBOLS = string.ascii_letters + string.digits + ".,:;!?-–\"'«»()/%+&@#$€№*=_|"
_MOST_WORDS = 60_000
_LONGEST_WORD = 16
# Under 1, so that rare words are drawn more often than they are written.
_FLATTENING = 0.7
_RARE_LETTER_SHARE = 0.1
_LATIN_SHARE, _NUMBER_SHARE = 0.06, 0.06
_NUMBERS = ("#", "#", "##", "##", "###", "####", "20##", "##:##", "#.#", "#,##", "##.##.####", "#/#", "##%")
_PUNCTUATED = (
    *["{},"] * 8,
    *["{}."] * 8,
    *["{}:", "{}?", "{}!"] * 2,
    *["{}...", "{};", '"{}"', "«{}»", "({})", "- {}", "{} –", "{} |", "{} /", "{}*", "{} +", "{} =", "№ {}"],
)
_LATIN_FORMS = (*["{}"] * 12, "@{}", "#{}", "{}.com", "{}'s", "{} &", "{}_", "{}-", "{} $", "{} €")


class WordList:
    def __init__(self, weights: Mapping[str, float]) -> None:
        self.words = list(weights)
        self._sums = list(accumulate(weights.values()))
        by_symbol = defaultdict(list)
        for word in self.words:
            for symbol in dict.fromkeys(symbols_of(word)):
                by_symbol[symbol].append(word)
        self._by_symbol = list(by_symbol.values())
        self.symbols = {*by_symbol, *symbols_of(_upper("".join(dict.fromkeys("".join(self.words)))))}

    def pick(self, random: Random) -> str:
        if random.random() < _RARE_LETTER_SHARE:
            return random.choice(random.choice(self._by_symbol))
        return random.choices(self.words, cum_weights=self._sums)[0]


def load_words(source: str, letters: str | None = None, folder: Path = Path()) -> WordList:
    """`source` is a file, `wordfreq:CODE` or `babel:CODE`. `letters` is the inside of a regex class."""
    package, _, language = source.partition(":")
    reader = {"wordfreq": _from_wordfreq, "babel": _from_babel}.get(package)
    weights = reader(language) if reader else _from_file(folder / source)
    allowed = re.compile(f"[{letters}]+" if letters else r"[^\s\d]+")
    kept = {
        unicodedata.normalize("NFC", word): weight
        for word, weight in weights.items()
        if len(word) <= _LONGEST_WORD and allowed.fullmatch(word)
    }
    if not kept:
        raise ValueError(f"{source} holds no words")
    return WordList(kept)


def _from_wordfreq(language: str) -> dict[str, float]:
    import wordfreq

    if language not in wordfreq.available_languages():
        raise ValueError(f"wordfreq has no language {language!r}")
    frequencies = list(wordfreq.get_frequency_dict(language, "small").items())[:_MOST_WORDS]
    # Its words are case-folded, which turns the final sigma into the ordinary one.
    return {re.sub("σ$", "ς", word): frequency**_FLATTENING for word, frequency in frequencies}


def _from_babel(language: str) -> dict[str, float]:
    """The names of countries, languages and currencies: enough to learn a script's look, not to read it."""
    import babel

    locale = babel.Locale(language)
    names = [*locale.territories.values(), *locale.languages.values(), *locale.currencies.values()]
    return dict.fromkeys(" ".join(names).split(), 1.0)


def _from_file(path: Path) -> dict[str, float]:
    """A word a line, as in a Hunspell dictionary. Short words are taken to be the common ones."""
    content = path.read_bytes()
    is_wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        lines = content.decode("utf-16" if is_wide else "utf-8-sig").splitlines()
    except UnicodeDecodeError:
        raise ValueError(f"{path} is not Unicode text: save it as UTF-8") from None
    words = [found[1] for line in lines if (found := re.match(r"\s*([^\s/]+)", line))]
    return {word: max(len(word), 3) ** -2.0 for word in words[:: len(words) // _MOST_WORDS + 1]}


@dataclass(frozen=True)
class Writer:
    """Makes up lines in one script, with Latin words, numbers and punctuation among its words."""

    lists: Sequence[WordList]
    latin: WordList
    joined: float = 0
    """The chance that no space follows a word."""
    digits: Sequence[str] = ()
    """The script's own sets of ten digits."""
    punctuation: str = ""
    """Its own marks that follow a word."""
    ornament: Callable[[str, Random], str] | None = None
    """Adds to a word what is drawn but not read."""

    @property
    def alphabet(self) -> str:
        extra = symbols_of("".join([*self.digits, self.punctuation, self.lists[0].words[0]]))
        symbols = set(extra).union(*(words.symbols for words in self.lists))
        return " " + COMMON_SYMBOLS + "".join(sorted(symbols - set(COMMON_SYMBOLS)))

    def line(self, length: int, can_draw: Callable[[str], bool], random: Random) -> list[str]:
        """Words with the spaces before them: `length` characters or more, if the font has the letters."""
        words = random.choice(self.lists)
        case = random.choices(_CASES, [0.66, 0.26, 0.08])[0]
        line: list[str] = []
        for _ in range(3 * length):
            token = self._token(words, case, random)
            if not line and random.random() < 0.5:
                token = token[0].upper() + token[1:]
            if can_draw(token := unicodedata.normalize("NFC", token)):
                is_joined = not line or (min(line[-1][-1], token[0]) > "»" and random.random() < self.joined)
                line.append(token if is_joined else f" {token}")
            if sum(map(len, line)) >= length:
                break
        return line

    def _token(self, words: WordList, case: Callable[[str], str], random: Random) -> str:
        kind = random.random()
        if kind < _NUMBER_SHARE:
            return self._number(words, random)
        if kind < _NUMBER_SHARE + _LATIN_SHARE:
            word = random.choice(_CASES)(self.latin.pick(random))
            return word if is_right_to_left(words.words[0]) else random.choice(_LATIN_FORMS).format(word)
        word = case(words.pick(random))
        if self.ornament:
            word = self.ornament(word, random)
        if random.random() < 0.02:
            return f"{word}-{case(words.pick(random))}"
        if self.punctuation and random.random() < 0.06:
            return word + random.choice(self.punctuation)
        return random.choice(_PUNCTUATED).format(word) if random.random() < 0.14 else word

    def _number(self, words: WordList, random: Random) -> str:
        digits = random.choice([string.digits] * 2 + list(self.digits))
        number = re.sub("#", lambda _: random.choice(digits), random.choice(_NUMBERS))
        # Which side of a number its sign is drawn on depends on the word before it.
        return number.replace("%", " %") if is_right_to_left(words.words[0]) else number


def _upper(word: str) -> str:
    """Greek drops its accents in capitals."""
    upper = unicodedata.normalize("NFD", word.upper())
    return unicodedata.normalize("NFC", re.sub("(?<=[Α-Ω])\u0301", "", upper))


_CASES: tuple[Callable[[str], str], ...] = (str, _upper, str.title)

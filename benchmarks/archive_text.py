"""The sightings of an imaginary broadcast archive: real words at their real frequencies, with OCR's slips."""

import random
from collections.abc import Iterator
from itertools import accumulate

from wordfreq import get_frequency_dict

from storage.records import Kind, Rectangle, Sighting, Waypoint

SECONDS_PER_VIDEO = 3600
RATE = 25

_LOGOS = ("LIVE", "BREAKING NEWS", "NEWS 24", "CHANNEL 7", "REPLAY", "EXCLUSIVE", "WORLD TONIGHT", "FINAL")
_TEAMS = ("ARS", "LIV", "BOS", "NYR", "EDM", "CHI", "MAD", "BAR", "GER", "BRA")
_COLOURS = ("#f4f4f4", "#f4f4f4", "#141414", "#c8202c", "#1c3c9c", "#f0d020", "#208040")
_MISREADINGS = (
    ("o", "0"),
    ("l", "1"),
    ("m", "rn"),
    ("e", "c"),
    ("i", "l"),
    ("n", "h"),
    ("t", ""),
    ("a", "o"),
)
# The top and height of each line: a name, a subtitle of one line or two, and a headline over smaller type.
_CAPTION_LAYOUTS = (((600, 34),), ((560, 34),), ((560, 34), (600, 34)), ((540, 52), (600, 26)))
_MISREAD_WORDS = 0.03
_LOST_SPACES = 0.03
_CHINESE_LINES = 0.04


class Language:
    def __init__(self, code: str) -> None:
        # The list writes every number of two digits or more as zeros.
        frequencies = {word: share for word, share in get_frequency_dict(code).items() if word[0].isalpha()}
        self.words = list(frequencies)
        """The most frequent first."""
        self._weights = list(accumulate(frequencies.values()))

    def draw(self, chance: random.Random, count: int) -> list[str]:
        return chance.choices(self.words, cum_weights=self._weights, k=count)


class Archive:
    def __init__(self) -> None:
        self.english, self._chinese = Language("en"), Language("zh")

    def video(self, seed: int, count: int) -> list[Sighting]:
        chance = random.Random(seed)
        sightings: list[Sighting] = []
        while len(sightings) < count:
            start = len(sightings) / count * (SECONDS_PER_VIDEO - 10)
            end = start + chance.uniform(1, 5)
            for text, kind, box in self._event(chance):
                moves = kind in (Kind.SCENE, Kind.JERSEY)
                path = tuple(Waypoint(time, *box) for time in (start, (start + end) / 2, end) if moves)
                times = start, end, round(start * RATE), round(end * RATE)
                ink, ground = chance.choices(_COLOURS, k=2)
                sightings.append(
                    Sighting(text, *times, box, kind, chance.uniform(0.6, 1), start, path, ink, ground)
                )
        return sightings[:count]

    def _event(self, chance: random.Random) -> Iterator[tuple[str, Kind, Rectangle]]:
        anywhere = chance.randrange(1100), chance.randrange(600), 120, 40
        match chance.choices(
            ["caption", "ticker", "logo", "score", "sign", "jersey"], [30, 14, 10, 18, 18, 10]
        )[0]:
            case "caption":
                for top, height in chance.choice(_CAPTION_LAYOUTS):
                    yield self._line(chance, 3, 8), Kind.OVERLAY, (200, top, 800, height)
            case "ticker":
                yield self._line(chance, 7, 14), Kind.TICKER, (0, 680, 1280, 30)
            case "logo":
                yield chance.choice(_LOGOS), Kind.OVERLAY, (1100, 30, 150, 30)
            case "score":
                home, away = chance.sample(_TEAMS, 2)
                score = f"{home} {chance.randrange(6)}-{chance.randrange(6)} {away}"
                clock = f"{chance.randrange(90)}:{chance.randrange(60):02}"
                yield chance.choice([score, clock, clock]), Kind.OVERLAY, (40, 30, 250, 30)
            case "sign":
                yield self._line(chance, 1, 3), Kind.SCENE, anywhere
            case _:
                yield str(int(chance.triangular(0, 100, 5))), Kind.JERSEY, anywhere

    def _line(self, chance: random.Random, fewest: int, most: int) -> str:
        count = chance.randint(fewest, most)
        if chance.random() < _CHINESE_LINES:
            return "".join(self._chinese.draw(chance, count))
        words = [
            (misread(word, chance) if chance.random() < _MISREAD_WORDS else word)
            + ("" if chance.random() < _LOST_SPACES else " ")
            for word in self.english.draw(chance, count)
        ]
        return chance.choice([str.upper, str.capitalize])("".join(words).strip())


def misread(word: str, chance: random.Random) -> str:
    possible = [slip for slip in _MISREADINGS if slip[0] in word and len(word) > 1]
    return word.replace(*chance.choice(possible), 1) if possible else word

"""The running order: a report, a subtitled feature and a match, over and over with other words."""

import random
from collections.abc import Iterator
from itertools import count, permutations

from indexer.sample import graphics
from indexer.sample.landscape import DAWN, DUSK, NOON, Landscape
from indexer.sample.layer import RATE, Layer
from indexer.sample.match import Match
from indexer.sample.sprites import RED

ROUND_SECONDS = 16

_PLACES = "Velmora", "Ostwick", "Quarrow", "Tessaly", "Brindlemoor", "Kelvara", "Norhaven", "Duskwater"
_HEADLINES = "Mountain railway reopens", "Forest trail extended", "Early snow on the pass", "New dam approved"
_DIALOGUE = (
    ("The first train leaves at sunrise.", "The last train leaves at sunset."),
    ("We counted 40 eagles this spring.", "We counted 46 eagles this autumn."),
    ("Nobody expected so much rain.", "The river rose all night."),
)
_NEWS = (
    "Ferry service to {} resumes on Monday",
    "Lighthouse festival draws thousands to {}",
    "Storm warning lifted for the {} coast",
    "{} library stays open until midnight",
    "Record apple harvest expected around {}",
    "Bridge repairs in {} end 3 weeks early",
)
_RUSSIAN_TITLE = "Горная дорога снова открыта"
_ADVERTS = "ZEPHYRA TEA", "ORVANE BIKES", "PELLWIN BANK"
_SKIES = tuple(permutations((DUSK, NOON, DAWN), 2))
_SHIRTS = RED, (170, 70, 24), (40, 36, 36)


def running_order(frame_count: int, seed: int, *, with_russian: bool = False) -> Iterator[list[Layer]]:
    """First the layers that stay on top throughout, then those of each round, from the back to the front."""
    chance = random.Random(seed)
    whole = range(frame_count)
    speed = chance.uniform(110, 220) if seed else 150
    yield [graphics.logo(whole, "VELMORA TV"), graphics.Ticker(whole, "LATEST", _news(seed), speed)]
    for index, first in enumerate(whole[:: ROUND_SECONDS * RATE]):
        layers = _round(whole[first:], seed + index, with_russian)
        yield [layer for layer in layers if layer.frames]


def _news(seed: int) -> Iterator[str]:
    for index in count(seed):
        yield _NEWS[index % len(_NEWS)].format(_PLACES[(index + index // 24) % len(_PLACES)])


def _round(frames: range, variant: int, with_russian: bool) -> list[Layer]:
    def span(start: float, end: float) -> range:
        return frames[round(start * RATE) : round(end * RATE)]

    def pick(choices: tuple[str, ...], offset: int = 0) -> str:
        return choices[(variant + offset) % len(choices)]

    first_sky, second_sky = _SKIES[variant % len(_SKIES)]
    question, answer = _DIALOGUE[variant % len(_DIALOGUE)]
    home, away = (pick(_PLACES, offset)[:3].upper() for offset in (0, 1))
    number, shirt = str((22 + 17 * variant) % 99 + 1), _SHIRTS[variant % len(_SHIRTS)]
    goals = 1 + variant % 3
    return [
        Landscape(span(0, 4), first_sky, 2 * variant),
        Landscape(span(4, 9), second_sky, 2 * variant + 1),
        Match(span(9, ROUND_SECONDS), number, shirt, pick(_ADVERTS), variant),
        graphics.lower_third(span(0.6, 4.6), pick(_HEADLINES), f"Live from {pick(_PLACES, 4)} Valley"),
        *([graphics.russian_title(span(5, 8.6), _RUSSIAN_TITLE)] if with_russian else []),
        graphics.subtitle(span(5, 6.8), question),
        graphics.subtitle(span(6.8, 8.6), answer),
        graphics.score_bug(span(9, 12.6), f"{home} {goals}-1 {away}"),
        graphics.score_bug(span(12.6, ROUND_SECONDS), f"{home} {goals + 1}-1 {away}"),
    ]

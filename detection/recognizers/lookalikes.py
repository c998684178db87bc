"""Choosing between characters that look alike, by where they stand. The networks judge by shape alone."""

import re
from collections.abc import Callable

_KANA, _KATAKANA = "\u3041-\u30fa", "\u30a1-\u30fa"
# Each pattern matches one character, which becomes the other if the network gave that any real chance.
_LIKELIER = [
    (re.compile(pattern), likelier)
    for pattern, likelier in (
        # A score after a team's name, or by itself.
        (r"(?<!\S)[Oo](?=$| \d| ?[-:–] ?\d)", "0"),
        (r"(?<=\d[-:–])[Oo](?!\w)", "0"),
        # A bar between two fields.
        (r"(?<=\S )[Il1](?= \S)", "|"),
        (r"^[J∫♩](?= )|(?<= )[J∫♩]$", "♪"),
        (rf"(?<=[{_KATAKANA}])一|(?<=[{_KANA}])一(?!\w)", "ー"),
        (rf"^一(?=[{_KANA}])", "―—-"),
    )
]
_LEAST_CHANCE = 0.01
# The dictionaries lack the Spanish opening mark, which the networks read as i.
_OPENING_MARK = re.compile(r"(?<!\w)i(?=[A-ZÁÉÍÓÚÑ][^!]*!)(?!Phone|Pad|Pod|OS|Mac|Tunes|Cloud|Player)")


def resolve(text: str, chance_of: Callable[[int, str], float]) -> dict[int, str]:
    """The characters to replace, by place. `chance_of` gives the network's chance for one at a place."""
    changes = {found.start(): "¡" for found in _OPENING_MARK.finditer(text)}
    for pattern, likelier in _LIKELIER:
        for found in pattern.finditer(text):
            if sum(chance_of(found.start(), each) for each in likelier) >= _LEAST_CHANCE:
                changes[found.start()] = likelier[0]
    return changes

"""Choosing between characters that look alike, by where they stand. The networks judge by shape alone."""

import re
from collections.abc import Callable

_KANA, _KATAKANA = "\u3041-\u30fa", "\u30a1-\u30fa"
# Each pattern matches one character, which becomes the other if the network gave that any real chance.
_LIKELIER = [
    (re.compile(pattern), likelier)
    for pattern, likelier in (
        # A score after a team's name, or by itself.
        (r"(?<!\S)[Oo](?=$| \d| ?[-:–] ?\d| [Oo]$)", "0"),
        (r"(?<=\d[-:–])[Oo](?!\w)", "0"),
        # A bar between two fields.
        (r"(?<=\S )[Il1](?= \S)", "|"),
        (r"^[J∫♩](?= )|(?<= )[J∫♩]$", "♪"),
        (rf"(?<=[{_KATAKANA}])一|(?<=[{_KANA}])一(?!\w)", "ー"),
        (r"(?<![\w'’])l(?=\.\.|…|['’](?:m|ll|ve|d)\b)", "I"),
    )
]
_LEAST_CHANCE = 0.01
# A logo that touches a word reads as a doubtful character in the wrong case or script.
_LOGO, _SURE_CHANCE = re.compile(r"^\w(?=[A-Z][a-z]{2})|(?<=[a-z]{2})[A-Z]$"), 0.8
# The networks never give these marks here, so their place alone decides.
_CERTAIN = [
    (re.compile(r"(?<!\w)i(?=[A-ZÁÉÍÓÚÑ][^!]*!)(?!Phone|Pad|Pod|OS|Mac|Tunes|Cloud|Player)"), "¡"),
    # A dash opens a line of dialogue. The numeral is followed by a counter or a particle.
    (re.compile("^一(?=[\u3041-\u3096])(?![つかこのにでともはをが])"), "―"),
]


def resolve(text: str, chance_of: Callable[[int, str], float]) -> dict[int, str]:
    """The characters to replace, by place. `chance_of` gives the network's chance for one at a place."""
    changes = {found.start(): mark for pattern, mark in _CERTAIN for found in pattern.finditer(text)}
    for found in _LOGO.finditer(text):
        if chance_of(found.start(), found[0]) < _SURE_CHANCE:
            changes[found.start()] = " "
    for pattern, likelier in _LIKELIER:
        for found in pattern.finditer(text):
            if chance_of(found.start(), likelier) >= _LEAST_CHANCE:
                changes[found.start()] = likelier
    return changes

"""Between the order in which right-to-left text is drawn and the order in which it is read.

Unicode's algorithm goes from reading order to drawing order only, and its libraries return no indices, which
certainties and positions need. This is the part of it that one line without control characters uses.
"""

import re
import unicodedata
from dataclasses import replace
from typing import TYPE_CHECKING

# The exports use this module, and do without NumPy.
if TYPE_CHECKING:
    from detection.recognizers import Reading

_RIGHT_TO_LEFT = "\u0590-\u065f\u066d-\u06ef\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_LETTER = rf"[^\W\d_{_RIGHT_TO_LEFT}]"
_NUMBER = r"\d+(?:[.,:/\u066b\u066c]\d+)*"
# A number, or Latin words with the numbers and marks among them. Any other character stands alone.
_UNIT = re.compile(
    rf"(?:{_NUMBER})?{_LETTER}(?:[^{_RIGHT_TO_LEFT}]*(?:{_LETTER}|[0-9]%?))?|{_NUMBER}|.", re.DOTALL
)
_STRETCH = re.compile(rf"[{_RIGHT_TO_LEFT}](?:(?:(?!{_LETTER}).)*[{_RIGHT_TO_LEFT}])?")
# A line runs leftwards unless it has this many Latin letters for each of its other ones.
_LATIN_FOR_ONE = 2
_MIRRORED = str.maketrans("()[]{}<>«»", ")(][}{><»«")


def is_right_to_left(text: str) -> bool:
    """Whether it holds a letter of such a script."""
    return any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)


def runs_leftwards(text: str) -> bool:
    """Whether the line as a whole does. A word or two of Arabic do not turn an English sentence."""
    kinds = [unicodedata.bidirectional(character) for character in text]
    return _LATIN_FOR_ONE * (kinds.count("R") + kinds.count("AL")) > kinds.count("L")


def reorder(text: str, is_leftwards: bool | None = None) -> tuple[str, list[int]]:
    """The line in the other order, and each character's index in `text`. It serves both ways."""
    is_leftwards = runs_leftwards(text) if is_leftwards is None else is_leftwards
    characters, order = list(text), list(range(len(text)))
    for start, stop in [(0, len(text))] if is_leftwards else map(re.Match.span, _STRETCH.finditer(text)):
        units = list(_UNIT.finditer(text, start, stop))[::-1]
        characters[start:stop] = "".join(
            unit[0].translate(_MIRRORED) if len(unit[0]) == 1 else unit[0] for unit in units
        )
        order[start:stop] = [index for unit in units for index in range(*unit.span())]
    return "".join(characters), order


def in_other_order(reading: "Reading") -> "Reading":
    text, order = reorder(reading.text)
    certainties, positions = (
        values and tuple(values[index] for index in order)
        for values in (reading.certainties, reading.positions)
    )
    return replace(reading, text=text, certainties=certainties, positions=positions)

"""The Latin words and numbers in a line of another script, which PP-OCRv6 reads better than a head."""

import re
from dataclasses import replace

from detection.recognizers import Reading
from detection.recognizers.ctc import assemble

_LATIN_WORD = re.compile(r"\b[A-Za-z0-9]{2,}\b")
# In heights of the chip: how far apart the two readers may place one letter.
_SLACK = 0.2
_SURE = 0.9


def with_latin_of(base: Reading, reading: Reading, height: int) -> Reading:
    """`reading` is a head's. Each of its Latin words is taken from `base` where that is surer of it."""
    marks = list(zip(reading.text, reading.certainties, reading.positions, strict=True))
    offered = list(zip(base.text, base.certainties, base.positions, strict=True))
    for word in reversed(list(_LATIN_WORD.finditer(reading.text))):
        own = assemble(marks[slice(*word.span())])
        left, right = own.positions[0] - _SLACK * height, own.positions[-1] + _SLACK * height
        other = assemble([mark for mark in offered if left < mark[2] < right])
        is_whole = _LATIN_WORD.fullmatch(other.text) and len(other.text) >= len(own.text)
        if is_whole and other.weakest > max(own.weakest, _SURE):
            marks[slice(*word.span())] = zip(other.text, other.certainties, other.positions, strict=True)
    return replace(assemble(marks), script=reading.script)

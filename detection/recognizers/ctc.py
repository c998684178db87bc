"""From a CTC network's scores to a reading that knows where it may be wrong."""

from collections.abc import Sequence

import numpy as np

from detection.pixels import Floats
from detection.recognizers import NOTHING, Reading, lookalikes

# The network is shy of spaces: where it gives one even this much, the words are nearly always apart.
_LIKELY_SPACE = 0.08
# It is shyer still between ideographs, where it otherwise gives a space next to nothing.
_LIKELY_WIDE_SPACE = 0.002
# Two narrow letters can fall on neighbouring steps, and CTC then takes them for one.
_NARROW = frozenset("lIi1")
_ONE_LETTER_MASS = 1.15
# In steps for each character: condensed type leaves no room for the blank between a double l.
_TIGHT_STEPS = 1.7


def decode(scores: Floats, alphabet: Sequence[str], step_width: float) -> Reading:
    """`scores` has a row for each step; its first column is the blank."""
    best = scores.argmax(axis=1)
    starts = np.flatnonzero(np.diff(best, prepend=-1)).tolist()
    runs = [(int(best[a]), a, b) for a, b in zip(starts, [*starts[1:], len(best)], strict=True) if best[a]]
    spaces = scores[:, -1] if scores.shape[1] == len(alphabet) else np.zeros(len(scores))
    is_tight = bool(runs) and runs[-1][2] - runs[0][1] < _TIGHT_STEPS * (len(runs) - 1)
    found: list[tuple[str, float, float]] = []
    for place, (index, start, stop) in enumerate(runs):
        previous, _, gap_start = runs[place - 1] if place else (0, 0, 0)
        gap_stop = runs[place + 1][1] if place + 1 < len(runs) else len(scores)
        text, certainty = alphabet[index], float(scores[start:stop, index].max())
        if gap_start < start:
            gap = scores[gap_start:start]
            # What is left over in a gap belongs to a character that the network nearly saw.
            known = gap[:, list({0, index, previous, len(gap[0]) - 1})].sum(axis=1)
            certainty = min(certainty, 0.5 + 0.5 * float(known.min()))
            if spaces[gap_start:start].max() > _likely_space(alphabet[previous], text):
                found.append(
                    (" ", float(spaces[gap_start:start].max()), (gap_start + start) / 2 * step_width)
                )
        if text in _NARROW and index not in (previous, best[min(gap_stop, len(best) - 1)]):
            is_maybe_double = (is_tight and text == "l") or scores[
                gap_start:gap_stop, index
            ].sum() > _ONE_LETTER_MASS
            certainty = min(certainty, 0.85) if is_maybe_double else certainty
        found += [(character, certainty, (start + stop) / 2 * step_width) for character in text]
    return _with_likelier_characters(assemble(found), scores, alphabet, step_width)


def _with_likelier_characters(
    reading: Reading, scores: Floats, alphabet: Sequence[str], step_width: float
) -> Reading:
    def chance_of(place: int, character: str) -> float:
        step = int(reading.positions[place] / step_width)
        is_known = character in alphabet
        return (
            float(scores[max(step - 1, 0) : step + 1, alphabet.index(character)].max()) if is_known else 0.0
        )

    text, certainties = list(reading.text), list(reading.certainties)
    if not (changes := lookalikes.resolve(reading.text, chance_of)):
        return reading
    for place, character in changes.items():
        text[place], certainties[place] = character, certainties[place] + chance_of(place, character)
    return assemble(list(zip(text, certainties, reading.positions, strict=True)))


def assemble(characters: Sequence[tuple[str, float, float]]) -> Reading:
    """Each character comes with its certainty and position. Spaces are kept singly, and not at the ends."""
    kept: list[tuple[str, float, float]] = []
    for character, certainty, position in characters:
        if not character.isspace():
            kept.append((character, min(certainty, 1.0), position))
        elif kept and kept[-1][0] != " ":
            kept.append((" ", min(certainty, 1.0), position))
    if kept and kept[-1][0] == " ":
        kept.pop()
    if not kept:
        return NOTHING
    text, certainties, positions = zip(*kept, strict=True)
    marks = [certainty for character, certainty, _ in kept if character != " "]
    return Reading("".join(text), sum(marks) / len(marks), certainties, positions)


def _likely_space(before: str, after: str) -> float:
    """The chance above which a space is put between two characters."""
    if "!" <= before < "\u2e80" and after.isalnum() and after < "\u2e80":
        return _LIKELY_SPACE
    are_ideographs = all("\u4e00" <= each <= "\u9fff" for each in (before, after))
    return _LIKELY_WIDE_SPACE if are_ideographs else 1.0

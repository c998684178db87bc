"""From a CTC network's scores to a reading that knows where it may be wrong."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from detection.pixels import Floats
from detection.recognizers import NOTHING, Reading, lexicon, lookalikes

# The network is shy of spaces: where it gives one even this much, the words are nearly always apart.
_LIKELY_SPACE = 0.08
# It is shyer still between ideographs or kana, where it otherwise gives a space next to nothing.
_LIKELY_WIDE_SPACE = 0.001
# Two narrow letters can fall on neighbouring steps, and CTC then takes them for one.
_NARROW = frozenset("lIi1")
_ONE_LETTER_MASS = 1.15
# In steps for each character: condensed type leaves no room for the blank between a double l.
_TIGHT_STEPS = 1.7
# Pixels of the chip for each step, for letters of about 8 px or less. Doubtful words of these are mended.
_TINY_STEP, _WORTH_MENDING, _BEYOND_DOUBT = 3.7, 0.7, 0.999
_OTHER_FORMS = 0.85
_MENDED = 0.93
_TO_WIDE = ord("！") - ord("!")
_KNOWN_ALPHABETS: dict[int, tuple[Sequence[str], dict[str, int]]] = {}


def decode(scores: Floats, alphabet: Sequence[str], step_width: float) -> Reading:
    """`scores` has a row for each step; its first column is the blank."""
    best = scores.argmax(axis=1).tolist()
    starts = [step for step, index in enumerate(best) if not step or index != best[step - 1]]
    runs = [(best[a], a, b) for a, b in zip(starts, [*starts[1:], len(best)], strict=True) if best[a]]
    forms_of = {index: _forms_of(index, alphabet) for index, _, _ in runs}
    last = scores.shape[1] - 1
    # The few columns that matter, as lists: NumPy takes longer to index them than Python to sum them.
    wanted = list({0, last}.union(*forms_of.values()))
    columns = dict(zip(wanted, scores[:, wanted].T.tolist(), strict=True))
    spaces = columns[last] if last == len(alphabet) - 1 else [0.0] * len(best)
    is_tight = bool(runs) and runs[-1][2] - runs[0][1] < _TIGHT_STEPS * (len(runs) - 1)

    def sums(indices: Iterable[int], start: int, stop: int) -> Iterator[float]:
        return map(sum, zip(*(columns[index][start:stop] for index in indices), strict=True))

    found: list[tuple[str, float, float]] = []
    for place, (index, start, stop) in enumerate(runs):
        previous, _, gap_start = runs[place - 1] if place else (0, 0, 0)
        gap_stop = runs[place + 1][1] if place + 1 < len(runs) else len(best)
        # Doubt between s and S, or between ? and its wide form, is little doubt about the text.
        text, forms = alphabet[index], forms_of[index]
        chances = zip(sums(forms, start, stop), columns[index][start:stop], strict=True)
        certainty = max(_OTHER_FORMS * any_form + (1 - _OTHER_FORMS) * own for any_form, own in chances)
        if gap_start < start:
            # What is left over in a gap belongs to a character that the network nearly saw.
            certainty = min(certainty, 0.5 + 0.5 * min(sums({0, *forms, previous, last}, gap_start, start)))
            if (space := max(spaces[gap_start:start])) > _likely_space(alphabet[previous], text):
                found.append((" ", space, (gap_start + start) / 2 * step_width))
        if text in _NARROW and index not in (previous, best[min(gap_stop, len(best) - 1)]):
            mass = sum(columns[index][gap_start:gap_stop])
            is_maybe_double = (is_tight and text == "l") or mass > _ONE_LETTER_MASS
            certainty = min(certainty, 0.85) if is_maybe_double else certainty
        found += [(character, certainty, (start + stop) / 2 * step_width) for character in text]
    spelt = assemble(found)
    reading = _with_likelier_characters(spelt, scores, alphabet, step_width)
    is_tiny = (
        step_width < _TINY_STEP and reading.confidence >= _WORTH_MENDING and reading.weakest < _BEYOND_DOUBT
    )
    if is_tiny:
        reading = _with_likelier_words(reading, scores, alphabet, step_width)
    return reading if reading.text == spelt.text else replace(reading, unmended=spelt.text)


def _forms_of(index: int, alphabet: Sequence[str]) -> list[int]:
    text, indices = alphabet[index], _indices(alphabet)
    if not ("!" <= text <= "~" and len(text) == 1):
        return [index]
    return list(
        {index, *(indices[form] for form in (text.swapcase(), chr(ord(text) + _TO_WIDE)) if form in indices)}
    )


def _indices(alphabet: Sequence[str]) -> dict[str, int]:
    """Kept by identity, as hashing 18,710 strings would take longer than decoding."""
    if id(alphabet) not in _KNOWN_ALPHABETS:
        _KNOWN_ALPHABETS[id(alphabet)] = (
            alphabet,
            {character: index for index, character in enumerate(alphabet)},
        )
    return _KNOWN_ALPHABETS[id(alphabet)][1]


def _with_likelier_characters(
    reading: Reading, scores: Floats, alphabet: Sequence[str], step_width: float
) -> Reading:
    def chance_of(place: int, character: str) -> float:
        step = int(reading.positions[place] / step_width)
        index = _indices(alphabet).get(character)
        return float(scores[max(step - 1, 0) : step + 1, index].max()) if index else 0.0

    text, certainties = list(reading.text), list(reading.certainties)
    if not (changes := lookalikes.resolve(reading.text, chance_of)):
        return reading
    for place, character in changes.items():
        text[place], certainties[place] = character, certainties[place] + chance_of(place, character)
    return assemble(list(zip(text, certainties, reading.positions, strict=True)))


def _with_likelier_words(
    reading: Reading, scores: Floats, alphabet: Sequence[str], step_width: float
) -> Reading:
    characters = list(zip(reading.text, reading.certainties, reading.positions, strict=True))
    steps = [int(position / step_width) for position in reading.positions]
    for start, stop, word in lexicon.corrections(reading.text, steps, scores, _indices(alphabet)):
        certainty = min(sum(reading.certainties[start:stop]) / (stop - start), _MENDED)
        positions = np.linspace(reading.positions[start], reading.positions[stop - 1], len(word)).tolist()
        characters[start:stop] = [(letter, certainty, x) for letter, x in zip(word, positions, strict=True)]
    return assemble(characters)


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
    are_wide = all("\u3041" <= each <= "\u9fff" for each in (before, after))
    return _LIKELY_WIDE_SPACE if are_wide else 1.0

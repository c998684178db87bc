"""One thing to look for: where it lies in a line, and which tokens a line that holds it must have."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from storage.text.folding import Folded, Span
from storage.text.tokens import (
    ALWAYS,
    ANY_ENDING,
    GRAM,
    LONGEST_WORD,
    Condition,
    all_of,
    any_of,
    grams,
    opening_token,
    word_token,
    wrap_token,
)

# OCR loses spaces, so a match may stop inside a run of letters if it and the rest have this many together:
# `news` is in `breakingnews`, but `rain` is not in `ukraine`.
_LEAST_JOINED_LETTERS = 7
# Between quotes, the rest must also be long enough for a word of its own.
_LEAST_QUOTED_REST = 3
# More grams hardly narrow the candidates, and each is one more list for the index to read.
_MOST_GRAMS = 6


@dataclass(frozen=True)
class Term:
    """A word or a phrase, whatever spaces and punctuation the line has within it."""

    text: str
    is_quoted: bool = False
    is_prefix: bool = False

    @cached_property
    def folded(self) -> Folded:
        return Folded(self.text)

    @property
    def key(self) -> str:
        return self.folded.key

    @cached_property
    def needs_edges(self) -> bool:
        """It never matches inside a longer word."""
        is_quoted_word = self.is_quoted and len(self.folded.words) == 1
        return self.is_prefix or is_quoted_word or len(self.key) < GRAM or self.key.isdigit()

    def spans(self, line: Folded) -> Iterator[Span]:
        """As places in the line's key."""
        start = line.key.find(self.key)
        while start >= 0:
            end = start + len(self.key)
            if self._may_stop(line, start, end) and (self.is_prefix or self._may_stop(line, end, start)):
                yield start, end
            start = line.key.find(self.key, start + 1)

    def _may_stop(self, line: Folded, place: int, other_end: int) -> bool:
        following = bisect_right(line.edges, place)
        if line.edges[following - 1] == place:
            return True
        if self.needs_edges or line.key[place].isdigit():
            return False
        before, after = place - line.edges[following - 1], line.edges[following] - place
        taken, rest = (after, before) if place < other_end else (before, after)
        taken = min(taken, len(self.key))
        is_rest_a_word = not self.is_quoted or rest >= _LEAST_QUOTED_REST
        return taken >= GRAM and taken + rest >= _LEAST_JOINED_LETTERS and is_rest_a_word

    def condition(self) -> Condition:
        if len(self.key) < GRAM:
            return _short_condition(self.key, self.is_prefix)
        if not self.needs_edges:
            return _gram_condition(self.key)
        if self.is_prefix:
            first_parts = [word_token(self.key[0]), opening_token(self.key[:2])]
        else:
            first_parts = [word_token(self.key[:size]) for size in range(1, len(self.key) + 1)]
        return all_of([_gram_condition(self.key), any_of(first_parts)])

    def as_typed(self) -> Condition:
        """The line has the same words, spaced in the same way."""
        words = self.folded.words
        if self.is_prefix:
            return all_of([*map(word_token, words[:-1]), self.condition()])
        seams = (_gram_across(self.key, edge) for edge in self.folded.edges[1:-1][:_MOST_GRAMS])
        return all_of([*map(word_token, words), *seams])

    @cached_property
    def _spacings(self) -> list[list[str]]:
        """The words that a line may have for it: as typed, as one, or as two initials like `U.S.`."""
        may_be_initials = len(set(self.key)) == len(self.key) == 2
        return [self.folded.words, [self.key], *[list(self.key)] * may_be_initials]

    def whole_condition(self) -> Condition:
        """Proposes the lines of which `is_whole_in` holds, at a fraction of the cost of `condition`."""
        if self.is_prefix:
            return self.condition()
        return any_of(all_of(map(word_token, words)) for words in self._spacings)

    def screen_condition(self) -> Condition:
        """The same for screens, which have only the tokens of words."""
        return _beginning_condition(self.key) if self.is_prefix else self.whole_condition()

    def is_whole_in(self, line: Folded) -> bool:
        """It matches, and OCR has neither split it nor run it into another word."""
        if self.key not in line.key or not any(self.spans(line)):
            return False
        return self.is_prefix or any(map({*line.words, *line.parts}.issuperset, self._spacings))

    @cached_property
    def breaks(self) -> list[int]:
        """Where in its key a line may end: between words, or where a long word is hyphenated."""
        return sorted({*self.folded.edges[1:-1], *range(GRAM, len(self.key) - GRAM + 1)})

    def wrap_condition(self) -> Condition:
        """It begins on the line, and goes on below."""
        return any_of(_wrap_condition(self.key[:at], self.key[at:]) for at in self.breaks)


@dataclass(frozen=True)
class NearTerm:
    """A term as OCR may have misread it: the spellings of each word. No spellings stand for any character."""

    spellings: tuple[Sequence[str], ...]

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        words = ("|".join(sorted(each, key=len, reverse=True)) or "." for each in self.spellings)
        return re.compile("".join(f"(?:{word})" for word in words))

    def spans(self, line: Folded) -> Iterator[Span]:
        first = self._pattern.search(line.key)
        for start in line.edges if first else ():
            found = self._pattern.match(line.key, start)
            # A longer spelling may have run on into the next word.
            while found and found.end() not in line.edges:
                found = self._pattern.match(line.key, start, found.end() - 1)
            if found:
                yield found.span()

    def condition(self) -> Condition:
        return all_of(any_of(map(word_token, each)) for each in self.spellings if each)


def joint_condition(before: Term, after: Term) -> Condition:
    """The line may hold the two with no space between."""
    return all_of(grams(before.key[1 - GRAM :] + after.key[: GRAM - 1]))


def _gram_across(key: str, place: int) -> Condition:
    start = min(place - 1, len(key) - GRAM)
    return key[start : start + GRAM] if start >= 0 else ALWAYS


def _gram_condition(key: str) -> Condition:
    every = grams(key)
    if len(every) <= _MOST_GRAMS:
        return all_of(every)
    return all_of(every[step * (len(every) - 1) // (_MOST_GRAMS - 1)] for step in range(_MOST_GRAMS))


def _short_condition(key: str, is_prefix: bool) -> Condition:
    last_token = opening_token if is_prefix else word_token
    if len(key) == 1:
        return last_token(key)
    return any_of([last_token(key), all_of([word_token(key[0]), last_token(key[1])])])


def _beginning_condition(key: str, is_after_split: bool = False) -> Condition:
    """A word begins with the key, or OCR has split the key and a word is its first letters."""
    if is_after_split and len(key) < GRAM:
        return ALWAYS
    ways: list[Condition] = [word_token(key) + ANY_ENDING]
    for size in range(1, min(len(key), LONGEST_WORD)):
        # A short word is too common to go by alone.
        is_short = size <= GRAM and not is_after_split
        rest = _beginning_condition(key[size:], is_after_split=True) if is_short else ALWAYS
        ways.append(all_of([word_token(key[:size]), rest]))
    return any_of(ways)


def _wrap_condition(before: str, after: str) -> Condition:
    token = wrap_token(
        before[-GRAM if len(before) >= GRAM else -1 :], after[: GRAM if len(after) >= GRAM else 1]
    )
    if len(before) < GRAM:
        return all_of([token, _short_condition(before, is_prefix=False)])
    return all_of([token, *grams(before)[-4:-1:2]])

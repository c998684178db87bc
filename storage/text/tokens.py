"""The tokens under which a sighting is indexed, and conditions on them.

A condition only has to find every sighting that may match. `search.matching` has the last word.
"""

import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from storage.text.folding import Folded, storable

GRAM = 3
# Longer words are OCR's run-together lines, which their beginning tells apart well enough.
LONGEST_WORD = 24
# In a condition, a token that ends with this stands for all that begin like it.
ANY_ENDING = "*"


def grams(key: str) -> list[str]:
    return [key[start : start + GRAM] for start in range(len(key) - GRAM + 1)]


def word_token(word: str) -> str:
    return f"w_{word[:LONGEST_WORD]}"


def word_tokens(line: Folded) -> set[str]:
    return set(map(word_token, {*line.words, *line.parts}))


def opening_token(letters: str) -> str:
    """A word begins with these letters, which are too few for a gram."""
    return f"o_{letters}"


def line_token(key: str) -> str:
    """The whole line."""
    return f"l_{zlib.crc32(key.encode()):x}"


def wrap_token(before: str, after: str) -> str:
    """The line ends with `before`, and the line below begins with `after`."""
    return f"{before}__{after}"


def jersey_token(number: str) -> str:
    return f"j_{number[:LONGEST_WORD]}"


def kind_token(kind: str) -> str:
    return f"k_{kind}"


def colour_token(name: str) -> str:
    return f"c_{name}"


def track_token(name_or_language: str) -> str:
    return f"t_{zlib.crc32(storable(name_or_language).casefold().encode()):x}"


def track_tokens(name: str | None, language: str | None) -> set[str]:
    """`pt-BR` is also found as `pt`."""
    return {track_token(each) for each in (name, language, (language or "").partition("-")[0]) if each}


def tokens_of(
    line: Folded, kind: str, colour: str | None, keys_below: Iterable[str], more: Iterable[str] = ()
) -> str:
    tokens = {*grams(line.key), line_token(line.key), kind_token(kind), *word_tokens(line), *more}
    tokens.update([opening_token(part[:size]) for part in line.parts for size in (1, 2)])
    for below in keys_below:
        tokens.update(wrap_token(line.key[-back:], below[:on]) for back in (1, GRAM) for on in (1, GRAM))
    if kind == "jersey":
        tokens.add(jersey_token(line.key))
    if colour:
        tokens.add(colour_token(colour))
    return " ".join(sorted(tokens))


@dataclass(frozen=True, slots=True)
class Group:
    operator: str
    """`AND`, `OR`, or `NOT` for the first member without the second."""
    members: tuple["Condition", ...]


Condition = str | Group
ALWAYS = Group("AND", ())
NEVER = Group("OR", ())


def all_of(conditions: Iterable[Condition]) -> Condition:
    return _grouped("AND", conditions, deciding=NEVER)


def any_of(conditions: Iterable[Condition]) -> Condition:
    return _grouped("OR", conditions, deciding=ALWAYS)


def without(wanted: Condition, unwanted: Condition) -> Condition:
    """FTS5 cannot ask for all but a token, so that is left to the last word."""
    return wanted if wanted in (ALWAYS, NEVER) or unwanted == NEVER else Group("NOT", (wanted, unwanted))


def checker(condition: Condition) -> Callable[[str], bool]:
    """Tells whether the result of `tokens_of` meets the condition."""
    meets = _checker(condition)
    return lambda tokens: meets(f" {tokens} ")


def _checker(condition: Condition) -> Callable[[str], bool]:
    if isinstance(condition, str):
        sought = _between_spaces(condition)
        return lambda tokens: sought in tokens
    if condition.operator == "NOT":
        wanted, unwanted = map(_checker, condition.members)
        return lambda tokens: wanted(tokens) and not unwanted(tokens)
    plain = [_between_spaces(each) for each in condition.members if isinstance(each, str)]
    groups = [_checker(each) for each in condition.members if isinstance(each, Group)]
    if condition.operator == "AND":
        return lambda tokens: all(map(tokens.__contains__, plain)) and all(each(tokens) for each in groups)
    return lambda tokens: any(map(tokens.__contains__, plain)) or any(each(tokens) for each in groups)


def _between_spaces(token: str) -> str:
    return f" {token[:-1]}" if token.endswith(ANY_ENDING) else f" {token} "


def _grouped(operator: str, conditions: Iterable[Condition], deciding: Group) -> Condition:
    members: dict[Condition, None] = {}
    for each in conditions:
        if each == deciding:
            return deciding
        is_alike = isinstance(each, Group) and each.operator == operator
        members.update(dict.fromkeys(each.members if isinstance(each, Group) and is_alike else [each]))
    return next(iter(members)) if len(members) == 1 else Group(operator, tuple(members))

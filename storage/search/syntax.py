"""Reading the query language. Every string is a query: a stray quote or operator is passed over."""

import re
from dataclasses import dataclass

from storage.search.terms import Term
from storage.text.folding import storable

_QUOTES = str.maketrans(dict.fromkeys("“”„«»＂", '"'))
_ITEM = re.compile(r'(?P<minus>(?<!\S)-(?=["\w]))?(?:"(?P<phrase>[^"]*)"(?P<star>\*?)|(?P<word>[^\s"]+))')
_OPERATORS = Term("AND"), Term("OR")
_NEGATIVE_NUMBER = re.compile(r"\s*-\d\S*\s*")


@dataclass(frozen=True, slots=True)
class Syntax:
    wanted: list[list[Term]]
    """A line must hold one term of each list."""
    excluded: list[Term]


def parse(query: str) -> Syntax:
    """`OR` binds its two neighbours: `a b OR c` wants `a`, and `b` or `c`. `AND` is as a space."""
    query = storable(query).translate(_QUOTES)
    if _NEGATIVE_NUMBER.fullmatch(query):
        return Syntax([[Term(query)]], [])
    items = [(bool(item["minus"]), term) for item in _ITEM.finditer(query) if (term := _term(item)).key]
    wanted: list[list[Term]] = []
    is_after_term = is_joining = False
    for is_excluded, term in items:
        if term in _OPERATORS and len(items) > 1:
            is_joining = is_after_term and term.text == "OR"
            continue
        if is_joining and not is_excluded:
            wanted[-1].append(term)
        elif not is_excluded:
            wanted.append([term])
        is_after_term, is_joining = not is_excluded, False
    return Syntax(wanted, [term for is_excluded, term in items if is_excluded])


def _term(item: re.Match[str]) -> Term:
    text = item["word"] or item["phrase"]
    # An exclusion takes whole words only, since what it drops by mistake is never seen.
    is_quoted = not item["word"] or bool(item["minus"])
    return Term(text, is_quoted, is_prefix=bool(item["star"]) or text.rstrip().endswith("*"))

"""A whole query: whether a line matches it, and what to ask the index, best matches first."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from storage.search.syntax import parse
from storage.search.terms import NearTerm, Term, joint_condition
from storage.text.folding import Folded, Span
from storage.text.tokens import (
    ALWAYS,
    LONGEST_WORD,
    NEVER,
    Condition,
    all_of,
    any_of,
    line_token,
    without,
    word_token,
)

Speller = Callable[[str], Sequence[str]]
"""The indexed words that are near a word."""

# In a script without spaces, a phrase of this many characters may have one of them misread.
_UNSPACED_LENGTHS = range(4, 17)


@dataclass(slots=True)
class _Clause:
    """One thing that a line must hold, and the forms in which it may."""

    typed: list[Term]
    joined: list[Term] = field(default_factory=list)
    """A plain word together with its neighbours, since OCR may have run them into one."""
    joints: list[Condition] = field(default_factory=list)
    near: list[NearTerm] = field(default_factory=list)

    def spans(self, line: Folded) -> list[Span]:
        exact = [span for term in (*self.typed, *self.joined) for span in term.spans(line)]
        return exact or [span for term in self.near for span in term.spans(line)]

    def condition(self) -> Condition:
        # The grams of a word are there whether or not it runs into the next.
        joints = self.joints if self.typed[0].needs_edges else []
        return any_of([*(term.condition() for term in self.typed), *joints])

    def is_whole_in(self, line: Folded) -> bool:
        return any(term.is_whole_in(line) for term in self.typed) or any(
            any(term.spans(line)) for term in self.near
        )

    def whole_condition(self, of_term: Callable[[Term], Condition]) -> Condition:
        return any_of([*map(of_term, self.typed), *(term.condition() for term in self.near)])


class Query:
    def __init__(self, text: str, speller: Speller | None = None) -> None:
        """With a speller the query is fuzzy."""
        syntax = parse(text)
        self._is_hopeless = bool(text.strip()) and not (syntax.wanted or syntax.excluded)
        self._excluded = syntax.excluded
        self._clauses = [_Clause(terms) for terms in syntax.wanted]
        self._phrases: list[Term] = []
        for is_plain, group in groupby(self._clauses, key=_is_plain):
            clauses = list(group)
            if is_plain and len(clauses) > 1:
                self._phrases.append(_join(clauses))
            else:
                self._phrases.extend(term for clause in clauses for term in clause.typed)
        if speller:
            for clause in self._clauses:
                # Of the joined forms only the last, which has all the words: each costs a look-up.
                clause.near = [near for term in clause.typed for near in _near_terms(term, speller)]
                clause.near += [
                    NearTerm((near,)) for term in clause.joined[-1:] if (near := speller(term.key))
                ]
        self._openings = tuple({term.key[:at] for term in self._phrases for at in term.breaks})

    def spans(self, line: Folded) -> list[Span] | None:
        """What matches, as places in the line's key. None if the line does not match."""
        spans: list[Span] = []
        for clause in self._clauses:
            if not (found := clause.spans(line)):
                return None
            spans += found
        return None if any(next(term.spans(line), None) for term in self._excluded) else spans

    @property
    def clause_count(self) -> int:
        """How many things a match must hold. Several may be spread over the lines of a graphic."""
        return len(self._clauses)

    def clauses_met(self, line: Folded) -> frozenset[int]:
        """With whole words only: looking up parts of words, each by itself, takes many times as long."""
        return frozenset(number for number, clause in enumerate(self._clauses) if clause.is_whole_in(line))

    def screen_condition(self) -> Condition:
        """Proposes the screens whose lines meet every clause between them."""
        return all_of(clause.whole_condition(Term.screen_condition) for clause in self._clauses)

    def line_conditions(self) -> list[Condition]:
        """Each proposes the lines that meet one clause. The longest words, likely the rarest, come first."""
        longest_first = sorted(self._clauses, key=lambda clause: -min(len(term.key) for term in clause.typed))
        return [clause.whole_condition(Term.whole_condition) for clause in longest_first]

    def may_wrap(self, key: str) -> bool:
        """The key of a line ends with the beginning of a phrase."""
        return key.endswith(self._openings)

    def wraps(self, caption: Folded, first_end: int, last_start: int) -> bool:
        """A phrase reaches from the caption's first line into its last."""
        spans = (span for term in self._phrases for span in term.spans(caption))
        return any(start < first_end and end > last_start for start, end in spans)

    def ranks(self, narrowing: Condition) -> list[Condition]:
        """Conditions that together propose every match, the best matches in the first."""
        ranks = [
            self._whole_line(),
            self._in_order(),
            self._wrapped(),
            all_of(any_of(term.as_typed() for term in clause.typed) for clause in self._clauses),
            self._respaced(),
            self._near(),
        ]
        return [
            rank for rank in dict.fromkeys(self._narrowed(each, narrowing) for each in ranks) if rank != NEVER
        ]

    def condition(self, narrowing: Condition) -> Condition:
        """Proposes every match."""
        return self._narrowed(any_of([self._near(), self._wrapped()]), narrowing)

    def certainty(self, narrowing: Condition) -> Condition:
        """Whatever meets this matches, so its text need not be read."""
        whole_words = (
            any_of(word_token(term.key) for term in clause.typed if len(term.key) < LONGEST_WORD)
            for clause in self._clauses
        )
        return NEVER if self._excluded else self._narrowed(all_of(whole_words), narrowing)

    def _narrowed(self, condition: Condition, narrowing: Condition) -> Condition:
        if self._is_hopeless:
            return NEVER
        words = [term for term in self._excluded if len(term.folded.words) == 1]
        return without(all_of([condition, narrowing]), any_of(word_token(term.key) for term in words))

    def _whole_line(self) -> Condition:
        if len(self._clauses) > 1 and len(self._phrases) > 1:
            return NEVER
        return any_of(line_token(term.key) for term in self._phrases)

    def _in_order(self) -> Condition:
        forms = (clause.joined[-1:] or clause.typed for clause in self._clauses)
        return all_of(any_of(term.as_typed() for term in terms) for terms in forms)

    def _wrapped(self) -> Condition:
        return any_of(term.wrap_condition() for term in self._phrases)

    def _respaced(self) -> Condition:
        return all_of(clause.condition() for clause in self._clauses)

    def _near(self) -> Condition:
        return all_of(
            any_of([clause.condition(), *(term.condition() for term in clause.near)])
            for clause in self._clauses
        )


def _is_plain(clause: _Clause) -> bool:
    return len(clause.typed) == 1 and not clause.typed[0].is_quoted and not clause.typed[0].is_prefix


def _join(clauses: list[_Clause]) -> Term:
    """Lets neighbouring plain words match as one, and returns the term that has them all."""
    whole = Term(" ".join(clause.typed[0].text for clause in clauses))
    for left, right in pairwise(clauses):
        pair = Term(f"{left.typed[0].text} {right.typed[0].text}")
        joint = joint_condition(left.typed[0], right.typed[0])
        for clause in (left, right):
            clause.joined += [pair] if pair != whole else []
            clause.joints += [pair.condition(), whole.condition()] if joint == ALWAYS else [joint]
    for clause in clauses:
        clause.joined.append(whole)
    return whole


def _near_terms(term: Term, speller: Speller) -> Iterator[NearTerm]:
    words = term.folded.words
    spellings = [[word, *speller(word)] for word in words]
    if any(len(set(each)) > 1 for each in spellings):
        yield NearTerm(tuple(spellings))
    if len(words) > 1 and (run_together := speller(term.key)):
        yield NearTerm((run_together,))
    if len(words) in _UNSPACED_LENGTHS and all(len(word) == 1 and not word.isascii() for word in words):
        yield from (NearTerm((*spellings[:at], (), *spellings[at + 1 :])) for at in range(len(words)))

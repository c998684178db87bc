"""What the user may have meant by a query that found nothing."""

import re
from collections.abc import Iterator
from itertools import islice, product

from sqlalchemy import Connection

from storage.search.candidates import Candidates
from storage.search.request import is_too_long
from storage.text.folding import Folded
from storage.text.tokens import word_token
from storage.text.vocabulary import near_words

_WORD = re.compile(r"(?<![\w-])(?!(?:AND|OR)\b)([^\W_]{2,})(?![\w*])")
_MOST_WORDS = 8
_SPELLINGS_WEIGHED = 12
_SPELLINGS_TRIED = 3
_MOST_TRIES = 6
# Counting stops here: it only has to tell a real word from OCR's rare slips of it.
_FREQUENT = 100


def respellings(connection: Connection, query: str) -> Iterator[str]:
    """The query with its words changed for near ones that the index holds, the likeliest first."""
    pieces = _WORD.split(query)
    typed = [Folded(word).key for word in pieces[1::2]]
    if len(typed) > _MOST_WORDS:
        return
    choices = [_spellings(connection, word) for word in typed]
    combinations = sorted(product(*(range(len(each)) for each in choices)), key=sum)
    spelt = ([each[at] for each, at in zip(choices, picks, strict=True)] for picks in combinations)
    for words in islice((words for words in spelt if words != typed), _MOST_TRIES):
        pieces[1::2] = words
        if not is_too_long(respelt := "".join(pieces)):
            yield respelt


def _spellings(connection: Connection, word: str) -> list[str]:
    if not word or _frequency(connection, word) == _FREQUENT:
        return [word]
    near = near_words(connection, word, _SPELLINGS_WEIGHED)
    frequencies = {each: count for each in near if (count := _frequency(connection, each))}
    likeliest = sorted(frequencies, key=lambda each: (each != word, -frequencies[each]))
    return likeliest[:_SPELLINGS_TRIED] or [word]


def _frequency(connection: Connection, word: str) -> int:
    ids = Candidates(connection).latest_first(word_token(word), None)
    return len(list(islice(ids, _FREQUENT)))

"""The share of words that a recognizer reads in drawn lines."""

import unicodedata
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

from rapidfuzz.distance import Levenshtein

from detection.recognizers import Recognizer
from detection.scripts.symbols import UNREAD
from training.scripts.lines import Line

# A few words seldom show whether they are Arabic or Persian, and search takes these letters for the same.
_PERSIAN = str.maketrans("یىک۰۱۲۳۷۸۹", "ييك٠١٢٣٧٨٩")


def share_of_words_read(recognizer: Recognizer, lines: Iterable[Line]) -> float:
    verdicts = [each for line in lines for each in words_right(line.words, recognizer.read(line.chip).text)]
    return sum(verdicts) / len(verdicts)


def words_right(words: Sequence[str], read: str) -> list[bool]:
    """Every letter and accent counts; case, spaces and punctuation do not."""
    keys = list(filter(None, map(_key, words)))
    truth = "".join(keys)
    wrong = {min(edit.src_pos, len(truth) - 1) for edit in Levenshtein.editops(truth, _key(read))}
    return [wrong.isdisjoint(range(*span)) for span in pairwise(accumulate(map(len, keys), initial=0))]


def _key(text: str) -> str:
    plain = UNREAD.sub("", text).casefold().translate(_PERSIAN)
    return "".join(character for character in plain if unicodedata.category(character)[0] in "LMN")

"""The words that the index has seen, and which of them lie near a given word.

Words are compared by their shape, in which characters that OCR confuses are equal. Each is filed under three
pieces of its shape that do not overlap. Two edits leave one piece whole, so a look-up needs no scan.
"""

from collections.abc import Iterable

from sqlalchemy import Connection, func, select, union_all

from storage.database.database import insert_if_new
from storage.schema import words

_LOOK_ALIKES = str.maketrans("01i58авекмнорстух", "ollsbabekmhopctyx")
_LONGEST = 32
# Letters that a word needs before one edit, and then two, leave it the same word more often than not.
_LENGTHS_FOR_EDITS = (4, 8)


def add_words(connection: Connection, seen: Iterable[str]) -> None:
    # In one order for all writers, or two of them could each wait for a word that the other holds.
    rows = [
        {"word": word, **_pieces(_shape(word))} for word in sorted(set(seen)) if 1 < len(word) <= _LONGEST
    ]
    if rows:
        connection.execute(insert_if_new(connection, words), rows)


def near_words(connection: Connection, word: str, most: int) -> list[str]:
    """Nearest first. A number is near only to what looks the same: 2024 is no slip for 2023."""
    from rapidfuzz.distance import OSA
    from rapidfuzz.process import extract

    shape = _shape(word)
    letters = sum(not each.isdigit() for each in word)
    edits = sum(letters >= length for length in _LENGTHS_FOR_EDITS)
    filed = _filed_near(connection, shape, edits)
    near = extract(
        shape, _shape(" ".join(filed)).split(), scorer=OSA.distance, score_cutoff=edits, limit=None
    )
    ranked = sorted({(distance, OSA.distance(word, filed[at]), filed[at]) for _, distance, at in near})
    return [each for *_, each in ranked[:most]]


def _shape(word: str) -> str:
    return word.translate(_LOOK_ALIKES).replace("rn", "m").replace("vv", "w")


def _piece_size(length: int) -> int:
    """A word that may be reached by two edits needs three pieces; for a shorter one, two will do."""
    return max(length // (3 if length >= _LENGTHS_FOR_EDITS[1] - 1 else 2), 1)


def _pieces(shape: str) -> dict[str, str]:
    length, size = len(shape), _piece_size(len(shape))
    head, middle, tail = shape[:size], shape[size : length - size], shape[-size:]
    return {"head": f"{length} {head}", "middle": f"{length} {middle}", "tail": f"{length} {tail}"}


def _filed_near(connection: Connection, shape: str, edits: int) -> list[str]:
    if not edits:
        same = [words.c[name] == piece for name, piece in _pieces(shape).items()]
        return list(connection.scalars(select(words.c.word).where(*same)))
    heads, middles, tails = set[str](), set[str](), set[str]()
    # Swapping two letters across the border of two pieces spoils both, so it is undone beforehand.
    swaps = [shape[:at] + shape[at + 1] + shape[at] + shape[at + 2 :] for at in range(len(shape) - 1)]
    for length in range(max(len(shape) - edits, 1), len(shape) + edits + 1):
        size = _piece_size(length)
        for spelling in (shape, *swaps[size - 1 : size], *swaps[-size:][:1]):
            heads.add(f"{length} {spelling[:size]}")
            tails.add(f"{length} {spelling[-size:]}")
        if edits > 1 and length >= 3 * size:
            middles.update(
                f"{length} {shape[at : at + length - 2 * size]}" for at in (size - 1, size, size + 1)
            )
    pieces = ((words.c.head, heads), (words.c.middle, middles), (words.c.tail, tails))
    found = union_all(*(select(words.c.word).where(piece.in_(sorted(wanted))) for piece, wanted in pieces))
    # As one value, since thousands of words may share a piece.
    listed = connection.scalar(select(func.aggregate_strings(found.subquery().c.word, " ")))
    return list(set((listed or "").split()))

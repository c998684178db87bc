"""The index may propose too much, but never too little; and no query is an error."""

import random

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import OSA

from storage.colours import colour_name
from storage.search.query import Query
from storage.search.request import Search
from storage.text.folding import Folded, storable
from tests.support.sightings import add_video


def quick(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
    )


def test_search_agrees_with_reading_every_line(store):
    chance = random.Random(0)
    pieces = ["a", "b", "ab", "abc", "cab", "bcab", "1", "2", "12", "店", "货", " ", " ", " ", "."]
    lines = ["".join(chance.choices(pieces, k=chance.randint(1, 9))) for _ in range(150)]
    add_video(store, "/a.mp4", lines)
    fruitful = 0
    for number in range(150):
        text = "".join(chance.choices([*pieces, " ", '"', "* ", " -", " OR "], k=chance.randint(1, 6)))
        if not Folded(text.replace("OR", "")).key:
            continue
        query = Query(text)
        expected = sorted(line for line in lines if query.spans(Folded(line)) is not None)
        hits = store.stream(Search(text, limit=None, order=("time", "relevance")[number % 2]))
        assert sorted(hit.text for hit in hits) == expected, text
        fruitful += bool(expected)
    assert fruitful > 50


def test_fuzzy_finds_every_word_within_its_edits(store):
    chance = random.Random(0)

    def edited(word):
        at, letter = chance.randrange(len(word) - 1), chance.choice("abcdefg")
        changes = [letter + word[at + 1 :], letter + word[at:], word[at + 1 :]]
        return word[:at] + chance.choice(changes)

    typed = ["".join(chance.choices("abcdefg", k=length)) for length in range(4, 14)]
    words = {edited(word) for word in typed * 12} | {edited(edited(word)) for word in typed * 25}
    words |= {
        word[:at] + word[at + 1] + word[at] + word[at + 2 :] for word in typed for at in range(len(word) - 1)
    }
    add_video(store, "/a.mp4", sorted(words))
    for word in typed:
        near = {each for each in words if OSA.distance(word, each) <= (2 if len(word) >= 8 else 1)}
        assert {hit.text for hit in store.stream(Search(word, fuzzy=True, limit=None))} >= near


@quick(40)
@given(st.text(max_size=30) | st.text("ab1\"*- OR()&|!:'\\", max_size=12), st.booleans())
def test_any_string_is_a_query(store, text, fuzzy):
    assert list(store.search(Search(text, fuzzy=fuzzy, with_text=text))) == []


@pytest.mark.parametrize("text", ["a " * 64, "a OR b " * 21, "x" * 500, "店" * 500, "9" * 500], ids=range(5))
def test_the_longest_queries_are_within_what_the_databases_take(store, text):
    add_video(store, "/a.mp4", [text.replace("OR", "")])
    assert len(store.search(Search(text, fuzzy=True, order="time"))) == 1


@quick(300)
@given(st.text(max_size=20).map(storable))
def test_a_line_matches_itself_and_its_spans_lie_within_it(text):
    line = Folded(text)
    assert "".join(line.parts) == "".join(line.words) == line.key
    if line.key:
        assert Query(f'"{" ".join(line.words)}"').spans(line) is not None
        start, end = line.span(0, len(line.key))
        assert Folded(text[start:end]).key == line.key


@pytest.mark.parametrize(
    ("colour", "name"),
    [
        ("#101218", "black"),
        ("#c4c8d6", "white"),
        ("#707070", "grey"),
        ("#701828", "red"),
        ("#f07818", "orange"),
        ("#5c3a1a", "brown"),
        ("#e0c030", "yellow"),
        ("#187038", "green"),
        ("#14204c", "blue"),
        ("#87c0ea", "blue"),
        ("#552583", "purple"),
        ("#f8a0b8", "pink"),
    ],
)
def test_colour_names(colour, name):
    assert colour_name(colour) == name

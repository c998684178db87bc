"""What decoding adds to the network's best path: look-alikes and the word list."""

import string
from itertools import groupby, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from detection.recognizers import lexicon
from detection.recognizers.ctc import decode

ALPHABET = ["", *string.ascii_letters, *string.digits, *"|♪∫!.ー一ラメンきっとつ", " "]


def scores_for(text, rivals=()):
    """A step for each character and a blank after it. A rival is a step, a character and its chance."""
    scores = np.zeros((2 * len(text), len(ALPHABET)), np.float32)
    scores[1::2, 0] = scores[range(0, len(scores), 2), [ALPHABET.index(each) for each in text]] = 1
    for step, character, chance in rivals:
        scores[step] *= 1 - chance
        scores[step, ALPHABET.index(character)] += chance
    return scores


@pytest.mark.parametrize(
    ("text", "rivals", "expected"),
    [
        ("CHC O", [(8, "0", 0.05)], "CHC 0"),
        ("O mar", [(0, "0", 0.05)], "O mar"),
        ("7 KANE I 6 ROY", [(14, "|", 0.1)], "7 KANE | 6 ROY"),
        ("SO I AM", [], "SO I AM"),
        ("Home ∫", [(10, "♪", 0.1)], "Home ♪"),
        ("ラ一メン", [(2, "ー", 0.1)], "ラーメン"),
        ("一きっと", [], "―きっと"),
        ("一つ", [], "一つ"),
        ("iVamos!", [], "¡Vamos!"),
        ("iPhone now!", [], "iPhone now!"),
        ("DSports", [(0, "", 0.45)], "Sports"),
        ("eBay", [], "eBay"),
    ],
)
def test_look_alikes(text, rivals, expected):
    assert decode(scores_for(text, rivals), ALPHABET, 8).text == expected


def test_a_mended_reading_keeps_what_the_network_spelt():
    assert decode(scores_for("CHC O", [(8, "0", 0.05)]), ALPHABET, 8).unmended == "CHC O"
    assert decode(scores_for("CHC 0"), ALPHABET, 8).unmended is None


def test_doubt_about_case_is_little_doubt():
    assert decode(scores_for("1ST", [(2, "s", 0.45)]), ALPHABET, 8).weakest > 0.92


@pytest.mark.parametrize(
    ("text", "rivals", "step", "expected"),
    [
        ("LVE", [(1, "I", 0.03)], 2, "LIVE"),
        ("Breakng news", [(9, "i", 0.05)], 2, "Breaking news"),
        pytest.param("LVE", [(1, "I", 0.03)], 8, "LVE", id="large type"),
        pytest.param("Marck", [(0, "N", 0.1)], 2, "Marck", id="the network saw no such letter"),
        pytest.param("form", [(2, "a", 0.4)], 2, "form", id="a listed word stays"),
    ],
)
def test_small_type_is_mended_with_the_word_list(text, rivals, step, expected):
    assert decode(scores_for(text, rivals), ALPHABET, step).text == expected


@given(st.text("ab", min_size=1, max_size=3), st.integers(0, 1000))
def test_the_chance_of_a_word_is_the_sum_over_its_paths(word, seed):
    scores = np.random.default_rng(seed).dirichlet(np.ones(3), 5)
    spelling = (
        path
        for path in product(range(3), repeat=5)
        if "".join(" ab"[key] for key, _ in groupby(path) if key) == word
    )
    expected = sum(scores[range(5), path].prod() for path in spelling)
    assert lexicon._chance(word, scores, {"a": 1, "b": 2}) == pytest.approx(expected)

"""Choosing among a head's doubtful symbols by spelling."""

import math
from itertools import groupby
from random import Random

import numpy as np
import pytest

from detection.scripts.beam import likeliest_runs
from detection.scripts.ngrams import NGrams
from training.scripts.spelling import ngrams_of

ALPHABET = " acotC"
NGRAMS = NGrams.unpacked(ngrams_of(["cat cat taco"] * 20).packed())


def text_of(steps, ngrams=NGRAMS):
    """Each step maps symbols to their chances, and the blank gets the rest."""
    scores = np.array([[1 - sum(step.values()), *(step.get(each, 0) for each in ALPHABET)] for step in steps])
    return "".join(ALPHABET[output - 1] for output, _, _ in likeliest_runs(scores, ALPHABET, ngrams))


@pytest.mark.parametrize("first", "cC")
def test_spelling_decides_a_doubtful_symbol(first):
    steps = [{first: 1}, {"o": 0.7, "a": 0.3}, {"t": 1}]
    assert text_of(steps) == f"{first}at"
    assert text_of(steps, None) == f"{first}ot"


def test_spelling_does_not_overrule_a_clear_symbol():
    assert text_of([{"c": 1}, {"o": 0.999, "a": 0.001}, {"t": 1}]) == "cot"


def test_a_faint_symbol_counts_over_all_its_steps():
    assert text_of([{"a": 0.4}, {"a": 0.4}], None) == "a"


@pytest.mark.parametrize("length", [1, 7, 2400])
def test_sure_scores_give_their_own_runs(length):
    best = Random(length).choices(range(len(ALPHABET) + 1), k=length)
    runs = [
        (output, [step for step, _ in run]) for output, run in groupby(enumerate(best), lambda each: each[1])
    ]
    expected = tuple((output, steps[0], steps[-1] + 1) for output, steps in runs if output)
    assert likeliest_runs(np.eye(len(ALPHABET) + 1)[best], ALPHABET, NGRAMS) == expected


@pytest.mark.parametrize("context", ["", " ", "ca", "t tac", "oooo"])
def test_the_chances_after_any_context_add_up_to_about_one(context):
    assert sum(math.exp(-NGRAMS.cost(context, symbol)) for symbol in " acot") == pytest.approx(1, abs=0.2)

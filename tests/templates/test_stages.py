"""The stages of Agrawal and Varma on cases small enough to check by eye."""

from itertools import product

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis.extra.numpy import arrays

from detection.recognizers.template.cleaning import find_rules, mend, remove_dots
from detection.recognizers.template.glyphs import MATRIX_SIDE, clusters
from detection.recognizers.template.matrices import Matrices, Place, Sample
from detection.recognizers.template.thinning import thin

quickly = settings(max_examples=60, derandomize=True, deadline=None)


def drawn(rows):
    return np.array([[mark == "#" for mark in row] for row in rows.split()])


def test_a_rule_is_a_row_that_is_black_from_side_to_side():
    strokes = drawn("...... .####. ..#... ###### ..#... ......")
    assert np.flatnonzero(find_rules(strokes)).tolist() == [3]


def test_the_bars_of_a_letter_without_a_margin_are_no_rules():
    assert not find_rules(drawn("##### #...# #...# #...# #...# #...# #...# #####")).any()


@quickly
@given(arrays(bool, (3, 9)))
def test_a_removed_pixel_returns_if_opposite_neighbours_are_black(strokes):
    strokes[1] = False
    padded = np.pad(strokes, 1)
    expected = [
        any(padded[1, x + 1 - slant] and padded[3, x + 1 + slant] for slant in (-1, 0, 1)) for x in range(9)
    ]
    assert mend(strokes, np.array([False, True, False]))[1].tolist() == expected


def test_strokes_are_mended_across_a_thick_rule():
    mended = mend(drawn("#...#... ........ ........ #......#"), np.array([False, True, True, False]))
    np.testing.assert_array_equal(mended, drawn("#...#... #....#.. #.....#. #......#"))


def test_dots_are_counted_with_eight_neighbours():
    np.testing.assert_array_equal(
        remove_dots(drawn("#...## .#.... ..#..#"), 3), drawn("#..... .#.... ..#...")
    )


def test_clusters_come_from_left_to_right_without_their_neighbours_ink():
    first, second = clusters(drawn("..##### ......# ##....# ##.#..#")[:, [0, 1, 2, 4, 5, 6]])
    assert (first.box, first.ink, second.box, second.ink) == ((0, 2, 2, 2), 4, (2, 0, 4, 4), 7)


def test_a_bar_thins_to_its_medial_line():
    medial = thin(np.pad(np.ones((5, 15), bool), 1))
    assert np.flatnonzero(medial.any(axis=1)).tolist() == [3]
    assert medial.sum() >= 10


def thinned_pixel_by_pixel(strokes):
    left = np.pad(strokes, 1)
    ring = [(-1, 0), (-1, 1), (0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1)]
    for _, turn in product(range(len(strokes)), (4, 0)):
        before = left.copy()
        for y, x in np.argwhere(before):
            p = [bool(before[y + down, x + across]) for down, across in ring] * 2
            branches = sum(not p[i] and (p[i + 1] or p[i + 2]) for i in (0, 2, 4, 6))
            company = min(sum(p[i] or p[i + 1] for i in range(first, 8, 2)) for first in (0, 1))
            is_spared = (p[turn] or p[turn + 1] or not p[turn + 3]) and p[turn + 2]
            left[y, x] = not (branches == 1 and 2 <= company <= 3 and not is_spared)
    return left[1:-1, 1:-1]


@quickly
@given(arrays(bool, (9, 9)))
def test_thinning_equals_the_plain_rule_and_keeps_blobs_and_holes(strokes):
    def counts(mask):
        padded = np.pad(mask, 1).view(np.uint8)
        return cv2.connectedComponents(padded)[0], cv2.connectedComponents(1 - padded, connectivity=4)[0]

    np.testing.assert_array_equal(thin(strokes), thinned_pixel_by_pixel(strokes))
    assert counts(thin(strokes)) == counts(strokes)


def test_each_sample_adds_one_under_its_ink_and_takes_one_elsewhere():
    block = np.ones((MATRIX_SIDE, MATRIX_SIDE), bool)
    ring = block.copy()
    ring[5:15, 5:15] = False
    samples = [Sample("o", clusters(shape)[0], Place(1, 0, 1, 0, 0)) for shape in (ring, ring, block)]
    weights = Matrices.learn(samples, 0.4).weights.reshape(2, MATRIX_SIDE, MATRIX_SIDE)[0]
    np.testing.assert_array_equal(weights, np.where(ring, 3, -1))


@pytest.mark.parametrize(
    ("pattern", "quotient"), [([1, 1, 0, 0], 1), ([1, 0, 0, 0], 0.75), ([1, 1, 1, 1], 0)]
)
def test_the_match_is_the_sum_of_products_over_the_positive_weights(pattern, quotient):
    matrices = Matrices(("a",), np.array([[3.0, 1, -1, -3]]), np.zeros((1, 5)), np.zeros((1, 2)), 0.4)
    assert matrices.match(np.array([pattern])).item() == quotient

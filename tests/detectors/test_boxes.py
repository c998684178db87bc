import itertools

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from detection.detectors.boxes import Boxes, linked_groups, spans
from detection.detectors.profiles import Slopes
from detection.geometry import Box

seeded = settings(derandomize=True, deadline=None, max_examples=60, database=None)
any_box = st.builds(Box, st.integers(0, 60), st.integers(0, 40), st.integers(1, 20), st.integers(1, 30))


def test_spans_lists_every_range():
    owner, numbers = spans(np.array([5, 9, 0]), np.array([7, 9, 1]))
    assert (owner.tolist(), numbers.tolist()) == ([0, 0, 2], [5, 6, 0])


@seeded
@given(st.lists(st.tuples(st.integers(0, 14), st.integers(0, 14)), max_size=20))
def test_linked_groups_match_relabelling_link_by_link(links):
    plain = list(range(15))
    for a, b in links:
        low, high = sorted((plain[a], plain[b]))
        plain = [low if label == high else label for label in plain]
    groups = linked_groups(15, *np.array(links, int).reshape(-1, 2).T)
    assert groups.tolist() == [sorted(set(plain)).index(label) for label in plain]


@seeded
@given(st.lists(st.tuples(any_box, st.integers(0, 1)), max_size=12), st.integers(0, 15))
def test_side_by_side_matches_trying_every_pair(layered, reach):
    boxes, layers = [box for box, _ in layered], np.array([layer for _, layer in layered], int)
    by_left = sorted(range(len(boxes)), key=lambda index: boxes[index].x)
    plain = [
        (a, b)
        for a, b in itertools.combinations(by_left, 2)
        if layers[a] == layers[b]
        and boxes[a].intersection(boxes[b]).height
        and boxes[b].x <= boxes[a].right + reach
    ]
    a, b = Boxes.of(boxes).side_by_side(np.full(len(boxes), reach), layers)
    assert sorted(zip(a.tolist(), b.tolist(), strict=True)) == sorted(plain)


@seeded
@given(st.lists(any_box, min_size=2, max_size=8))
def test_many_boxes_agree_with_single_ones(boxes):
    many = Boxes.of(boxes)
    assert many.merged(np.arange(len(boxes)) % 2).each() == [Box.around(boxes[::2]), Box.around(boxes[1::2])]
    assert many.shared_area(boxes[0]).tolist() == [box.intersection(boxes[0]).area for box in boxes]
    assert many.each() == boxes


def test_words_chain_along_their_own_line():
    words = Boxes.of([Box(0, 0, 30, 10), Box(38, 2, 30, 8), Box(90, 0, 30, 10), Box(32, 8, 30, 10)])
    assert words.chained(1.0).each() == [Box(0, 0, 68, 10), Box(90, 0, 30, 10), Box(32, 8, 30, 10)]


def slopes_in(*boxes, ground=0):
    picture = np.full((60, 200), ground, np.uint8)
    for box in boxes:
        picture[box.slices] = 100
    return Slopes(picture)


def test_a_paragraph_is_cut_between_lines_and_at_gutters():
    lines = [Box(10, 10, 60, 10), Box(120, 10, 50, 10), Box(10, 24, 150, 10)]
    assert slopes_in(*lines).lines_in(Box(0, 0, 200, 60)) == lines


def test_clearance_compares_the_line_with_the_rows_beside_it():
    line = Box(10, 20, 100, 12)
    assert [slopes_in(line, ground=ground).clearance(line) for ground in (0, 25, 100)] == [1, 0.75, 0]


def test_lines_beat_their_fragments_and_their_paragraph():
    lines = [Box(10, 10, 150, 10), Box(10, 24, 140, 10)]
    rivals = [Box.around(lines), Box(40, 10, 30, 10), *lines]
    assert slopes_in(*lines).best_lines(rivals, least_clearance=0.5) == lines


def test_a_small_line_survives_inside_a_box_round_a_picture():
    line, panel = Box(120, 25, 40, 8), Box(10, 5, 160, 50)
    assert slopes_in(Box(10, 5, 90, 50), line).best_lines([line, panel], least_clearance=0.5) == [panel, line]


def test_a_piece_grows_over_the_next_word_but_not_over_a_post():
    slopes = slopes_in(Box(20, 20, 50, 10), Box(75, 20, 40, 10), Box(118, 0, 3, 60), Box(160, 20, 30, 10))
    assert slopes.whole_lines([Box(30, 20, 20, 10)]) == [Box(20, 20, 95, 10)]

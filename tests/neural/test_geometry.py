import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from detection.chips import cut_chip
from detection.geometry import Box, TextLine
from detection.scales import fuse, pyramid, share_covered

boxes = st.builds(Box, st.integers(0, 40), st.integers(0, 40), st.integers(1, 23), st.integers(1, 23))
IMAGE = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)


def painted(box):
    canvas = np.zeros((64, 64), bool)
    canvas[box.slices] = True
    return canvas


@given(boxes, boxes)
def test_overlaps_agree_with_counting_pixels(one, other):
    both, either = painted(one) & painted(other), painted(one) | painted(other)
    assert one.iou(other) == pytest.approx(both.sum() / either.sum())
    assert (painted(Box.around([one, other])) >= either).all()
    turned = TextLine.upright(one).turned(1)
    assert share_covered(turned, TextLine.upright(other)) == pytest.approx(both.sum() / one.area, abs=1e-3)


@given(boxes, st.integers(0, 3))
def test_a_turned_line_gives_the_turned_chip(box, quarters):
    chip = cut_chip(IMAGE, TextLine.upright(box).turned(quarters))
    assert np.array_equal(chip, np.rot90(IMAGE[box.slices], quarters))


@pytest.mark.parametrize(
    ("small", "is_kept"),
    [
        (Box(55, 0, 50, 40), False),  # 90% covered
        (Box(60, 0, 50, 40), True),  # 80% covered
        (Box(88, 0, 20, 20), False),  # 60% covered, and under a tenth of the area
        (Box(92, 0, 20, 20), True),  # 40% covered
    ],
)
def test_scale_fusion_follows_the_papers_two_rules(small, is_kept):
    large = Box(0, 0, 100, 100)
    fused = [line.box for line in fuse(map(TextLine.upright, [small, large]))]
    assert fused == ([large, small] if is_kept else [large])


@given(st.lists(boxes.map(TextLine.upright), max_size=12))
def test_fusion_is_stable_and_loses_no_place(lines):
    fused = fuse(lines)
    assert set(fuse(fused)) == set(fused)
    assert all(any(share_covered(line, kept) >= 0.5 for kept in fused) for line in lines)


def test_the_pyramid_halves_down_to_the_smallest_side():
    levels = [(factor, level.shape) for factor, level in pyramid(np.zeros((80, 200), np.uint8), 20)]
    assert levels == [(1, (80, 200)), (2, (40, 100)), (4, (20, 50))]

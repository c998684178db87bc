import itertools

import cv2
import numpy as np
import pytest

from benchmarks.detector_scenes import illustrated_page
from detection.detectors.corners import CornerDetector, corner_density
from detection.detectors.corners.density import count_by_block
from detection.detectors.corners.fast import FastCorners
from detection.geometry import Box
from tests.support.videos import draw_text

ACROSS = (0, 1, 2, 3, 3, 3, 2, 1, 0, -1, -2, -3, -3, -3, -2, -1)
DOWN = (-3, -3, -2, -1, 0, 1, 2, 3, 3, 3, 2, 1, 0, -1, -2, -3)


def plain_corners(grey):
    corners = np.zeros(grey.shape, bool)
    for y, x in itertools.product(range(3, grey.shape[0] - 3), range(3, grey.shape[1] - 3)):
        centre = int(grey[y, x])
        margin = max(round(0.2 * centre), 24)
        circle = [int(grey[y + down, x + across]) - centre for across, down in zip(ACROSS, DOWN, strict=True)]
        signs = "".join("+" if step > margin else "-" if step < -margin else "." for step in circle * 2)
        corners[y, x] = "+" * 12 in signs or "-" * 12 in signs
    return corners


@pytest.mark.parametrize("shape", [(7, 40), (40, 7), (45, 61)])
def test_corners_match_the_per_pixel_test(shape, monkeypatch):
    monkeypatch.setattr("detection.detectors.corners.fast._BATCH", 500)
    grey = np.random.default_rng(1).integers(0, 256, shape, np.uint8)
    plain = plain_corners(grey)
    assert plain.any()
    assert np.array_equal(FastCorners().find(grey), plain)


@pytest.mark.parametrize(
    ("centre", "level", "places", "is_corner"),
    [
        (200, 159, range(12), True),
        (200, 160, range(12), False),
        (200, 241, range(10, 22), True),
        (200, 0, range(11), False),
        (200, 0, [*range(7), *range(8, 15)], False),
        (10, 30, range(16), False),
        (10, 35, range(16), True),
    ],
)
def test_a_corner_has_twelve_in_a_row_that_differ_by_a_fifth(centre, level, places, is_corner):
    grey = np.full((7, 7), centre, np.uint8)
    for place in places:
        grey[3 + DOWN[place % 16], 3 + ACROSS[place % 16]] = level
    assert FastCorners().find(grey)[3, 3] == is_corner


def corners_in_blocks(*counts):
    return np.hstack([(np.arange(32 * 32) < count).reshape(32, 32) for count in counts])


def test_blocks_at_the_edge_are_counted_too():
    assert count_by_block(np.ones((33, 40), bool)).tolist() == [[1024, 256], [32, 8]]


@pytest.mark.parametrize(
    ("fringe", "counts", "text"),
    [
        (None, (100, 21, 20, 0), [1, 1, 0, 0]),
        (None, (8, 3, 0), [0, 0, 0]),
        (6, (5, 100, 6, 20), [0, 1, 1, 0]),
    ],
)
def test_text_blocks_have_a_fifth_of_the_densest_blocks_corners(fringe, counts, text):
    assert CornerDetector(fringe_corners=fringe).text_blocks(corners_in_blocks(*counts)).tolist() == [text]


def test_a_page_is_split_into_the_lines_of_each_column_and_its_photograph_left_out():
    boxes = [line.box for line in CornerDetector().detect(illustrated_page(0).image)]
    assert sum(box.right < 408 for box in boxes) == 47
    assert sum(box.x > 408 and box.y > 430 for box in boxes) == 28
    assert len(boxes) == 47 + 28


def test_a_title_taller_than_a_block_is_found_beside_small_print():
    frame = draw_text(np.zeros((400, 800, 3), np.uint8), "STAFF", (60, 20), 220)
    title = Box(*cv2.boundingRect(frame[:, :, 0]))
    frame = draw_text(frame, "Small print is far denser in corners", (60, 340), 20)
    found, _ = CornerDetector().detect(frame)
    assert title.share_inside(found.box) == 1
    assert found.box.height < 1.5 * title.height


@pytest.mark.parametrize("size", [12, 30, 110])
def test_text_of_any_size_is_dense_in_corners(size):
    chip = draw_text(np.zeros((2 * size, 5 * size, 3), np.uint8), "News 24", (size // 2, size // 3), size)
    assert corner_density(chip[:, :, 0]) >= 10


def test_edges_and_grain_are_not():
    grey = np.random.default_rng(0).integers(60, 75, (40, 300), np.uint8)
    grey[20:] += 120
    assert corner_density(grey) == corner_density(grey[:0]) == corner_density(grey[:3, :2]) == 0

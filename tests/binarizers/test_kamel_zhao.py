"""Each technique against the paper's formulas, applied one pixel at a time, and against worked cases."""

from itertools import product

import numpy as np
import pytest

from detection.binarizers.kamel_zhao.global_threshold import GlobalBinarizer
from detection.binarizers.kamel_zhao.integrated_function import IntegratedFunctionBinarizer
from detection.binarizers.kamel_zhao.local_contrast import LocalContrastBinarizer
from detection.binarizers.kamel_zhao.logical_level import LogicalLevelBinarizer
from detection.binarizers.kamel_zhao.mask_subtraction import MaskSubtractionBinarizer
from detection.binarizers.kamel_zhao.nonlinear_adaptive import NonlinearAdaptiveBinarizer
from detection.binarizers.kamel_zhao.ydh import YdhBinarizer

SQUARE = list(product((-1, 0, 1), repeat=2))
COMPASS = [(1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1), (0, 1), (1, 1)]
SIDES = [(-1, 0), (1, 0), (0, -1), (0, 1)]


@pytest.fixture(params=range(3))
def scribble(request):
    """Bars and blocks of many sizes and levels, with grain."""
    random = np.random.default_rng(request.param)
    picture = np.full((24, 32), 200)
    for x, y, width, height, level in random.integers([0, 0, 1, 1, 20], [30, 22, 6, 12, 140], (9, 5)):
        picture[y : y + height, x : x + width] = level
    return (picture + random.integers(-6, 7, picture.shape)).astype(np.uint8)


def reader(picture):
    height, width = picture.shape
    rows = picture.tolist()
    return lambda x, y: rows[min(max(y, 0), height - 1)][min(max(x, 0), width - 1)]


def each_pixel(picture, rule):
    height, width = picture.shape
    return np.array([[rule(x, y) for x in range(width)] for y in range(height)])


def steps_to(is_stop, x, y, across, down):
    """Whatever lies outside the picture stops the walk too."""
    height, width = is_stop.shape
    steps = 0
    while 0 <= x < width and 0 <= y < height and not is_stop[y, x]:
        x, y, steps = x + across, y + down, steps + 1
    return steps


def assert_same(found, expected):
    assert 0.02 < expected.mean() < 0.9
    np.testing.assert_array_equal(found, expected)


def bar_and_block():
    """A stroke 3 wide, and a dark area 20 wide, both 100 levels below the paper."""
    picture = np.full((40, 60), 200, np.uint8)
    picture[10:30, 10:13] = picture[10:30, 30:50] = 100
    return picture


def test_global_threshold_is_inclusive():
    row = np.array([[99, 100, 101]], np.uint8)
    assert GlobalBinarizer(100).dark_text(row).tolist() == [[True, True, False]]


def test_ydh_follows_its_four_steps(scribble):
    f1 = reader((scribble - scribble.min()) * (255 / np.ptp(scribble)))

    def smoothed(x, y):
        ring = [f1(x + i, y + j) for i, j in SQUARE if i or j]
        return f1(x, y) if max(ring) - min(ring) > 40.5 else sum(ring) / 8

    f2 = reader(each_pixel(scribble, smoothed))

    def stretched(x, y):
        block = [f2(x // 4 * 4 - 2 + i, y // 4 * 4 - 2 + j) for i, j in product(range(8), repeat=2)]
        mean = sum(block) / 64
        if max(block) - min(block) < 60.5 or f2(x, y) >= mean:
            return 255
        return 255 * (f2(x, y) - min(block)) / (mean - min(block))

    f3 = reader(each_pixel(scribble, stretched))

    def is_ink(x, y):
        window = [f3(x + i, y + j) for i, j in SQUARE]
        return min(window) < 128 or np.std(window) > 20

    assert_same(YdhBinarizer(40.5, 8, 60.5).dark_text(scribble), each_pixel(scribble, is_ink))


def test_nonlinear_adaptive_follows_its_recurrences(scribble):
    def update(average, level):
        return average + (level - average) * (0.5 if level > average else 0.125)

    along, local = scribble.astype(float), scribble.astype(float)
    for y, x in np.ndindex(scribble.shape):
        along[y, x] = update(along[y, x - 1], along[y, x]) if x else along[y, x]
        local[y, x] = update(local[y - 1, x], along[y, x]) if y else along[y, x]
    f, average = reader(scribble), reader(local)
    expected = each_pixel(scribble, lambda x, y: f(x, y) + 25.3 < average(x + 2, y))
    assert_same(NonlinearAdaptiveBinarizer(0.5, 25.3, 2).dark_text(scribble), expected)


def test_integrated_function_follows_its_sequences(scribble):
    f = reader(scribble)
    change = reader(
        each_pixel(scribble, lambda x, y: abs(f(x, y) - f(x - 1, y)) + abs(f(x, y) - f(x, y - 1)))
    )

    def label(x, y):
        if sum(change(x + i, y + j) for i, j in SQUARE) < 150:
            return "0"
        return "+" if sum(f(x + 2 * i, y + 2 * j) for i, j in SIDES) > 4 * f(x, y) else "-"

    labels = each_pixel(scribble, label)

    def run_width(line, at):
        before, after = "".join(line[: at + 1]), "".join(line[at:])
        if "-" not in before or "-" not in after:
            return None
        run = line[before.rindex("-") + 1 : at + after.index("-")]
        return len(run) if len(run) and run[0] == run[-1] == "+" else None

    def is_ink(x, y):
        widths = run_width(labels[y], x), run_width(labels[:, x], y)
        return None not in widths and min(widths) <= 4

    assert_same(IntegratedFunctionBinarizer(4, 150).dark_text(scribble), each_pixel(scribble, is_ink))


def test_local_contrast_follows_its_window(scribble):
    f = reader(scribble)

    def is_ink(x, y):
        corners = product((-3, 3), repeat=2)
        surround = [f(x + u + i, y + v + j) for u, v in corners for i, j in SQUARE]
        counted = [level for level in surround if level > 60]
        centre = np.mean([f(x + i, y + j) for i, j in SQUARE])
        return f(x, y) < 40 or (bool(counted) and 0.85 * np.mean(counted) - 3.01 > centre)

    found = LocalContrastBinarizer(40, 60, 0.85, 1, -3.01, reach=3).dark_text(scribble)
    assert_same(found[3:-3, 3:-3], each_pixel(scribble, is_ink)[3:-3, 3:-3])


@pytest.mark.parametrize("width", [2, 3])
def test_logical_level_equals_the_undecomposed_formula(scribble, width):
    f, window = reader(scribble), list(product(range(-width, width + 1), repeat=2))
    average = reader(each_pixel(scribble, lambda x, y: round(np.mean([f(x + i, y + j) for i, j in window]))))

    def is_ink(x, y):
        below = [average(x + width * i, y + width * j) - f(x, y) > 20 for i, j in COMPASS]
        return any(all(below[(i + step) % 8] for step in (0, 4, 1, 5)) for i in range(4))

    assert_same(
        LogicalLevelBinarizer(width, 20, smooth=False).dark_text(scribble), each_pixel(scribble, is_ink)
    )


@pytest.mark.parametrize(("threshold", "is_ink"), [(79, True), (80, False)])
def test_logical_level_on_a_hairline(threshold, is_ink):
    # With W = 2 every window holds one column of ink in five: its average is 180, and the ink 80 below that.
    picture = np.full((15, 15), 200, np.uint8)
    picture[:, 7] = 100
    found = LogicalLevelBinarizer(2, threshold, smooth=False).dark_text(picture)
    np.testing.assert_array_equal(found, (picture == 100) & is_ink)


@pytest.mark.parametrize("tolerance", [0, 15])
def test_mask_subtraction_follows_its_four_steps(scribble, tolerance):
    f, width = reader(scribble), 6

    def is_possible(x, y):
        return any(
            sum(f(x + i * step, y + j * step) > f(x, y) + tolerance for step in range(-reach, reach + 1))
            >= reach
            for i, j, reach in ((1, 0, 6), (0, 1, 6), (1, 1, 4), (-1, 1, 4))
        )

    ground = ~each_pixel(scribble, is_possible)

    def is_narrow(x, y):
        left, right, up, down = (steps_to(ground, x, y, *side) for side in SIDES)
        return 3 <= min(left + right, up + down) <= width

    modified = ~each_pixel(scribble, is_narrow)

    def is_ink(x, y):
        if modified[y, x]:
            return False
        sides = [(i, j, steps_to(modified, x, y, i, j)) for i, j in SIDES]
        if max(sides[0][2], sides[1][2]) > width:
            sides = sides[2:]
        elif max(sides[2][2], sides[3][2]) > width:
            sides = sides[:2]
        levels, weights = zip(*((f(x + i * d, y + j * d), 1 / d) for i, j, d in sides), strict=True)
        return np.average(levels, weights=weights) - f(x, y) > 30.01

    found = MaskSubtractionBinarizer(3, width, 30.01, tolerance).dark_text(scribble)
    assert_same(found, each_pixel(scribble, is_ink))


@pytest.mark.parametrize(
    "binarizer",
    [
        LogicalLevelBinarizer(4, 30, False),
        IntegratedFunctionBinarizer(4, 100),
        MaskSubtractionBinarizer(3, 5, 30, 0),
    ],
)
def test_a_stroke_width_limit_removes_large_dark_areas_with_their_edges(binarizer):
    found = binarizer.dark_text(bar_and_block())
    assert np.flatnonzero(found[20]).tolist() == [10, 11, 12]


@pytest.mark.parametrize("binarizer", [YdhBinarizer(20, 8, 50), LocalContrastBinarizer(40, 40, 1, 1, -3, 3)])
def test_the_older_techniques_keep_the_edges_of_large_dark_areas(binarizer):
    row = binarizer.dark_text(bar_and_block())[20]
    assert row[[11, 30, 49]].all()
    assert not row[[20, 39]].any()

import itertools
import subprocess
import sys

import numpy as np
import pytest

from detection.detectors.boxes import Boxes
from detection.detectors.texture.chips import ChipGenerator
from detection.detectors.texture.energy import FilterBank
from detection.detectors.texture.refinement import Refiner, pasted
from detection.detectors.texture.segmentation import Segmenter
from detection.detectors.texture.strokes import Likeness, Strokes, significant_edges
from detection.geometry import Box

MASKS = ([[-1, 2, -1]], [[1, -1], [-1, 1]], [[-1], [2], [-1]])


def plain_filter(picture, mask):
    rows, columns = np.shape(mask)
    padded = np.pad(picture, ((rows // 2,) * 2, (columns // 2,) * 2), mode="reflect")
    height, width = picture.shape
    return np.array(
        [[(padded[y : y + rows, x : x + columns] * mask).sum() for x in range(width)] for y in range(height)]
    )


def test_energies_match_the_formula_pixel_by_pixel():
    grey = np.random.default_rng(0).integers(0, 256, (14, 16), np.uint8)
    plain = []
    for sigma, side in ((1, 7), (2**0.5, 11), (2, 13)):
        y, x = np.indices((side, side)) - side // 2
        smooth = plain_filter(grey, np.exp(-(x**2 + y**2) / (2 * sigma**2)) / (2 * np.pi * sigma**2))
        for mask in MASKS:
            squares = np.tanh(0.25 * plain_filter(smooth, mask)) ** 2
            plain.append(plain_filter(squares, np.full((side, side), 1 / side**2)))
    np.testing.assert_allclose(np.array(FilterBank().energies(grey)) / 255, plain, atol=0.005)


def test_clusters_are_ranked_from_the_one_of_least_raw_energy():
    # After normalising, the middle cluster is the one nearest the origin.
    random = np.random.default_rng(0)
    ranks = random.integers(0, 3, 20_000)
    energies = (ranks * 100 + random.integers(0, 30, (9, len(ranks)))).astype(np.uint8)
    assert np.array_equal(Segmenter().rank(energies), ranks)


@pytest.mark.parametrize(("gap", "is_closed"), [(8, True), (9, False)])
def test_four_closings_fill_a_gap_of_eight_pixels(gap, is_closed):
    class PictureAsEnergy:
        def energies(self, grey, explain):
            return [grey] * 9

    grey = np.zeros((30, 80), np.uint8)
    grey[10:20, 10:30] = grey[10:20, 30 + gap : 60] = 200
    assert Segmenter(PictureAsEnergy(), text_clusters=1).text_regions(grey)[15, 10:60].all() == is_closed


@pytest.mark.parametrize(("step", "is_significant"), [(50, False), (56, True)])
def test_an_upright_edge_must_answer_with_more_than_ten(step, is_significant):
    # Gxx answers a step with at most G(1) - G(2) = 0.188 of its height.
    grey = np.zeros((20, 20), np.uint8)
    grey[:, 10:] = step
    assert significant_edges(grey, 1, 10).any() == is_significant
    assert not significant_edges(grey.T.copy(), 1, 10).any()


@pytest.mark.parametrize(
    ("top", "height", "alike"), [(0, 4, True), (0, 3, False), (8, 4, True), (9, 4, False), (0, 26, False)]
)
def test_strokes_are_alike_at_two_fifths_of_the_height_and_half_the_rows(top, height, alike):
    assert Likeness().holds(Boxes.of([Box(0, 0, 1, 10)]), Boxes.of([Box(5, top, 1, height)])).item() == alike


@pytest.mark.parametrize("seed", range(4))
def test_paths_match_walking_along_every_row(seed):
    random = np.random.default_rng(seed)
    edges, regions = random.random((12, 18)) < 0.25, random.random((12, 18)) < 0.85
    strokes = Strokes.of(edges, regions)
    plain = set()
    for labels, inside in zip(strokes.labels, regions, strict=True):
        for a, b in itertools.combinations(np.flatnonzero(labels), 2):
            are_facing = not labels[a + 1] and not labels[b - 1]
            if are_facing and labels[a] != labels[b] and inside[a + 1 : b].all():
                plain.add((labels[a] - 1, labels[b] - 1, b - a - 1))
    paths = strokes.paths
    assert plain
    assert set(zip(paths.start, paths.end, paths.length, strict=True)) == plain


@pytest.mark.parametrize(
    ("width", "height", "fits"),
    [(15, 7, True), (14, 7, False), (15, 6, False), (23, 20, True), (21, 20, False)],
)
def test_chips_must_be_large_and_wide(width, height, fits):
    assert ChipGenerator().fits(Boxes.of([Box(0, 0, width, height)])).item() == fits


def picture_of(*bars, ink=0, ground=255):
    grey = np.full((90, 220), ground, np.uint8)
    for bar in bars:
        grey[bar.slices] = ink
    return grey


def word(x, y=30, height=12, letters=3):
    return [Box(x + 12 * index, y, 3, height) for index in range(letters)]


@pytest.mark.parametrize(("second", "barrier", "count"), [(80, False, 1), (110, False, 2), (80, True, 2)])
def test_strokes_join_within_three_heights_along_a_path_in_the_text_regions(second, barrier, count):
    regions = np.ones((90, 220), bool)
    regions[:, 65] = not barrier
    assert len(ChipGenerator().chips(picture_of(*word(20), *word(second)), regions)) == count


def test_strokes_outside_the_text_regions_make_no_chip():
    regions = np.zeros((90, 220), bool)
    regions[34:37] = True
    assert not ChipGenerator().chips(picture_of(*word(20)), regions)


def test_chips_are_extended_across_a_gap_too_wide_for_their_short_strokes():
    def stairs(x):
        return [Box(x + 12 * step, 30 + 3 * step, 3, 8) for step in range(4)]

    stages = {}
    grey = picture_of(*stairs(20), *stairs(100))
    assert len(ChipGenerator().chips(grey, np.ones(grey.shape, bool), stages.__setitem__)) == 1
    assert not np.array_equal(stages["filtered chips"], stages["extended chips"])


@pytest.mark.parametrize(("ink", "ground"), [(20, 200), (230, 60)])
def test_refinement_parts_two_lines_and_drops_a_blot(ink, ground):
    upper, lower = word(30, y=20, letters=6), word(30, y=40, letters=4)
    grey = picture_of(*upper, *lower, Box(130, 20, 10, 12), ink=ink, ground=ground)
    cleaned = Refiner().clean_up(grey, [Box(25, 15, 130, 42)])
    assert np.array_equal(pasted(cleaned, grey), grey == ink)
    assert Refiner().refine(cleaned).each() == [Box.around(upper), Box.around(lower)]


def test_scikit_learn_is_not_imported_until_a_picture_is_searched():
    program = """
import sys
from detection.detectors.texture import TextureDetector
TextureDetector()
sys.exit("sklearn" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0

import collections
import itertools

import cv2
import numpy as np
import pytest

from benchmarks.lettering import caption_chip, f_measure
from detection.colours import ColourClusters, cluster_labels, text_and_background
from detection.detectors.boxes import Boxes
from detection.detectors.colour import ColourBinarizer, ColourDetector
from detection.detectors.colour.grouping import Candidate, Grouper
from detection.detectors.colour.growing import grow_regions
from detection.detectors.colour.identification import agreed
from detection.detectors.colour.splitting import split_regions
from detection.geometry import Box
from tests.support.videos import draw_text


def test_chains_of_pointers_lead_to_the_peaks():
    counts = [1, 5, 3, 2, 4, 9, 0, 2, 2]
    greys = np.repeat(np.arange(9) * 17 + 8, counts).astype(np.uint8)
    clusters = ColourClusters.of(cv2.cvtColor(greys[None], cv2.COLOR_GRAY2BGR))
    assert clusters.labels[0].tolist() == [0] * 9 + [1] * 15 + [2] * 4
    assert clusters.colours[:, 0].tolist() == [29, 84, 136]


def test_clusters_match_climbing_from_every_pixel():
    pixels = np.random.default_rng(0).normal(128, 35, (400, 3)).clip(0, 255).astype(np.uint8)
    cells = [tuple(int(level) * 15 // 256 for level in pixel) for pixel in pixels]
    counts = collections.Counter(cells)

    def peak(cell):
        fullest = max(
            itertools.product(*(range(step - 1, step + 2) for step in cell)), key=counts.__getitem__
        )
        return cell if fullest == cell else peak(fullest)

    peaks = [peak(cell) for cell in cells]
    assert cluster_labels(pixels).tolist() == [sorted(set(peaks)).index(each) for each in peaks]


def test_text_and_background_pass_over_rims_and_outlines():
    chip = np.full((32, 60, 3), (0x80, 0x30, 0x10), np.uint8)
    chip[6:26, 8:52] = 0
    chip[8:24, 10:50] = (0x40, 0x80, 0x90)
    chip[10:22, 12:48] = (0x00, 0xD0, 0xFF)
    mask = np.zeros((32, 60), bool)
    mask[8:24, 10:50] = True
    assert text_and_background(chip, mask) == ("#ffd000", "#103080")


@pytest.mark.parametrize("is_text", [False, True])
def test_a_chip_of_one_class_has_one_colour(is_text):
    assert text_and_background(np.full((1, 2, 3), 17, np.uint8), np.full((1, 2), is_text)) == ("#111111",) * 2


def drawn(rows):
    return np.array([[".#o".index(mark) for mark in row] for row in rows.split()], np.uint16)


def test_splitting_keeps_the_bars_and_stems_of_letters():
    regions, backgrounds = split_regions(
        drawn("""
            .............
            .###.#.#.....
            ..#..###.###.
            ..#..#.#.#.#.
            ..#..#.#.###.
            .............
        """)
    )
    assert sorted(regions.each()) == [Box(1, 1, 3, 4), Box(5, 1, 3, 4), Box(9, 2, 3, 3)]
    assert backgrounds.tolist() == [0, 0, 0]


def test_a_banner_becomes_the_background_of_what_is_on_it():
    regions, backgrounds = split_regions(
        drawn("""
            ...........
            .ooooooooo.
            .oo#oo##oo.
            .oo#oo#ooo.
            .ooooooooo.
            ...........
        """)
    )
    assert (sorted(regions.each()), backgrounds.tolist()) == ([Box(3, 2, 1, 2), Box(6, 2, 2, 2)], [2, 2])


def test_a_picture_with_no_uniform_row_or_column_stays_whole():
    assert split_regions(drawn(".#o #o. o.#"))[0].each() == [Box(0, 0, 3, 3)]


def plain_growing(labels):
    free = {place: int(labels[place]) for place in np.ndindex(labels.shape)}
    regions = []
    for (y, x), (down, across) in itertools.product(list(free), ((0, 1), (1, 0))):
        cluster = free.get((y, x))
        if cluster is None or any(free.get((y + n * down, x + n * across)) != cluster for n in (1, 2)):
            continue
        del free[y, x]
        grown = [(y, x)]
        for row, column in grown:
            for near in itertools.product(range(row - 1, row + 2), range(column - 1, column + 2)):
                if free.get(near) == cluster:
                    del free[near]
                    grown.append(near)
        regions.append((Box.around(Box(column, row, 1, 1) for row, column in grown), cluster))
    return sorted(regions)


@pytest.mark.parametrize(("shape", "clusters"), [((1, 30), 2), ((30, 1), 2), ((25, 30), 3), ((40, 40), 5)])
def test_regions_match_growing_pixel_by_pixel(shape, clusters):
    labels = np.random.default_rng(0).integers(0, clusters, shape, np.uint16)
    regions, colours = grow_regions(labels)
    assert sorted(zip(regions.each(), colours.tolist(), strict=True)) == plain_growing(labels) != []


@pytest.mark.parametrize(
    ("gap", "drop", "cluster", "is_line"),
    [(59, 0, 1, True), (60, 0, 1, False), (2, 8, 1, True), (2, 9, 1, False), (2, 0, 2, False)],
)
def test_a_line_is_four_regions_within_five_sizes_and_two_thirds_of_a_height(gap, drop, cluster, is_line):
    letters = [Box(0, 0, 8, 12), Box(10, 0, 8, 12), Box(20, 0, 8, 12), Box(28 + gap, drop, 8, 12)]
    lines = Grouper().lines(Boxes.of(letters), np.array([1, 1, 1, cluster]))
    assert lines == [Candidate(Box.around(letters), 1, 12 + drop / 4)] * is_line


WHOLE = Box(0, 0, 100, 30)
TWO_LINES = [Box(0, 0, 100, 12), Box(0, 18, 80, 12)]


@pytest.mark.parametrize(
    ("grown", "cluster", "text"),
    [
        ([Box(1, 1, 98, 28)], 1, [WHOLE]),
        ([Box(0, 0, 40, 30), Box(60, 0, 40, 30)], 1, [WHOLE]),
        (TWO_LINES, 1, TWO_LINES),
        ([Box(1, 1, 98, 28)], 0, []),
        ([Box(0, 0, 30, 30)], 1, []),
        ([Box(0, 0, 50, 18), Box(50, 12, 50, 18)], 1, []),
    ],
    ids=["same", "words", "lines", "other colour", "other size", "staggered"],
)
def test_text_is_what_both_analyses_agree_on(grown, cluster, text):
    labels = np.zeros((30, 100), np.uint16)
    labels[:, ::4] = 1
    clusters = ColourClusters(labels, np.array([[255] * 3, [0] * 3], np.uint8))
    assert (
        agreed([Candidate(WHOLE, 0, 30)], [Candidate(box, cluster, box.bottom) for box in grown], clusters)
        == text
    )


def cover():
    """A title as bright as its ground, and below it a picture that holds the title's colour."""
    page = draw_text(np.full((220, 320, 3), (0, 130, 0), np.uint8), "Handbook", (30, 20), 48, (0, 0, 255))
    title = page[:, :, 2] > 127
    page[110:200, 100:220] = np.random.default_rng(0).integers(0, 256, (90, 120, 3))
    page[130:180, 130:190] = (0, 0, 255)
    return page, title


def test_the_published_method_finds_text_that_differs_in_hue_alone():
    page, title = cover()
    (line,) = ColourDetector(sharpens=False, least_clearance=None).detect(page)
    assert title[line.box.slices].sum() == title.sum()
    assert line.box.bottom < 110


def test_binarizing_a_cover_keeps_the_text_and_drops_the_picture():
    page, title = cover()
    assert f_measure(ColourBinarizer().binarize(page), title) > 0.97


@pytest.mark.parametrize("style", ["plate", "dark", "bold"])
@pytest.mark.parametrize("text", ["Kick-off at 19:45", "7"])
def test_chips_are_binarized_however_short(style, text):
    chip, strokes = caption_chip(0, style, text=text)
    assert f_measure(ColourBinarizer().binarize(chip), strokes) > 0.9

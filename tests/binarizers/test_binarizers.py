import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.lettering import CHIP_STYLES, caption_chip, f_measure, lettering, worn_page
from detection.binarizers.auto import AutoBinarizer
from detection.binarizers.ink import Ink
from detection.binarizers.valley import ValleyBinarizer, first_valley
from detection.catalog import BINARIZERS

AUTO = AutoBinarizer()


@pytest.fixture(params=BINARIZERS)
def binarizer(request):
    return BINARIZERS[request.param]()


def page_of(*lines):
    covers = [lettering(text, 30, swell=0.5) for text in lines]
    return np.vstack([np.pad(cover, ((6, 6), (20, 400 - cover.shape[1]))) for cover in covers])


def shown(cover, ground, ink):
    return (np.array(ground) + np.multiply.outer(cover, np.subtract(ink, ground))).astype(np.uint8)


@pytest.mark.parametrize(
    "lines", [["Harbour closed"], ["Harbour closed", "until Monday", "at the least", "12:45"]]
)
@pytest.mark.parametrize(("ground", "ink"), [(220, 30), (30, 220), ((120, 40, 10), (60, 230, 250))])
def test_every_method_finds_light_and_dark_text_on_chips_and_pages(binarizer, lines, ground, ink):
    cover = page_of(*lines)
    strokes = binarizer.binarize(shown(cover, ground, ink))
    assert strokes.dtype == bool
    assert strokes[cover > 0.9].mean() > 0.85
    assert strokes[cv2.dilate(cover, np.ones((3, 3))) == 0].mean() < 0.01


def test_every_method_explains_itself_without_changing_its_result(binarizer):
    chip, stages = caption_chip(0, "plate")[0], {}
    np.testing.assert_array_equal(binarizer.binarize(chip, stages.__setitem__), binarizer.binarize(chip))
    assert len(stages) >= 2
    assert all(picture.dtype in (bool, np.uint8) for picture in stages.values())


@pytest.mark.parametrize("level", [0, 128, 255])
def test_a_blank_picture_has_no_strokes(binarizer, level):
    assert not binarizer.binarize(np.full((90, 120, 3), level, np.uint8)).any()


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    height=st.sampled_from([1, 2, 3, 9, 40, 73, 150, 700]),
    width=st.sampled_from([1, 2, 5, 30, 90]),
    seed=st.integers(0, 3),
)
def test_any_shape_of_read_only_strided_noise_gives_a_mask_of_that_shape(height, width, seed):
    noise = np.random.default_rng(seed).integers(0, 256, (height, 2 * width, 3), np.uint8)[:, ::2]
    picture = noise[..., 0] if seed % 2 else noise
    picture.flags.writeable = False
    for make in BINARIZERS.values():
        assert make().binarize(picture).shape == (height, width)


@pytest.mark.parametrize("style", CHIP_STYLES)
@pytest.mark.parametrize("size", [14, 32, 120, 300])
def test_auto_leaves_the_footage_out_of_a_chip(style, size):
    chip, truth = caption_chip(size, style, size)
    assert f_measure(AUTO.binarize(chip), truth) > 0.85


@pytest.mark.parametrize("text", ["0", "808", "DOOR", "00:00"])
@pytest.mark.parametrize(("ground", "ink"), [(220, 30), (30, 220)])
def test_the_holes_in_letters_are_not_taken_for_outlined_text(text, ground, ink):
    cover = lettering(text, 32, swell=1)
    assert f_measure(AUTO.binarize(shown(cover, ground, ink)), cover > 0.5) > 0.9


@pytest.mark.parametrize("ground", [0, 128, 255])
@pytest.mark.parametrize("is_inverted", [False, True])
def test_the_fill_of_outlined_text_is_the_stroke_on_any_ground(ground, is_inverted):
    fill, outline = (lettering("Where we walk", 36, swell=swell) for swell in (0.5, 2.5))
    chip = (ground * (1 - outline) + 255 * fill).clip(0, 255).astype(np.uint8)
    assert f_measure(AUTO.binarize(~chip if is_inverted else chip), fill > 0.5) > 0.85


def test_text_that_differs_from_its_ground_only_in_hue_is_found():
    cover = lettering("Red on green", 32, swell=0.5)
    assert f_measure(AUTO.binarize(shown(cover, (0, 130, 0), (0, 0, 255))), cover > 0.5) > 0.9


@pytest.mark.parametrize(("method", "least"), [("auto", 0.88), ("logical-level", 0.85)])
def test_stains_shadow_and_show_through_are_left_out_of_a_page(method, least):
    page, truth = worn_page(1, 640, 360)
    assert f_measure(BINARIZERS[method]().binarize(page), truth) > least
    assert f_measure(BINARIZERS["global"]().binarize(page), truth) < 0.8


def test_a_few_words_stand_out_from_a_whole_page_of_grain():
    cover = np.pad(page_of("Power"), 250)
    page = (150 - 70 * cover + np.random.default_rng(0).normal(0, 7, cover.shape)).astype(np.uint8)
    assert f_measure(AUTO.binarize(page), cover > 0.5) > 0.8


def test_grey_text_and_a_reversed_banner_survive_beside_black_text():
    cover = page_of("Harbour closed", "Harbour closed", "Harbour closed", "Harbour closed", "Harbour closed")
    page, rows = shown(cover, 240, 20), np.split(np.arange(len(cover)), 5)
    page[rows[1]], page[rows[3]] = shown(cover[rows[1]], 240, 140), shown(cover[rows[3]], 40, 240)
    strokes = AUTO.binarize(page)
    assert min(f_measure(strokes[line], cover[line] > 0.5) for line in rows) > 0.85


@pytest.mark.parametrize("width", [2, 4, 8, 20])
def test_stroke_width_and_level_are_estimated(width):
    picture = np.full((200, 400), 210, np.uint8)
    picture[20:180, np.arange(400) % 80 // width == 1] = 60
    ink = Ink.of(picture)
    assert (ink.stroke_width, ink.level) == (pytest.approx(width, abs=1), 60)


@pytest.mark.parametrize(
    ("counts", "valley"),
    [
        ([5, 9, 4, 2, 6, 30, 3, 50], 3),
        ([9, 0, 0, 0, 40], 2),
        ([20, 19.5, 20, 5, 60], 3),
        ([0.1, 0, 30, 4, 60], 3),
        ([1, 2, 4, 9, 4], None),
    ],
    ids=["first of two", "flat bottom", "past a ripple", "past stray pixels", "no valley"],
)
def test_first_valley(counts, valley):
    assert first_valley(np.array(counts, float)) == valley


def test_the_valley_clean_up_removes_hatching_and_offers_both_polarities():
    cover = lettering("Certificate", 48, swell=1.5)
    hatching = np.indices(cover.shape).sum(axis=0) % 2 * 235 + 20
    chip = (hatching * (1 - cover) + 20 * cover).astype(np.uint8)
    dark, _ = ValleyBinarizer().both_polarities(chip)
    assert f_measure(dark, cover > 0.5) > 0.9
    np.testing.assert_array_equal(ValleyBinarizer().both_polarities(~chip)[1], dark)

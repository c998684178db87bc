"""The kinds of fault that real television shows, on generated pictures."""

import cv2
import numpy as np
import pytest

from benchmarks.ticker_scenes import Crawl
from detection.detectors.neural import NeuralDetector
from detection.geometry import Box, TextLine
from indexer.scan.finding import Finder
from indexer.tracking.texts import key
from tests.support.footage import SIZE, foliage, frames_of, lettering, panning, paste, plain, sightings_in

NAVY, RED, WHITE = (90, 40, 20, 255), (30, 30, 190, 255), (240, 240, 240, 255)


def texts_in(image, frames=14):
    return sorted(each.text for each in sightings_in(frames_of(lambda _: image, frames)))


def test_a_small_faint_footer_is_found():
    slide = np.full((720, 1280, 3), 245, np.uint8)
    assert texts_in(paste(slide, lettering("Harbour Survey 2031", 13, ink=(205, 205, 205)), 40, 690)) == [
        "Harbour Survey 2031"
    ]


@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda box: [box.grown(-box.height, 0)], id="ends early"),
        pytest.param(
            lambda box: [
                box._replace(width=box.width // 2),
                Box.between(box.centre[0], box.y, box.right, box.bottom),
            ],
            id="breaks in a word",
        ),
    ],
)
def test_a_line_is_whole_though_the_detector_cuts_it(monkeypatch, spoil):
    detect = NeuralDetector.detect
    monkeypatch.setattr(
        NeuralDetector,
        "detect",
        lambda self, image, _=None: [
            TextLine.upright(box) for line in detect(self, image) for box in spoil(line.box)
        ],
    )
    text = "Washington announces harbour funding"
    assert texts_in(paste(plain(), lettering(text, 24, plate=NAVY), 60, 280)) == [text]


def test_a_tiny_line_is_whole_though_its_halves_are_boxed_unlike(monkeypatch):
    text = "Harbour ferry resumes on Monday morning"
    ink = lettering(text, 9)
    left = Box(100, 100, ink.shape[1] // 2, 7)
    right = Box.between(left.right, 98, 102 + ink.shape[1], 109)
    monkeypatch.setattr(Finder, "lines", lambda *_: [TextLine.upright(left), TextLine.upright(right)])
    assert list(map(key, texts_in(paste(plain(), ink, 100, 100)))) == [key(text)]


def test_short_stacked_lines_are_read_across():
    image = plain()
    for row, word in enumerate(["LIVE", "NOW"]):
        paste(image, lettering(word, 20), 560, 280 + 19 * row)
    assert texts_in(image) == ["LIVE", "NOW"]


def test_a_score_stands_apart_from_its_team_and_is_a_digit():
    image = paste(plain(), lettering("HBR", 26, plate=RED), 40, 30)
    paste(
        image,
        lettering("0", 26, plate=WHITE, ink=(0, 0, 0)),
        40 + lettering("HBR", 26, plate=RED).shape[1],
        30,
    )
    assert texts_in(image, 60) == ["0", "HBR"]


def test_a_dividing_bar_is_no_letter():
    [text] = texts_in(paste(plain(), lettering("2 SEKANA  |  4 RUSSO", 20, plate=NAVY), 60, 40))
    assert text.replace("| ", "") == "2 SEKANA 4 RUSSO"


def test_a_board_before_a_resting_camera_is_scene_text_and_a_logo_is_not():
    world = paste(foliage(2).copy(), lettering("VELMORA BANK", 26, plate=NAVY), 220, 150)

    def draw(number):
        view = np.array([[1, 0, 0.6 * np.sin(number / 9)], [0, 1, 0.4 * np.sin(number / 14)]])
        return paste(cv2.warpAffine(world, view, SIZE), lettering("SPORT 1", 20, plate=RED), 500, 20)

    kinds = {each.text: each.kind for each in sightings_in(frames_of(draw, 60))}
    assert kinds == {"VELMORA BANK": "scene", "SPORT 1": "overlay"}


def test_an_archive_copy_keeps_its_thin_letters():
    text = "BREAKING: LIVE DISCUSSION"
    master = paste(plain((1280, 720)), lettering(text, 26, plate=RED), 100, 600)
    copy = cv2.GaussianBlur(cv2.resize(master, (398, 224), interpolation=cv2.INTER_AREA), (0, 0), 0.5)
    assert [each.replace(":", "") for each in texts_in(copy)] == [text.replace(":", "")]


@pytest.mark.parametrize("top", [300, 40], ids=["low", "high"])
def test_a_ticker_in_portrait_video(top):
    items = ["Ferry resumes on Monday", "Storm warning lifted"]
    crawl = Crawl(items=items, band=Box(0, top, 202, 44), size=30, speed=-220)

    def draw(number):
        crawl.draw(image := panning(number, speed=1)[:, :202].copy(), number / 25)
        return image

    assert [(each.text, each.kind) for each in sightings_in(frames_of(draw, 120))] == [
        (item, "ticker") for item in items
    ]


def test_confidence_falls_with_one_doubtful_letter():
    image = paste(plain(), lettering("Kestrovia welcomes the delegation", 26), 60, 200)
    smudged = image.copy()
    smudged[195:225, 98:118] = cv2.blur(image, (9, 9))[195:225, 98:118]
    [clear], [doubtful] = (
        sightings_in(frames_of(lambda _, shown=each: shown, 14)) for each in (image, smudged)
    )
    assert doubtful.confidence < 0.95 < clear.confidence

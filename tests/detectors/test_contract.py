"""What the pipeline expects of each of the papers' detectors."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from benchmarks.detector_scenes import broadcast_frame
from detection.catalog import make_detector, make_recognizer
from detection.chips import cut_chip
from tests.support.videos import draw_text

STAGES = {
    "texture": {
        "energy of Gxy sigma 2 at 1/1",
        "clusters at 1/2",
        "strokes at 1/1",
        "fused chips",
        "second clean-up for light text",
    },
    "corners": {"smoothed", "corners", "text blocks", "regions"},
    "colour": {"colour clusters", "top-down regions", "bottom-up lines", "agreed lines"},
}
pytestmark = pytest.mark.parametrize("name", STAGES)


@pytest.fixture(scope="module")
def frame():
    return broadcast_frame(0, 960, 540)


@pytest.fixture(scope="module")
def recognizer():
    return make_recognizer("neural")


def test_every_line_of_a_frame_gets_a_close_box(name, frame):
    found = [line.box for line in make_detector(name).detect(frame.image)]
    for text in frame.texts:
        assert any(text.share_inside(box) > 0.9 and box.height < 2 * text.height for box in found), text


@pytest.mark.parametrize(("size", "ink", "ground"), [(14, 0, 240), (28, 255, 60), (72, 250, 20)])
def test_lines_come_apart_and_can_be_read(name, recognizer, size, ink, ground):
    texts = ["Harbour wins again", "Kickoff 19:45"]
    image = np.full((4 * size, 10 * size, 3), ground, np.uint8)
    for row, text in enumerate(texts):
        image = draw_text(image, text, (size // 2, size // 2 + row * size * 5 // 4), size, (ink,) * 3)
    assert [
        recognizer.read(cut_chip(image, line)).text for line in make_detector(name).detect(image)
    ] == texts


def test_flat_shaded_and_grainy_pictures_have_no_lines(name):
    flat = np.full((90, 160, 3), 120, np.uint8)
    shaded = flat // 2 + np.arange(160, dtype=np.uint8)[:, None]
    grainy = flat + np.random.default_rng(0).integers(0, 12, flat.shape, np.uint8)
    assert [make_detector(name).detect(image) for image in (flat, flat * 0, shaded, grainy)] == [[]] * 4


def test_any_read_only_crop_is_searched(name, frame):
    image = frame.image.copy()
    image.flags.writeable = False
    x, y, _, _ = list(frame.texts)[3]
    for height in (0, 1, 5, 7, 9, 15, 33):
        for width in (0, 1, 5, 9, 15, 16, 130):
            for line in make_detector(name).detect(image[y : y + height, x : x + width]):
                assert line.box.clipped(width, height).area > 0


def test_threads_and_explaining_change_nothing(name, frame):
    detector, image, stages = make_detector(name), frame.image[360:, :400], {}
    explained = detector.detect(image, stages.__setitem__)
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(detector.detect, [image] * 3)) == [explained] * 3 != [[]] * 3
    assert STAGES[name] | {"lines"} <= set(stages)
    assert all(
        picture.dtype in (np.uint8, bool) and np.ptp(picture.view(np.uint8)) for picture in stages.values()
    )

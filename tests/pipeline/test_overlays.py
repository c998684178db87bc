"""Text that is fixed to the screen: one row each, right to the frame."""

import cv2
import numpy as np
import pytest

from indexer.decoding.video import open_video
from tests.support.footage import frames_of, lettering, panning, paste, plain, sightings_in, spans
from tests.support.videos import write_video

NAVY = (90, 40, 20, 255)


def showing(script, background=panning, size=26, centred=True, **style):
    def draw(number):
        image = background(number)
        for text, first, last in script:
            if first <= number <= last:
                sprite = lettering(text, size, **(style or {"outline": 2}))
                paste(image, sprite, (640 - sprite.shape[1]) / 2 if centred else 40, 290)
        return image

    return draw


SUBTITLES = [
    ("We left before the storm.", 3, 20),
    ("We left before the dawn.", 21, 41),
    ("Why?", 42, 49),
    ("Why?", 58, 70),
]


@pytest.mark.parametrize("centred", [True, False])
def test_subtitles_over_moving_foliage_in_a_real_video(tmp_path, centred):
    draw = showing(SUBTITLES, centred=centred)
    path = write_video(tmp_path / "film.mp4", map(draw, range(75)), options={"crf": "24"})
    with open_video(path) as video:
        found = sightings_in(video.frames())
    assert spans(found) == SUBTITLES
    assert (found[0].start, found[0].end) == (0.12, 0.84)
    assert {each.kind for each in found} == {"overlay"}


@pytest.mark.parametrize("size", [14, 24])
def test_scores_that_differ_by_one_stroke_stay_apart(size):
    scores = ["10-15", "10-16", "10-18", "10-19", "11-19", "11-13", "11-18"]
    script = [(score, 9 * index, 9 * index + 8) for index, score in enumerate(scores)]
    draw = showing(script, size=size, centred=False, plate=NAVY)
    assert spans(sightings_in(frames_of(draw, 63))) == script


def test_a_caption_survives_cuts_and_a_flash():
    draw = showing([("Harbour closed", 5, 54)], lambda number: panning(number, seed=number // 15))
    frames = frames_of(lambda number: draw(number) | (255 if number == 33 else 0), 60)
    assert spans(sightings_in(frames)) == [("Harbour closed", 5, 54)]


def test_a_fading_caption_is_one_row_within_its_fades():
    def draw(number):
        opacity = np.interp(number, [19, 28, 50, 59], [0, 1, 1, 0])
        return paste(panning(number), lettering("Evening news", 28, plate=NAVY), 40, 270, opacity)

    [(text, first, last)] = spans(sightings_in(frames_of(draw, 70)))
    assert text == "Evening news"
    assert 20 <= first <= 25
    assert 53 <= last <= 58


def test_a_wiped_on_caption_leaves_no_scraps():
    sprite = lettering("Minister visits the flooded valley", 26, plate=NAVY)

    def draw(number):
        return paste(plain(), sprite[:, : 1 + 25 * number], 40, 270)

    assert [each.text for each in sightings_in(frames_of(draw, 50))] == ["Minister visits the flooded valley"]


@pytest.mark.parametrize(
    ("text", "size", "picture"),
    [("Small print 2049", 14, (1280, 720)), ("Small print 2049", 14, (1920, 1080)), ("WIN", 250, (640, 360))],
)
def test_text_from_ten_pixels_to_half_the_picture(text, size, picture):
    shown = paste(plain(picture), sprite := lettering(text, size), 8, 90)
    [found] = sightings_in(frames_of(lambda number: shown if number > 1 else plain(picture), 12))
    assert (found.text, found.first_frame) == (text, 2)
    x, y, width, height = found.box
    assert x <= 10 and y <= 92 and x + width >= 6 + sprite.shape[1] and y + height >= 88 + len(sprite)


def test_dark_text_keeps_its_colours_and_chips():
    sprite = lettering("Weather warning", 30, plate=(40, 220, 250, 255), ink=(120, 20, 10))
    [found] = sightings_in(frames_of(lambda _: paste(plain(), sprite, 40, 200), 10))
    for colour, expected in ((found.text_colour, (10, 20, 120)), (found.background_colour, (250, 220, 40))):
        assert np.abs(np.frombuffer(bytes.fromhex(colour[1:]), np.uint8) - np.array(expected)).max() < 70
    chip, strokes = (
        cv2.imdecode(np.frombuffer(data, np.uint8), 0) for data in (found.chip, found.binarized_chip)
    )
    assert chip.shape == strokes.shape
    assert chip[strokes == 0].mean() < 110 < chip[strokes == 255].mean()


@pytest.mark.parametrize("speed", [0, 3])
def test_foliage_gives_no_rows(speed):
    assert sightings_in(frames_of(lambda number: panning(number, number // 20, speed), 60)) == []


def test_a_video_of_one_frame_is_read():
    assert spans(sightings_in(frames_of(showing([("Only once", 0, 0)]), 1))) == [("Only once", 0, 0)]

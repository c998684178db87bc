"""The troubles that users of subtitle extractors report."""

import numpy as np
import pytest

from tests.support.footage import CHINESE, frames_of, lettering, panning, paste, plain, sightings_in, spans

BLACK = (0, 0, 0, 255)


def subtitled(script, centred=True, background=panning, **style):
    def draw(number):
        image = background(number)
        for text, first, last in script:
            if first <= number <= last:
                sprite = lettering(text, 28, **{"outline": 2} | style)
                paste(image, sprite, (640 - sprite.shape[1]) / 2 if centred else 40, 290)
        return image

    return draw


@pytest.mark.parametrize(
    "script",
    [
        pytest.param([("You sold the boat.", 3, 17), ("You sold the boat?", 18, 32)], id="punctuation"),
        pytest.param([("Bolt the gate!", 3, 17), ("Bolt the gate!", 20, 32)], id="two blank frames"),
        pytest.param([("STOP", 3, 10), ("A", 11, 19), ("MOMENT", 20, 27)], id="word by word"),
    ],
)
def test_cues_that_are_easily_merged_or_lost(script):
    assert spans(sightings_in(frames_of(subtitled(script), script[-1][2] + 4))) == script


@pytest.mark.parametrize("text", ["田中", "川口", "好", "别走了 我们回家吧"])
def test_chinese_names_lone_characters_and_spaces(text):
    script = [(text, 3, 17)]
    draw = subtitled(script, background=lambda _: plain(), face=CHINESE, outline=0)
    assert spans(sightings_in(frames_of(draw, 22))) == script


def test_a_typed_line_is_one_row_from_its_first_letter():
    text = "Nobody had locked the door."

    def draw(number):
        typed = text[: max(number - 4, 0)].rstrip()
        return paste(plain(), lettering(f"{typed}{' ' * 60}|", 28)[:, :400], 40, 290) if typed else plain()

    assert spans(sightings_in(frames_of(draw, 50))) == [(text, 5, 49)]


def test_rolled_up_captions_are_one_row_each():
    rows = ["RAIN IS MOVING EAST", "AND WILL CLEAR LATER"]

    def draw(number):
        image, rise = panning(number), np.interp(number, [36, 40], [0, 40])
        for row, (start, y) in zip(rows, [(3, 300 - rise), (42, 300)], strict=True):
            if number >= start:
                words = row.split()[: 1 + (number - start) // 8]
                paste(image, lettering(" ".join(words), 24, plate=BLACK), 60, y)
        return image

    found = sightings_in(frames_of(draw, 80))
    assert spans(found) == [(rows[0], 3, 79), (rows[1], 42, 79)]
    assert {each.kind for each in found} == {"overlay"}
    assert found[0].box_at(3)[1] == pytest.approx(found[0].box_at(1)[1] - 40, abs=2)


def test_scrolled_lines_are_not_repeated():
    words = ["apple", "barrel", "copper", "dial", "ember", "fennel"]
    page = np.full((400, 640, 3), 30, np.uint8)
    for row, word in enumerate(words):
        paste(page, lettering(f"total = load({word})", 24), 40, 14 + 50 * row)

    def draw(number):
        return page[round(np.interp(number, [15, 19], [0, 100])) :][:200].copy()

    found = sightings_in(frames_of(draw, 40))
    assert sorted(each.text for each in found) == [f"total = load({word})" for word in words]
    assert [each.first_frame for each in found] == pytest.approx([0, 0, 0, 0, 16, 18], abs=1)


def test_a_subtitle_on_weaving_film_is_an_overlay():
    draw = subtitled([("The harvest came early.", 5, 44)])
    shifts = np.random.default_rng(0).integers(-2, 3, (50, 2))
    [found] = sightings_in(frames_of(lambda number: np.roll(draw(number), shifts[number], (0, 1)), 50))
    assert (found.kind, *spans([found])) == ("overlay", ("The harvest came early.", 5, 44))


def test_a_subtitle_laid_over_an_older_one_is_read_by_itself():
    image = paste(plain(), lettering("Il faudra rentrer le linge avant ce soir, dit-elle", 26), 50, 296)
    paste(image, lettering("Take it in.", 26, plate=BLACK), 240, 283)
    assert "Take it in." in [each.text for each in sightings_in(frames_of(lambda _: image, 12))]


def test_columns_are_read_from_top_to_bottom():
    columns, image = ["山里有一个小村庄", "人们安静地生活着"], plain()
    for x, column in zip((520, 470), columns, strict=True):
        for row, character in enumerate(column):
            sprite = lettering(character, 32, face=CHINESE)
            paste(image, sprite, x - sprite.shape[1] / 2, 50 + 34 * row - len(sprite) / 2)
    found = sightings_in(frames_of(lambda number: image if number > 2 else plain(), 18))
    assert sorted(spans(found)) == sorted((column, 3, 17) for column in columns)

"""Other scripts in a whole scan."""

import numpy as np

from benchmarks.audit import Events
from detection.geometry import Box, TextLine
from indexer import Index
from indexer.decoding.frame import Frame
from indexer.scan.engines import Engines
from indexer.scan.pipeline import scan
from indexer.settings import Settings
from indexer.tracking.reading import Readers
from indexer.tracking.window import Detection
from storage.records import Kind
from tests.archive.test_interruptions import pause
from tests.support.footage import frames_of, paste, plain, sightings_in, spans
from tests.support.scripts import needs_fonts, sprite_of
from tests.support.videos import write_video

pytestmark = needs_fonts


def subtitled(*cues):
    """Each cue is its text, its row, and its first and last frame."""
    sprites = [(sprite_of(text), *rest) for text, *rest in cues]

    def draw(number):
        image = plain()
        for sprite, y, first, last in sprites:
            if first <= number <= last:
                paste(image, sprite, 320 - sprite.shape[1] / 2, y)
        return image

    return frames_of(draw, max(last for *_, last in cues) + 5)


def test_a_bilingual_video_is_read_in_both_scripts():
    cues = [
        ("Мы приехали домой", 250, 3, 24),
        ("We have come home", 300, 3, 24),
        ("Завтра будет дождь", 250, 25, 49),
        ("МОСКВА", 40, 55, 79),
    ]
    assert set(spans(sightings_in(subtitled(*cues)))) == {
        (text, first, last) for text, _, first, last in cues
    }


def test_an_arabic_ticker_crawls_to_the_right_and_is_stored_in_logical_order():
    items = ["الرئيس يصل إلى العاصمة بعد زيارة قصيرة ويلتقي 12 وزيرا", "ارتفاع أسعار النفط في الأسواق"]
    sprites = [sprite_of(item, 22, outline=0) for item in items]

    def draw(number):
        image, right = plain(), 560 + 6 * number
        image[300:345] = 20
        for sprite in sprites:
            paste(image, sprite, right - sprite.shape[1], 334 - 0.75 * len(sprite))
            right -= sprite.shape[1] + 70
        return image

    found = sightings_in(frames_of(draw, 75))
    assert [each.kind for each in found] == [Kind.TICKER] * 2
    assert [each.text for each in found] == items
    assert np.all(np.diff([point.x for point in found[0].path]) > 0)


def test_an_unknown_script_gets_one_warning_and_no_rows():
    cues = [
        ("Weather", 40, 0, 79),
        ("დღეს თბილისში წვიმს", 300, 25, 54),
        ("ხვალ მზიანი ამინდია", 300, 55, 79),
    ]
    reports = list(scan(subtitled(*cues), Settings(), threads=1))
    assert [each.text for report in reports for each in report.finished] == ["Weather"]
    [warning] = reports[-1].warnings
    assert warning.startswith(("text near 1.0 s", "text near 1.1 s", "text near 1.2 s"))
    assert "Georgian" in warning
    assert "apt install tesseract-ocr-kat" in warning


def test_the_warning_stays_with_the_video_through_a_pause(tmp_path):
    frames = subtitled(("დღეს თბილისში წვიმს", 300, 0, 29), ("Weather", 40, 200, 224))
    video = tmp_path / "news.mp4"
    write_video(video, (frame.colour(frame.bounds) for frame in frames))
    with Index(tmp_path / "index.db") as index:
        pause(index, video, at=8)
        outcome = index.add(video)
        assert outcome.resumed_from == 8
        [warning] = index.video(video).warnings
    assert outcome.warnings == (warning,)
    assert "near 0." in warning


def test_the_trace_names_an_unknown_script_as_the_cause():
    events = Events()
    list(scan(subtitled(("დღეს თბილისში წვიმს", 300, 0, 9)), Settings(), threads=1, trace=events))
    assert "script that no reader knows" in {each.rule for each in events.events if each.event == "drop"}


def test_a_flash_of_an_unknown_script_is_no_cause_for_a_warning():
    cues = [("Weather", 40, 0, 49), ("დღეს თბილისში წვიმს", 300, 5, 14)]
    assert list(scan(subtitled(*cues), Settings(), threads=1))[-1].warnings == ()


def test_a_scrap_of_an_unread_line_does_not_pass_for_a_number():
    line, number = sprite_of("დღეს თბილისში წვიმს"), sprite_of("10")
    frames = [Frame.from_image(paste(plain(), sprite, 100, 300), 0, 25) for sprite in (line, number)]
    readers = Readers(Engines.of(Settings()).for_video())

    def first_reading(frame, sprite):
        box = Box(100, 300, sprite.shape[1], len(sprite)).grown(4, 4)
        detection = Detection(frame, TextLine.upright(box, 0.9), readers.engines.quick_recognizer)
        return readers.for_line(detection, is_still=True).first

    assert first_reading(frames[1], number).text == "10"
    assert first_reading(frames[0], line).script == "georgian"
    assert first_reading(frames[1], number).text == ""

"""Choosing the script of a chip, and reading it."""

import shutil
from dataclasses import replace
from random import Random
from types import SimpleNamespace

import numpy as np
import pytest

from detection.catalog import make_recognizer
from detection.errors import DetectionError
from detection.recognizers import Reading
from detection.recognizers.ctc import assemble
from detection.scripts.files import SHIPPED, own_heads
from detection.scripts.names import BASE
from detection.scripts.recognizer import ScriptRecognizer
from detection.scripts.voting import Prior, Vote
from indexer import Settings, read_image
from tests.support.footage import paste, plain
from tests.support.scripts import chip_of, needs_fonts, sprite_of

pytestmark = needs_fonts

LINES = [
    ("cyrillic", "Поезд ушёл в 18:40"),
    ("cyrillic", "Київ є столицею України"),
    pytest.param(
        "cyrillic", "Їжак знайшов ґудзик", marks=pytest.mark.xfail(reason="an outline hides the hook of ґ")
    ),
    ("cyrillic", "Новый канал на YouTube"),
    ("greek", "Ο καιρός αλλάζει αύριο"),
    ("vietnamese", "Người dân đã về nhà"),
    ("korean", "오늘 서울에 비가 옵니다"),
    ("arabic", "وصل 25 وزيرا إلى المدينة"),
    ("arabic", "این گزارش از تهران است"),
    ("hebrew", "הרכבת יוצאת בשעה 18:40"),
    ("thai", "วันนี้อากาศดีมาก"),
]
GEORGIAN = "დღეს თბილისში წვიმს"


@pytest.fixture(scope="module")
def recognizer():
    return make_recognizer("neural")


@pytest.mark.parametrize(("script", "text"), LINES)
def test_a_line_is_read_in_its_script(recognizer, script, text):
    reading = recognizer.read(chip_of(text))
    assert reading.script == script
    assert reading.text == text
    assert len(reading.certainties) == len(reading.positions) == len(reading.text)
    assert (reading.positions[0] > reading.positions[-1]) == (script in ("arabic", "hebrew"))


def test_latin_text_loads_no_head(tmp_path):
    for name in own_heads(SHIPPED):
        (tmp_path / f"{name}.head.onnx").write_bytes(b"loading this would fail")
    recognizer = make_recognizer("neural", models=str(tmp_path))
    for text in "Breaking news", "Déjà vu à Besançon", "Günaydın, São João", "HOME 2 – 1 AWAY", "21:45":
        reading = recognizer.read(chip_of(text))
        assert reading.script is None
        assert reading.confidence > 0.8
    with pytest.raises(DetectionError, match=r"cannot load .*cyrillic\.head\.onnx"):
        recognizer.read(chip_of("Добрый вечер"))


def test_a_script_without_a_head_is_named_and_not_guessed_at(recognizer):
    assert recognizer.read(chip_of(GEORGIAN)) == Reading("", 0.0, script="georgian")


def test_an_unread_script_is_named_beside_latin_words_but_not_beside_scenery():
    letters = chip_of("თბილისში")
    beside_scenery = np.hstack([np.full_like(letters, letters[0, 0]), letters])
    ready = replace(ScriptRecognizer.of(), chosen=("georgian",))
    assert ready.read(chip_of("Weather in თბილისში")).script == "georgian"
    assert ready.classifier.read_and_classify(beside_scenery)[1]["georgian"] > 0.5
    assert ready.read(beside_scenery).script is None


def test_languages_narrow_the_choice():
    narrowed = make_recognizer("neural", lang="ru,en")
    assert narrowed.read(chip_of("Добрый вечер")).text == "Добрый вечер"
    assert narrowed.read(chip_of("Good evening")).text == "Good evening"
    assert narrowed.read(chip_of("مساء الخير يا أصدقاء")) == Reading("", 0.0, script="arabic")


@pytest.mark.parametrize(
    ("lang", "cause"),
    [
        ("ml", "tesseract-ocr-mal.*--ocr tesseract --lang mal"),
        ("klingon", "no language"),
        (",", "no language"),
    ],
)
def test_a_language_that_nothing_reads_is_refused(lang, cause):
    with pytest.raises(DetectionError, match=cause):
        make_recognizer("neural", lang=lang)


def test_an_own_head_reads_a_script_that_the_classifier_does_not_know(tmp_path):
    shutil.copy(SHIPPED / "greek.head.onnx", tmp_path / "coptic.head.onnx")
    reading = make_recognizer("neural", lang="coptic", models=str(tmp_path)).read(chip_of("Καλησπέρα σας"))
    assert (reading.script, reading.text) == ("coptic", "Καλησπέρα σας")


def test_a_track_goes_on_in_a_script_that_the_classifier_does_not_know(tmp_path):
    shutil.copy(SHIPPED / "greek.head.onnx", tmp_path / "coptic.head.onnx")
    recognizer, chip = ScriptRecognizer.of("coptic", str(tmp_path)).for_video(), chip_of("Καλησπέρα σας")
    assert recognizer.for_track(recognizer.read(chip)).read(chip).text == "Καλησπέρα σας"


def test_another_model_is_no_head(tmp_path):
    shutil.copy(SHIPPED / "classifier.onnx", tmp_path / "greek.head.onnx")
    with pytest.raises(DetectionError, match="is no script head"):
        make_recognizer("neural", models=str(tmp_path)).read(chip_of("Καλησπέρα σας"))


def reading_of(text, doubted="", certainty=0.99):
    return assemble([(each, 0.4 if each in doubted else certainty, 10 * n) for n, each in enumerate(text)])


@pytest.mark.parametrize(
    ("shown", "looks_like", "by_base", "by_head", "text"),
    [
        (BASE, "vietnamese", reading_of("Você"), reading_of("Vocề", "ề"), "Você"),
        (BASE, "vietnamese", reading_of("Viêt"), reading_of("Việt"), "Việt"),
        (BASE, "vietnamese", reading_of("có gi"), reading_of("có gì"), "có gi"),
        ("vietnamese", "vietnamese", reading_of("có gi"), reading_of("có gì"), "có gì"),
        ("cyrillic", BASE, reading_of("Hôtel", certainty=0.7), reading_of("Hбtel", "б"), "Hôtel"),
        ("cyrillic", "greek", reading_of("Aa", certainty=0.93), reading_of("Да"), "Да"),
    ],
)
def test_a_head_must_be_sure_of_its_own_letters_to_overrule_latin(shown, looks_like, by_base, by_head, text):
    chances = {BASE: 0.01 if looks_like == "vietnamese" else 0.2, "korean": 0.0}
    chances[looks_like] = chances.get(looks_like, 0) + 1 - chances[BASE]
    classifier = SimpleNamespace(read_and_classify=lambda *_: (by_base, chances))
    heads = dict.fromkeys(["cyrillic", "vietnamese"], SimpleNamespace(read=lambda _: by_head))
    recognizer = ScriptRecognizer(classifier, heads).for_video()
    recognizer.prior.add(shown)
    assert recognizer.read(np.zeros((20, 80, 3), np.uint8)).text == text


def winner(prior, *views):
    vote = Vote()
    for greek in views:
        vote.add({BASE: 1 - greek, "greek": greek})
    return vote.winner(prior)


def test_a_doubtful_line_follows_the_video_and_the_user():
    prior = Prior()
    assert winner(prior, 0.8) == BASE
    for _ in range(3):
        prior.add("greek")
    assert winner(prior, 0.8) == winner(Prior(["greek"]), 0.8) == "greek"


def test_clutter_that_resembles_several_scripts_brings_in_none():
    vote, prior = Vote(), Prior()
    vote.add({BASE: 0.001, "thai": 0.7, "arabic": 0.299})
    assert vote.winner(prior) == BASE
    for _ in range(10):
        prior.add("arabic")
    assert vote.winner(prior) == "arabic"


def test_a_script_that_is_long_gone_must_prove_itself_again():
    prior = Prior()
    for script in ["greek"] * 10 + [BASE] * 100:
        prior.add(script)
    assert winner(prior, 0.8) == BASE
    assert not prior.is_mixed


def test_a_vote_is_settled_only_if_no_view_could_turn_it():
    random, verdicts = Random(1), set()
    for _ in range(200):
        prior, vote = Prior(random.choice([None, None, ["greek"]])), Vote()
        vote.add({BASE: random.random() / 4, "greek": 3 * random.random()})
        is_settled = vote.is_settled(prior)
        vote.add({"greek": 1})
        verdicts.add((is_settled, vote.winner(prior)))
    assert verdicts == {(True, BASE), (False, "greek")}


def test_one_view_does_not_overturn_a_track():
    assert winner(Prior(["greek"]), 0.99, 0.99, 0.1) == "greek"


def test_each_video_has_its_own_prior():
    shared = ScriptRecognizer.of()
    first, second = shared.for_video(), shared.for_video()
    for each in shared, first:
        each.read(chip_of("Добрый вечер, друзья"))
    assert [each.leading_script for each in (shared, first, second)] == [BASE, "cyrillic", BASE]


def picture_of(*lines):
    image = plain((480, 20 + 60 * len(lines)))
    for row, text in enumerate(lines):
        paste(image, sprite_of(text), 30, 25 + 60 * row)
    return image


def test_a_picture_is_read_in_all_its_scripts():
    lines = ["МОСКВА", "Прогноз погоды", "Ветер и дожди", "Weather report"]
    assert [each.text for each in read_image(picture_of(*lines))] == lines


def test_a_picture_in_an_unknown_script_gets_a_warning_and_no_guess(caplog):
    assert [each.text for each in read_image(picture_of(GEORGIAN, "Weather"), Settings())] == ["Weather"]
    [warning] = caplog.messages
    assert "looks like Georgian" in warning
    assert "--ocr tesseract --lang kat" in warning


@pytest.mark.parametrize("shape", [(1, 1), (2, 2), (2, 900), (300, 3)])
def test_any_shape_of_chip_can_be_read(recognizer, shape):
    chip = np.random.default_rng(0).integers(0, 256, (*shape, 3), np.uint8)
    for reader in recognizer, recognizer.quick.heads["arabic"]:
        reading = reader.read(chip)
        assert len(reading.text) == len(reading.certainties)

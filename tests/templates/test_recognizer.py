import cv2
import numpy as np
import pytest
from PIL import ImageFont
from rapidfuzz.distance import Levenshtein

from benchmarks.lettering import caption_chip, lettering, ruled_chip
from detection.errors import DetectionError
from detection.recognizers.template import TemplateRecognizer
from detection.stills import save_still


@pytest.fixture(scope="module")
def font_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("fonts") / "schrift ü.ttf"
    path.write_bytes(ImageFont.load_default(10).font_bytes)
    return path


@pytest.fixture(scope="module")
def trained(font_file):
    return TemplateRecognizer(str(font_file))


def chip_of(text, size=32, is_mirrored=False):
    """Mirrored letters, in the usual order, stand for a font that no built-in template knows."""
    cover = lettering(text[::-1], size)[:, ::-1] if is_mirrored else lettering(text, size)
    return cv2.cvtColor((40 + 200 * cover).astype(np.uint8), cv2.COLOR_GRAY2BGR)


@pytest.mark.parametrize("text", ["Harbour closed", "10-12", "34:45", "Cocoa COCOA", "7", "Price: 25% (net)"])
def test_it_reads_without_training(text):
    assert TemplateRecognizer().read(chip_of(text)).text == text


def test_it_reads_outlined_text_over_footage():
    assert TemplateRecognizer().read(caption_chip(1, "outlined", 40, "Storm ahead")[0]).text == "Storm ahead"


def test_it_reads_noisy_ruled_renderings_of_a_trained_font(trained, font_file):
    chips = [ruled_chip(seed, (28, 32, 40, 48)[seed % 4], font_file) for seed in range(32)]
    errors = sum(Levenshtein.distance(trained.read(chip).text, text) for chip, text in chips)
    assert errors / sum(len(text) for _, text in chips) <= 0.02


def test_letters_that_touch_are_cut_apart(trained):
    chip = chip_of("bone", 48)
    bridges = cv2.morphologyEx(chip[34:36], cv2.MORPH_CLOSE, np.ones((1, 9), np.uint8))
    chip[34:36] = bridges
    assert cv2.connectedComponents((chip[..., 0] > 140).view(np.uint8))[0] - 1 == 1
    assert trained.read(chip).text == "bone"


def test_a_reading_places_each_character_in_the_chip(trained):
    chip = chip_of("AB CD")
    reading = trained.read(chip)
    assert len(reading.certainties) == len(reading.positions) == 5
    assert (np.diff([0, *reading.positions, chip.shape[1]]) > 5).all()
    assert reading.confidence > 0.9


@pytest.mark.parametrize("shape", [(1, 1), (2, 300), (300, 2), (40, 200)])
def test_noise_is_not_read_with_confidence(trained, shape):
    noise = np.random.default_rng(0).integers(0, 256, (*shape, 3), np.uint8)
    assert trained.read(noise).confidence < 0.6
    assert trained.read(noise * 0).text == ""


def test_every_stage_is_explained(trained):
    stages = {}
    trained.read(ruled_chip(3, 32)[0], stages.__setitem__)
    assert stages["lines removed"].sum() < stages["discontinuities removed"].sum() < stages["binary"].sum()
    assert list(stages)[-3:] == ["dots removed", "characters", "thinned and scaled"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_it_learns_an_unknown_font_from_labelled_chips(tmp_path, encoding):
    for name in ("2345", "67-90"):
        save_still(tmp_path / f"{name}.png", chip_of(name, is_mirrored=True))
    save_still(tmp_path / "clock.PNG", chip_of("18:24 R", is_mirrored=True))
    (tmp_path / "clock.txt").write_bytes(" 18:24\u00a0Я \r\n\r\n".encode(encoding))
    unseen = chip_of("97:53 R 26-4", 40, is_mirrored=True)
    assert TemplateRecognizer(str(tmp_path)).read(unseen).text == "97:53 Я 26-4"


def test_a_mislabelled_chip_is_left_out_with_a_warning(tmp_path, caplog):
    save_still(tmp_path / "234.png", chip_of("234"))
    save_still(tmp_path / "43.png", chip_of("234"))
    assert TemplateRecognizer(str(tmp_path)).read(chip_of("423")).text == "423"
    assert "43.png" in caplog.text


@pytest.mark.parametrize(
    ("label", "cause"),
    [
        (b"12345", "5 separate characters"),
        (b" \n", "must hold the chip's text"),
        (b"12\n34", "on one line"),
        (b"caf\xe9", "save it as UTF-8"),
        (b"1" * 5000, "too long"),
    ],
    ids=["count", "empty", "lines", "code page", "long"],
)
def test_a_bad_label_is_named(tmp_path, label, cause):
    save_still(tmp_path / "chip.png", chip_of("234"))
    (tmp_path / "chip.txt").write_bytes(label)
    with pytest.raises(DetectionError, match=rf"chip\.(png|txt).*{cause}"):
        TemplateRecognizer(str(tmp_path))


@pytest.mark.parametrize(
    ("name", "cause"), [("", "no pictures"), ("gone", "no font file"), ("a.ttf", "not a scalable")]
)
def test_unusable_templates_are_refused(tmp_path, name, cause):
    (tmp_path / "a.ttf").write_text("no font")
    with pytest.raises(DetectionError, match=cause):
        TemplateRecognizer(str(tmp_path / name))

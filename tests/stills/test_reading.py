import json

import cv2
import numpy as np
import pytest
from PIL import Image

from detection.geometry import Box
from detection.pixels import to_grey
from detection.stills import load_still, save_still
from indexer.cli.app import run
from indexer.errors import InputError, UsageError
from indexer.scan.stills import binarize_image, read_image
from tests.support.videos import draw_text

LINES = ["Harbour closed", "Boats at 12:45"]


@pytest.fixture
def notice_file(tmp_path, notice):
    save_still(tmp_path / "avis é.png", notice)
    return str(tmp_path / "avis é.png")


def texts(picture):
    return [line.text for line in read_image(picture)]


def test_lines_come_in_reading_order_with_boxes_round_their_ink(notice):
    first, second = read_image(notice)
    ink = Box(*cv2.boundingRect((to_grey(notice)[:65] < 128).view(np.uint8)))
    assert [first.text, second.text] == LINES
    assert ink.share_inside(first.box) > 0.95
    assert first.box.area < 2.5 * ink.area


@pytest.mark.parametrize("degrees", [25, -40, 90, 180, 270, 205])
def test_turned_lines_are_read(notice, degrees):
    turned = Image.fromarray(notice).rotate(
        degrees, Image.Resampling.BICUBIC, True, fillcolor=(235, 240, 245)
    )
    assert sorted(texts(np.asarray(turned))) == sorted(LINES)


@pytest.mark.parametrize("word", ["HOTEL", "MARKET"])
def test_a_stack_of_upright_letters_is_read(word):
    sign = np.full((280, 120, 3), 30, np.uint8)
    for row, letter in enumerate(word):
        sign = draw_text(sign, letter, (45, 20 + 36 * row), 36)
    assert texts(sign) == [word]


def test_huge_and_tiny_text_are_both_read():
    poster = draw_text(np.zeros((420, 760, 3), np.uint8), "SALE", (20, 10), 290)
    assert texts(draw_text(poster, "terms apply", (600, 390), 11)) == ["SALE", "terms apply"]


@pytest.mark.parametrize("shape", [(1, 1), (3, 500), (200, 200, 4)])
def test_a_blank_picture_has_no_text(shape):
    assert texts(np.zeros(shape, np.uint8)) == []


def test_the_api_raises_the_public_errors(tmp_path, notice):
    with pytest.raises(InputError, match="no such file"):
        read_image(tmp_path / "gone.png")
    with pytest.raises(UsageError, match="choose from auto"):
        binarize_image(notice, "sauvola")


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--detector", "texture"],
        ["--detector", "corners"],
        ["--detector", "colour"],
        ["--ocr", "template", "--binarizer", "logical-level"],
    ],
    ids=" ".join,
)
def test_read_prints_the_text_with_any_method(notice_file, capsys, options):
    assert run(["read", notice_file, *options]) == 0
    assert capsys.readouterr().out.split() == " ".join(LINES).split()


def test_a_bad_picture_does_not_stop_the_others(tmp_path, notice_file, capsys):
    (tmp_path / "bad.png").write_text("no picture")
    assert run(["read", str(tmp_path / "bad.png"), notice_file, "--json"]) == 3
    out, err = capsys.readouterr()
    rows = [json.loads(line) for line in out.splitlines()]
    assert [(row["image"], row["text"], len(row["box"])) for row in rows] == [
        (notice_file, each, 4) for each in LINES
    ]
    assert all(0.9 < row["confidence"] <= 1 for row in rows)
    assert err.count("\n") == 1
    assert "bad.png: not a PNG" in err


def test_every_page_of_a_tiff_is_read_and_binarize_says_which_it_took(tmp_path, notice, capsys):
    scan, out = str(tmp_path / "scan.tif"), str(tmp_path / "out.png")
    Image.fromarray(notice[:65]).save(scan, save_all=True, append_images=[Image.fromarray(notice[70:])])
    run(["read", scan, "--json"])
    rows = map(json.loads, capsys.readouterr().out.splitlines())
    assert [(row["page"], row["text"]) for row in rows] == list(enumerate(LINES, 1))
    assert run(["binarize", scan, out]) == 0
    assert "first of 2 pages" in capsys.readouterr().err
    assert run(["binarize", scan, out, "--page", "2"]) == 0
    assert len(load_still(out)) == 60


def test_explain_writes_every_stage_of_every_picture(tmp_path, notice_file):
    assert (
        run(["read", notice_file, notice_file, "--ocr", "template", "--explain", str(tmp_path / "why")]) == 0
    )
    for folder in (tmp_path / "why/1-avis é", tmp_path / "why/2-avis é"):
        assert load_still(folder / "01-picture.png").shape == (130, 320, 3)
        assert list(folder.glob("*-lines-read.png"))
        assert list(folder.glob("line-02/*-thinned-and-scaled.png"))


def test_binarize_writes_black_text_on_white_even_from_a_negative(tmp_path, notice):
    save_still(tmp_path / "in.png", ~notice)
    paths = [str(tmp_path / name) for name in ("in.png", "out.png")]
    assert run(["binarize", *paths, "--method", "global", "--explain", str(tmp_path / "why")]) == 0
    written = to_grey(load_still(paths[1]))
    assert set(written[to_grey(notice) < 100]) == {0}
    assert set(written[to_grey(notice) > 200]) == {255}
    assert [path.name for path in sorted((tmp_path / "why").iterdir())][-1] == "03-strokes.png"


@pytest.mark.parametrize(
    ("out", "code", "cause"),
    [
        ("avis é.png", 2, "the picture itself"),
        ("out.xyz", 2, "must end in"),
        ("gone/out.png", 3, "No such file"),
    ],
)
def test_binarize_refuses_a_bad_target_and_keeps_the_picture(
    tmp_path, notice, notice_file, capsys, out, code, cause
):
    assert run(["binarize", notice_file, str(tmp_path / out)]) == code
    assert cause in capsys.readouterr().err
    np.testing.assert_array_equal(load_still(notice_file), notice)

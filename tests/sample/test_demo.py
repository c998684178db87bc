import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import av
import pytest

from indexer import Index
from indexer.cli.app import run
from indexer.sample import write_sample
from indexer.sample.programme import running_order
from storage.records import Kind
from tests.support.videos import Caption, write_captioned_video


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def truth_of(seconds, seed, **options):
    rounds = running_order(25 * seconds, seed, **options)
    return [each for layers in rounds for layer in layers for each in layer.shown()]


def test_the_demo_finds_the_captions_the_ticker_and_the_jersey_and_cuts_a_reel(capsys):
    assert run(["demo"]) == 0
    printed = capsys.readouterr().out
    for expected in (
        "Mountain railway reopens",
        "festival draws thousands to Ostwick",
        "Горная дорога снова открыта",
        "red jersey",
        "serve",
    ):
        assert expected in printed
    with av.open("demo/framedex-reel.mp4") as reel:
        assert reel.duration / av.time_base == pytest.approx(7, abs=1)
    with Index("demo/framedex.db") as index:
        hits = list(index.sightings())
    for shown in truth_of(16, 0, with_russian=True):
        slack = 0.5 if shown.kind in (Kind.SCENE, Kind.JERSEY) else 0.2
        found = [(hit.kind, hit.start, hit.end) for hit in hits if hit.text == shown.text]
        times = pytest.approx(shown.start, abs=slack), pytest.approx(shown.end, abs=slack)
        assert found == [(shown.kind, *times)], shown.text


def test_the_demo_searches_a_word_of_the_users_own_video(capsys, tmp_path):
    write_captioned_video(tmp_path / "own.mp4", [Caption("The lighthouse is open", 0, 1)], 1)
    shutil.move("own.mp4", "-my video.mp4")
    assert run(["demo", "--", "-my video.mp4"]) == 0
    printed = capsys.readouterr().out
    assert "framedex search lighthouse" in printed
    assert "The lighthouse is open" in printed


def test_the_closing_hint_works_as_printed_where_the_environment_is_not_active(capsys, tmp_path, monkeypatch):
    video = write_captioned_video(tmp_path / "own.mp4", [Caption("The lighthouse is open", 0, 1)], 1)
    environment = Path(sys.prefix)
    monkeypatch.chdir(environment.parent)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert run(["demo", str(video), "--folder", str(tmp_path)]) == 0
    [hint] = re.findall(r"^  (.* export .*)", capsys.readouterr().out, re.MULTILINE)
    assert hint.startswith(f"{environment.name}/bin/framedex ")
    assert "The lighthouse is open" in subprocess.check_output(hint, shell=True, text=True)

    monkeypatch.setenv("PATH", sysconfig.get_path("scripts"))
    assert run(["demo", str(video), "--folder", str(tmp_path)]) == 0
    assert "\n  framedex export " in capsys.readouterr().out


def test_the_demo_says_when_a_video_has_no_text(capsys, tmp_path):
    assert run(["demo", str(write_captioned_video(tmp_path / "blank.mp4", [], 0.4))]) == 0
    assert "no text was found" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "exit_code", "cause"),
    [(["absent.mp4"], 3, "no such file"), (["-"], 2, "takes a file"), (["--folder", "taken"], 3, "taken")],
)
def test_the_demo_names_what_is_wrong(capsys, tmp_path, arguments, exit_code, cause):
    (tmp_path / "taken").touch()
    assert run(["demo", *arguments]) == exit_code
    assert cause in capsys.readouterr().err


def test_a_short_sample_lists_only_what_it_shows(tmp_path):
    truth = write_sample(tmp_path / "short.mp4", seconds=0.8)
    with av.open(tmp_path / "short.mp4") as video:
        assert video.streams.video[0].frames == 20
    assert "Mountain railway reopens" in {shown.text for shown in truth}
    assert all(0 <= shown.start < shown.end <= 0.8 for shown in truth)


def test_length_and_seed_vary_the_programme():
    def jerseys(truth):
        return [shown.text for shown in truth if shown.kind is Kind.JERSEY]

    assert truth_of(48, 5) == truth_of(48, 5)
    assert len({*jerseys(truth_of(48, 0)), *jerseys(truth_of(48, 5))}) == 6

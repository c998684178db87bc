import json
import os
import subprocess
import sys

import cv2
import pytest

from indexer.cli.app import run
from storage.videos import FileStamp
from tests.support.sightings import add_video, sighting
from tests.support.videos import write_captioned_video

pytestmark = pytest.mark.parametrize("db", ["sqlite"], indirect=True)


@pytest.fixture
def search(store, db, capsys):
    shirts = [sighting(number, 70, kind="jersey", background_colour="#c81e28") for number in ("23", "07")]
    add_video(
        store, "/tv/news.mp4", ["Storm warning", "[red]Storm\x1b[2J[/red] :smile:", "Sports news", *shirts]
    )

    def search(*arguments):
        code = run(["search", "--db", db, *map(str, arguments)])
        return code, *capsys.readouterr()

    return search


def texts(out):
    return sorted(json.loads(line)["text"] for line in out.splitlines())


def test_the_table_shows_text_as_text(search):
    code, out, err = search("storm")
    assert (code, err) == (0, "")
    assert out.splitlines()[2].split()[:6] == [
        "news.mp4",
        "0:00:00.00",
        "0:00:02.00",
        "overlay",
        "Storm",
        "warning",
    ]
    assert "[red]Storm\ufffd[2J[/red] :smile:" in out


def test_a_terminal_gets_the_match_highlighted(search, monkeypatch):
    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert "Storm \x1b[1;30;43mwarning\x1b[0m" in search("warning")[1]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["warning", "storm"], ["Storm warning"]),
        (["storm", "-smile"], ["Storm warning"]),
        (["-smile storm"], ["Storm warning"]),
        (["--jersey"], ["07", "23"]),
        (["--jersey", "--colour", "red"], ["07", "23"]),
        (["--jersey", "07"], ["07"]),
        (["--jersey=23", "--with", "07"], ["23"]),
        (["--kind", "overlay,ticker", "--start", "0:15"], ["Sports news"]),
        (["warming", "--fuzzy", "--video", "news.*"], ["Storm warning"]),
    ],
)
def test_arguments(search, arguments, expected):
    code, out, _ = search("--json", *arguments)
    assert (code, texts(out)) == (0, expected)


def test_a_cut_list_says_so(search):
    _, out, err = search("storm", "--limit", 1, "--json")
    assert len(texts(out)) == 1
    assert "--offset 1" in err
    assert search("storm", "--limit", 2)[2] == search("storm", "--limit", 0)[2] == ""


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["stomr"], 1, "did you mean: storm"),
        (["--jersey", "7"], 1, "no match"),
        ([], 2, "say what to search for"),
        (["storm", "--colour", "plaid"], 2, "none of black"),
        (["storm", "--limit", "-1"], 2, "negative"),
        (["storm", "--db", "no-such-index.db"], 3, "no index here yet"),
    ],
)
def test_failures_are_one_line(search, arguments, code, message):
    actual, out, err = search(*arguments)
    assert (actual, out, err.count("\n")) == (code, "", 1)
    assert message in err


def test_frames_are_saved_though_one_video_is_offline(search, store, tmp_path):
    video = tmp_path / "match.mp4"
    write_captioned_video(video, [], 0.4)
    shirt = sighting("23", 0, 0.4, kind="jersey", box=(40, 40, 60, 60))
    add_video(store, video, [shirt], file=FileStamp(video.stat().st_size, 0))
    code, out, err = search("--jersey", 23, "--frames", tmp_path / "frames", "--json")
    [file] = (tmp_path / "frames").iterdir()
    assert [json.loads(line)["frame"] for line in out.splitlines()] == [str(file), None]
    assert (code, "/tv/news.mp4" in err) == (3, True)
    blue, _, red = cv2.imread(str(file))[38, 70].astype(int)
    assert red - blue > 60


def test_searching_imports_nothing_heavy(search, db):
    command = [sys.executable, "-X", "importtime", "-m", "indexer", "search", "storm"]
    done = subprocess.run(
        command, env=os.environ | {"FRAMEDEX_DB": db}, capture_output=True, text=True, check=True
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "sqlalchemy" in imported
    assert not imported & {"numpy", "cv2", "av", "alembic", "onnxruntime", "psycopg", "fastapi"}

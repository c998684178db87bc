import json
import os

import pytest

from indexer.exports.formats import FORMATS
from tests.support.sightings import add_video, sighting


@pytest.fixture(autouse=True)
def archive(store):
    add_video(store, "/news/monday.mp4", ["Storm warning", "Harbour closed"])
    add_video(store, "/news/old/monday.mp4", ["Storm over"])
    add_video(store, "/sport/final [1].ts", [sighting("23", kind="jersey"), sighting("FINAL", 1)])
    add_video(store, "/sport/silent.mp4", [])


def texts(output):
    return [json.loads(line)["text"] for line in output.splitlines()]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ([], ["Storm warning", "Harbour closed", "Storm over", "23", "FINAL"]),
        (["/news/monday.mp4"], ["Storm warning", "Harbour closed"]),
        (["old", "final [1].ts"], ["Storm over", "23", "FINAL"]),
        (["fina"], ["23", "FINAL"]),
        (["*.ts"], ["23", "FINAL"]),
        (["silent.mp4"], []),
        (["--query", "storm"], ["Storm warning", "Storm over"]),
        (["--query", "storm -over"], ["Storm warning"]),
        (["old", "--query", "st0rm", "--fuzzy"], ["Storm over"]),
        (["--jersey"], ["23"]),
        (["--jersey", "23", "--with", "final"], ["23"]),
        (["/news", "--start", "9"], ["Harbour closed"]),
    ],
)
def test_chooses_videos_and_hits(export, arguments, expected):
    assert texts(export("jsonl", *arguments)) == expected


def test_a_relative_path_means_that_file_alone(store, export, tmp_path, monkeypatch):
    add_video(store, tmp_path / "monday.mp4", ["Here"])
    monkeypatch.chdir(tmp_path)
    assert texts(export("jsonl", "monday.mp4")) == ["Here"]


def test_more_hits_than_a_page_all_come_out(store, export):
    add_video(store, "/long.mp4", [f"Line {number}" for number in range(120)])
    assert len(texts(export("jsonl", "long.mp4"))) == 120


def test_says_when_the_limit_cuts(command):
    _, output, messages = command("--limit", 2)
    assert len(texts(output)) == 2
    assert "cut the export at 2 hits" in messages
    assert command("--limit", 5)[2] == ""


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["--format", "docx"], 2, "none of csv, edl"),
        (["--output", "hits.json"], 2, "add --format"),
        (["--format", "srt"], 2, "holds one video"),
        (["--format", "rekognition"], 2, "holds one video"),
        (["--region", "middle"], 2, "region"),
        (["tuesday.mp4"], 3, "tuesday.mp4: not in the index"),
        (["--output", "/no/such/folder/hits.csv"], 3, "/no/such/folder/hits.csv: No such file"),
        (["--query", "volcano"], 1, "no match"),
    ],
)
def test_refuses_in_one_line_and_writes_nothing(command, arguments, code, cause):
    found, output, messages = command(*arguments)
    assert (found, output) == (code, "")
    assert cause in messages
    assert len(messages.splitlines()) == 1


def test_the_output_name_tells_the_format(command, export, tmp_path):
    assert command("--output", tmp_path / "hits.CSV")[:2] == (0, "")
    assert (tmp_path / "hits.CSV").read_bytes() == export("csv").encode()


def test_a_failure_leaves_the_old_file(command, tmp_path):
    (tmp_path / "out").mkdir()
    target = tmp_path / "out" / "all.srt"
    target.write_text("yesterday's")
    assert command("--output", target)[0] == 2
    assert [(file.name, file.read_text()) for file in target.parent.iterdir()] == [("all.srt", "yesterday's")]


@pytest.mark.parametrize("name", ["index.db", "master.mp4"])
def test_never_overwrites_the_index_or_a_video(store, command, tmp_path, name):
    (tmp_path / "master.mp4").write_bytes(b"footage")
    add_video(store, tmp_path / "master.mp4", ["Text"])
    before = (tmp_path / name).read_bytes()
    assert command("--format", "csv", "--output", tmp_path / name)[0] == 2
    assert (tmp_path / name).read_bytes() == before


def test_a_folder_gets_a_file_for_each_video(command, tmp_path):
    assert command("--format", "srt", "--output", f"{tmp_path}/subtitles/")[0] == 0
    files = {file.name: file.read_text() for file in (tmp_path / "subtitles").iterdir()}
    assert sorted(files) == ["final [1].srt", "monday-2.srt", "monday.srt", "silent.srt"]
    assert files["silent.srt"] == ""
    assert "Storm over" in files["monday-2.srt"]
    assert "Storm over" not in files["monday.srt"]
    assert command("-q", "harbour", "--format", "srt", "--output", f"{tmp_path}/hits/")[0] == 0
    assert [file.name for file in (tmp_path / "hits").iterdir()] == ["monday.srt"]


@pytest.mark.parametrize("format_name", FORMATS)
def test_every_format_takes_odd_names_and_videos_without_text(store, export, format_name):
    add_video(store, os.fsdecode(b"/odd/caf\xe9\n\x1b[2J.mp4"), ["Zoë \x1b[31m 北京"])
    output = export(format_name, "/odd")
    assert "Zoë" in output
    assert "北京" in output
    assert "\x1b" not in output
    assert "Zoë" not in export(format_name, "silent.mp4")

import io
import os
import sqlite3
import sys
import wave
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.bulletin import write_word


@pytest.fixture
def video(tmp_path):
    return write_word(tmp_path / "word.mp4", "Apple")


def test_a_video_is_indexed_once_for_each_choice_of_settings(framedex, video):
    def status(*options):
        [record] = framedex("index", "word.mp4", "--json", *options).records
        assert (record["video"], record["sightings"]) == (str(video), 1)
        return record["status"]

    assert [status(), status(), status("--force")] == ["indexed", "unchanged", "indexed"]
    assert [status("--rate", 2), status("--rate", 2)] == ["indexed", "unchanged"]
    assert [hit["text"] for hit in framedex("search", "apple", "--json").records] == ["Apple"]
    [listed] = framedex("videos", "--json").records
    assert (listed["settings"]["sampling"], listed["settings"]["rate"]) == ("fixed", 2)


def test_a_renamed_video_keeps_its_index(framedex, video):
    framedex("index", video)
    renamed = video.rename(video.with_name("renamed.mp4"))
    assert framedex("index", renamed).out == f"moved     {renamed}: was {video}\n"


def test_each_bad_input_gets_a_line_and_the_rest_are_indexed(framedex, video):
    Path("empty.mp4").touch()
    Path("bare").mkdir()
    Path("notes.mp4").write_text("not a video")
    with wave.open("sound.wav", "wb") as sound:
        sound.setparams((1, 2, 8000, 0, "NONE", ""))
        sound.writeframes(bytes(16000))
    causes = {
        "absent.mp4": "no such file",
        "empty.mp4": "empty",
        "notes.mp4": "not a video",
        "sound.wav": "audio only",
        "bare": "no videos",
    }
    ended = framedex("index", *causes, video)
    assert ended.code == 3
    for line, (name, cause) in zip(ended.err.splitlines(), causes.items(), strict=True):
        assert cause in line.removeprefix(f"error: {Path(name).absolute()}: ")
    assert ended.out.splitlines()[-1].startswith("6 videos: 1 indexed, 5 failed; 0:00:01 of video in ")
    assert [record["video"] for record in framedex("videos", "--json").records] == [str(video)]


def test_a_failure_before_the_first_frame_leaves_the_stored_video_as_it_was(framedex, video):
    framedex("index", video)
    before = framedex("videos", "--json").out
    ended = framedex("index", video, "--force", "--device", "abacus")
    assert (ended.code, len(ended.err.splitlines())) == (3, 1)
    video.write_text("overwritten")
    assert framedex("index", video).code == 3
    assert framedex("videos", "--json").out == before


def test_the_database_of_another_program_is_left_untouched(framedex, video):
    with closing(sqlite3.connect("theirs.db")) as theirs:
        theirs.execute("CREATE TABLE recipes (name)")
    before = Path("theirs.db").read_bytes()
    ended = framedex("index", video, video, "--db", "theirs.db")
    assert ended.code == 3
    [line] = ended.err.splitlines()
    assert "not a framedex index" in line
    assert Path("theirs.db").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--profile quick", "fast, default, sports"),
        ("--detector eyes", "neural, texture"),
        ("--binarizer otsu", "auto, colour"),
        ("--ocr me", "tesseract"),
        ("--sampling some", "iframes"),
        ("--region 1,2,3", "x,y,width,height"),
        ("--rate 0", "above 0"),
        ("--rate nan", "above 0"),
        ("--rate fast", "--rate"),
        ("--rate 2 --sampling iframes", "fixed"),
        ("--program -1", "65535"),
        ("--lang mal", "--ocr tesseract"),
        ("--lang ru --ocr template", "leave out --lang"),
        ("--templates font.ttf", "--ocr template"),
        ("--speed 11", "--speed"),
    ],
)
def test_wrong_usage_is_one_line_and_creates_nothing(framedex, video, options, cause):
    ended = framedex("index", video, *options.split())
    [line] = ended.err.splitlines()
    assert (ended.code, ended.out) == (2, "")
    assert cause in line
    assert not Path("framedex.db").exists()


def test_a_terminal_gets_a_bar_and_a_pipe_only_the_results(framedex, tmp_path, monkeypatch):
    from indexer.cli.progress import Bars

    class Terminal(io.StringIO):
        def isatty(self):
            return True

    on_position = Bars.on_position

    def drawn_at_once(bars, position):
        on_position(bars, position)
        bars._live.refresh()

    monkeypatch.setattr(Bars, "on_position", drawn_at_once)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    monkeypatch.setenv("TERM", "xterm")
    ended = framedex("index", write_word(tmp_path / "[red]\x1b]0;x.mp4", "Apple"), "--json")
    assert [record["status"] for record in ended.records] == ["indexed"]
    assert "[red]\ufffd]0;x.mp4" in terminal.getvalue()
    assert "100%" in terminal.getvalue()


def test_a_folder_stands_for_the_videos_in_it(framedex, tmp_path):
    for name in "a.mp4", "deep/b.MP4", ".hidden.mp4":
        write_word(tmp_path / "folder" / name, "Apple")
    Path("folder/notes.txt").write_text("no video")
    ended = framedex("index", "folder/")
    assert (ended.code, ended.out.splitlines()[-1][:19]) == (0, "2 videos: 2 indexed")
    assert [Path(each["video"]).name for each in framedex("videos", "--json").records] == ["a.mp4", "b.MP4"]


def test_an_option_changes_one_setting_and_the_video_keeps_the_others(framedex, video):
    def after(*options):
        [record] = framedex("index", video, "--json", *options).records
        [listed] = framedex("videos", "--json").records
        return record["status"], listed["settings"]["profile"], listed["settings"]["region"]

    assert after("--profile", "fast") == ("indexed", "fast", None)
    assert after() == ("unchanged", "fast", None)
    assert after("--region", "left") == ("indexed", "fast", "left")
    assert after("--profile", "default") == ("indexed", "default", "left")
    assert after("--reset") == ("indexed", "default", None)


def test_remove_takes_a_name_in_either_normal_form(framedex, tmp_path):
    stored = write_word(tmp_path / "Z\u00fcrich/cafe\u0301.mp4", "Apple")
    for typed in "caf\u00e9.mp4", "Z\u00fcrich/caf\u00e9.mp4", "Zu\u0308rich/cafe\u0301.mp4":
        framedex("index", stored)
        assert (framedex("remove", typed).code, framedex("videos", "--json").out) == (0, "")


def test_videos_shows_each_date_and_where_it_came_from(framedex, tmp_path):
    write_word(tmp_path / "in/news_2024-03-31_1800.mp4", "Apple")
    os.utime(write_word(tmp_path / "in/plain.mp4", "Apple"), (0, 1_600_000_020))
    framedex("index", "in")
    assert [(each["date"], each["date_source"]) for each in framedex("videos", "--json").records] == [
        ("2024-03-31T18:00:00.000+00:00", "name"),
        ("2020-09-13T12:26:59.000+00:00", "file_time"),
    ]
    table = framedex("videos").out
    assert "2024-03-31 18:00 (name)" in table
    assert "2020-09-13 12:26 (file time)" in table

import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from indexer import Policy, Status
from indexer.archive import sidecars
from indexer.archive.sidecars import SidecarFinder
from tests.captions.material import srt


@pytest.fixture
def video(pictures, archive):
    return Path(shutil.copy(pictures(seconds=1), archive / "news.ts"))


def tracks(index):
    return sorted((hit.track, hit.language, hit.text) for hit in index.sightings())


def test_files_are_told_by_their_names(archive):
    own = ["NEWS.SRT", "news.en.forced.vtt", "news.mp4.srt", "news.sdh.srt", "news.stl"]
    others = [
        "news.mp4",
        "news.part2.mkv",
        "news.part2.en.srt",
        "newsnight.srt",
        "._news.srt",
        "news.txt",
        "news.old.srt",
    ]
    for name in own + others:
        (archive / name).touch()
    os.mkfifo(archive / "news.de.srt")
    (archive / "news.es.srt").mkdir()
    (archive / "news.it.srt").symlink_to("news.it.srt")
    finder = SidecarFinder()
    assert [Path(file.path).name for file in finder.beside(str(archive / "news.mp4"))] == own
    assert [Path(file.path).name for file in finder.beside(str(archive / "news.part2.mkv"))] == [others[2]]


def test_each_file_is_a_track_in_the_language_of_its_name(index, video):
    for name in ("news.srt", "news.ts.srt", "news.sdh.ger.srt", "news.pt-BR.srt", "news.French.srt"):
        video.with_name(name).write_text(srt("hello"))
    index.add(video)
    assert [track[:2] for track in tracks(index)] == [
        ("news.French.srt", "fr"),
        ("news.pt-BR.srt", "pt-BR"),
        ("news.sdh.ger.srt", "de"),
        ("news.srt", None),
        ("news.ts.srt", None),
    ]


def test_a_file_that_is_added_changed_or_removed_is_taken_up_without_a_scan(index, video):
    english, french = video.with_name("news.en.srt"), video.with_name("news.fr.srt")
    english.write_text(srt("first draft"))
    index.add(video)
    [kept] = index.search("draft")

    french.write_text(srt("premier jet", "la suite"))
    [outcome] = index.ingest(video.parent, policy=Policy(settle=0, jobs=1)).outcomes
    assert (outcome.status, outcome.video_seconds, outcome.sightings) == (Status.INDEXED, 0, 3)
    assert index.search("draft")[0].id == kept.id

    english.write_text(srt("final text"))
    french.unlink()
    assert index.add(video).sightings == 1
    assert tracks(index) == [("news.en.srt", "en", "final text")] and not index.search("draft")
    assert index.add(video).status is Status.UNCHANGED


def test_a_watch_is_told_of_a_file_that_comes_long_after_its_video(index, video, tmp_path):
    index.add(video)
    with closing(sqlite3.connect(tmp_path / "index.db")) as connection, connection:
        connection.execute("UPDATE generations SET finished_at = finished_at - 86400")
    watch = index.watch("storm")
    video.with_suffix(".srt").write_text(srt("a storm is coming"))
    index.add(video)
    assert [hit.text for hit in watch.poll()] == ["a storm is coming"]


def test_a_warning_lasts_as_long_as_its_cause(index, video):
    video.with_suffix(".srt").write_text("no cues")
    assert (
        index.add(video).warnings
        == index.video(video).warnings
        == ("news.srt holds no SubRip, WebVTT or ASS cues",)
    )
    video.with_suffix(".srt").write_text(srt("mended"))
    assert index.add(video).warnings == index.video(video).warnings == ()


def test_a_file_that_cannot_be_read_keeps_its_rows_and_is_tried_again(index, video, monkeypatch):
    video.with_suffix(".srt").write_text(srt("old"))
    index.add(video)
    video.with_suffix(".srt").write_text(srt("newer"))

    def fail(*_):
        raise OSError(5, "Input/output error")

    with monkeypatch.context() as failing:
        failing.setattr(sidecars, "read_subtitle_file", fail)
        assert index.add(video).warnings == ("news.srt cannot be read: Input/output error",)
    assert tracks(index) == [("news.srt", None, "old")]
    index.add(video)
    assert tracks(index) == [("news.srt", None, "newer")]


def test_a_cue_longer_than_any_screen_is_stored_in_parts(index, video):
    video.with_suffix(".srt").write_text(srt(" ".join(f"word{number}" for number in range(900))))
    index.add(video)
    assert max(len(hit.text) for hit in index.sightings()) <= 2000
    assert index.search("word0") and index.search("word899")

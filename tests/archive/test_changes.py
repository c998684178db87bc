"""What `ingest` makes of files that stay, move, change, grow and vanish."""

import os
import shutil
import sys
import threading
import time
from pathlib import Path

import pytest

from indexer import Index, Policy, Settings, Status
from indexer.archive import writing
from indexer.archive.files import WHOLE_BYTES, File
from tests.support.bulletin import write_word

WORDS = {"a.mp4": "Apple", "b.mp4": "Banana", "disk/c.mp4": "Cherry"}


@pytest.fixture(autouse=True)
def indexed(index, archive):
    for name, word in WORDS.items():
        index.add(write_word(archive / name, word))


def ingest(index, archive, settings=None, **policy):
    """All but the unchanged files. The time budget keeps workers from starting."""
    report = index.ingest(archive, settings, Policy(**{"stop_after": 1e-9, "settle": 0} | policy))
    assert report.errors == ()
    return {
        os.path.relpath(each.video, archive): each.reason if each.status is Status.PENDING else each.status
        for each in report.outcomes
        if each.status is not Status.UNCHANGED
    }


def words(index, archive):
    return {os.path.relpath(hit.video.path, archive): hit.text for hit in index.sightings()}


def test_unchanged_files_are_not_opened(index, archive, monkeypatch):
    monkeypatch.setattr(File, "stamp", lambda file: pytest.fail(f"read {file.path}"))
    assert index.ingest(archive).counts[Status.UNCHANGED] == 3


def test_why_a_file_is_due(index, archive):
    write_word(archive / "a.mp4", "Apricot")
    shutil.copy2(archive / "b.mp4", archive / "copy.mp4")
    assert ingest(index, archive) == {"a.mp4": "changed", "copy.mp4": "new"}
    assert ingest(index, archive, Settings(profile="sports"))["b.mp4"] == "other settings"
    assert ingest(index, archive, force=True)["b.mp4"] == "forced"
    assert "b.mp4" not in ingest(index, archive, Settings(device="cuda"))
    assert words(index, archive) == WORDS


def test_a_touched_file_keeps_its_index(index, archive):
    (archive / "a.mp4").touch()
    assert ingest(index, archive) == {}
    assert index.video(archive / "a.mp4").file.mtime_ns == (archive / "a.mp4").stat().st_mtime_ns


def test_a_large_file_is_known_by_samples_but_not_trusted_when_rewritten_in_place(index, archive):
    large = write_word(archive / "large.mp4", "Large")
    os.truncate(large, WHOLE_BYTES + 1)
    index.add(large)
    large = large.rename(archive / "moved.mp4")
    assert ingest(index, archive) == {"moved.mp4": Status.MOVED}
    os.utime(large, (1, 1))
    assert ingest(index, archive) == {"moved.mp4": "changed"}


@pytest.mark.parametrize(
    ("renames", "expected"),
    [
        ([("a", "z")], {"z.mp4": "Apple", "b.mp4": "Banana"}),
        ([("a", "b")], {"b.mp4": "Apple"}),
        ([("b", "z"), ("a", "b")], {"b.mp4": "Apple", "z.mp4": "Banana"}),
        ([("a", "z"), ("b", "a"), ("z", "b")], {"a.mp4": "Banana", "b.mp4": "Apple"}),
    ],
    ids=["renamed", "over another", "rotated", "swapped"],
)
def test_renamed_files_keep_their_index(index, archive, renames, expected):
    for old, new in renames:
        (archive / f"{old}.mp4").rename(archive / f"{new}.mp4")
    assert set(ingest(index, archive, prune=True).values()) == {Status.MOVED}
    assert words(index, archive) == expected | {"disk/c.mp4": "Cherry"}
    assert ingest(index, archive) == {}


def test_a_new_file_may_take_the_name_of_one_that_moved(index, archive):
    (archive / "a.mp4").rename(archive / "old.mp4")
    write_word(archive / "a.mp4", "Apricot")
    assert ingest(index, archive) == {"old.mp4": Status.MOVED, "a.mp4": "new"}
    assert words(index, archive)["old.mp4"] == "Apple"


def test_an_archive_copied_to_another_disk_keeps_its_index(index, archive, tmp_path):
    other = shutil.copytree(archive, tmp_path / "other", copy_function=shutil.copy)
    shutil.rmtree(archive)
    assert ingest(index, other) == dict.fromkeys(WORDS, Status.MOVED)
    assert words(index, other) == WORDS


def test_an_archive_is_the_same_through_a_link(index, archive, tmp_path):
    (tmp_path / "link").symlink_to(archive)
    assert ingest(index, tmp_path / "link") == {}
    assert index.add(tmp_path / "link/a.mp4").status is Status.UNCHANGED
    assert len(index.videos()) == 3


def test_a_vanished_file_is_marked_and_removed_only_by_pruning(index, archive, tmp_path):
    away = (archive / "a.mp4").rename(tmp_path / "away.mp4")
    assert ingest(index, archive) == {"a.mp4": Status.MISSING}
    assert index.search("apple")[0].video.is_missing
    away.rename(archive / "a.mp4")
    assert ingest(index, archive) == {}
    assert not index.search("apple")[0].video.is_missing
    (archive / "a.mp4").unlink()
    assert ingest(index, archive, prune=True) == {"a.mp4": Status.PRUNED}
    assert not index.search("apple")


def test_pruning_spares_excluded_files_and_other_folders(index, archive, tmp_path):
    neighbour = write_word(tmp_path / "archive2/d.mp4", "Date")
    index.add(neighbour)
    neighbour.unlink()
    assert ingest(index, archive, prune=True, exclude=["a.mp4", "disk"]) == {}
    assert [video.is_missing for video in index.videos()] == [False] * 4


@pytest.mark.parametrize("left", ["nothing", "a mount point", "a mount point with a new recording"])
def test_an_unmounted_archive_prunes_nothing(index, archive, left):
    shutil.rmtree(archive)
    if left != "nothing":
        archive.mkdir()
    if "recording" in left:
        write_word(archive / "new.mp4", "New")
    report = index.ingest(archive, policy=Policy(prune=True, stop_after=1e-9))
    [error] = report.errors
    assert error.startswith(f"{archive}: ")
    assert words(index, archive) == WORDS


@pytest.mark.parametrize(
    "leave", [Path.mkdir, lambda disk: disk.symlink_to("nowhere")], ids=["empty", "link"]
)
def test_an_unmounted_disk_within_the_archive_is_not_pruned(index, archive, leave):
    shutil.rmtree(archive / "disk")
    leave(archive / "disk")
    assert ingest(index, archive, prune=True) == {"disk/c.mp4": Status.MISSING}
    assert words(index, archive) == WORDS


def test_a_file_that_was_moved_by_copying_just_now_is_not_pruned(index, archive):
    shutil.copy(archive / "a.mp4", archive / "z.mp4")
    (archive / "a.mp4").unlink()
    assert ingest(index, archive, prune=True, settle=3600) == {
        "a.mp4": Status.MISSING,
        "z.mp4": Status.WAITING,
    }
    assert ingest(index, archive, prune=True) == {"z.mp4": Status.MOVED}


def test_a_deleted_folder_is_pruned(index, archive):
    shutil.rmtree(archive / "disk")
    assert ingest(index, archive, prune=True) == {"disk/c.mp4": Status.PRUNED}


def test_a_fresh_file_waits_and_leaves_no_trace_if_it_goes(index, archive):
    (archive / "recording.ts").write_bytes(bytes(188))
    assert ingest(index, archive, settle=3600) == {"recording.ts": Status.WAITING}
    assert index.video(archive / "recording.ts").state == "waiting"
    (archive / "recording.ts").unlink()
    assert ingest(index, archive) == {}
    assert index.video(archive / "recording.ts") is None


def test_of_two_fresh_files_the_one_that_still_grows_waits(index, archive, monkeypatch):
    ahead = time.time() + 3600
    for name in "growing.ts", "done.ts":
        (archive / name).write_bytes(bytes(188))
        os.utime(archive / name, (ahead, ahead))
    monkeypatch.setattr(writing, "sleep", lambda _: (archive / "growing.ts").write_bytes(bytes(376)))
    assert ingest(index, archive, settle=2) == {"growing.ts": Status.WAITING, "done.ts": "new"}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows open files")
def test_a_file_that_is_open_for_writing_waits_however_old(index, archive):
    stalled, played = write_word(archive / "stalled.mp4", "Slow"), write_word(archive / "played.mp4", "Play")
    with stalled.open("ab"), played.open("rb"):
        assert ingest(index, archive) == {"stalled.mp4": Status.WAITING, "played.mp4": "new"}


def test_a_dry_run_changes_nothing(index, archive, tmp_path):
    (archive / "a.mp4").rename(archive / "z.mp4")
    (archive / "b.mp4").unlink()
    write_word(archive / "new.mp4", "New")
    before = index.videos()
    planned = ingest(index, archive, dry_run=True, prune=True, stop_after=None)
    assert planned == {"z.mp4": Status.MOVED, "b.mp4": Status.PRUNED, "new.mp4": "new"}
    assert index.videos() == before
    with Index(tmp_path / "absent.db") as absent:
        assert set(ingest(absent, archive, dry_run=True).values()) == {"new"}
    assert not (tmp_path / "absent.db").exists()


@pytest.mark.parametrize("keeps_time", [False, True])
def test_a_corrected_master_under_a_new_name_is_no_move(index, archive, keeps_time):
    master = write_word(archive / "master.mp4", "Large")
    os.truncate(master, WHOLE_BYTES + 1)
    index.add(master)
    before, sample = master.stat(), File.at(str(master)).sample()
    corrected = master.rename(archive / "corrected.mp4")
    with corrected.open("r+b") as file:
        file.seek(100_000)
        file.write(b"mended")
    if keeps_time:
        os.utime(corrected, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert File.at(str(corrected)).sample() == sample
    assert ingest(index, archive) == {"corrected.mp4": "new", "master.mp4": Status.MISSING}


def test_a_large_file_that_only_changed_folders_is_not_read_in_full(index, archive, monkeypatch):
    large = write_word(archive / "large.mp4", "Large")
    os.truncate(large, WHOLE_BYTES + 1)
    index.add(large)
    large.rename(archive / "disk/large.mp4")
    monkeypatch.setattr(File, "digest", lambda file, *_: pytest.fail(f"read {file.path}"))
    assert ingest(index, archive) == {"disk/large.mp4": Status.MOVED}


def test_a_file_that_is_renamed_takes_the_date_in_its_new_name(index, archive):
    renamed = (archive / "a.mp4").rename(archive / "2024-03-31_1800.mp4")
    ingest(index, archive)
    assert index.search("apple")[0].seen_at.isoformat() == "2024-03-31T18:00:00+00:00"
    renamed.rename(archive / "a.mp4")
    ingest(index, archive)
    assert index.search("apple", since="2024-03-31", until="2024-03-31")


def test_times_beyond_64_bits_stop_nothing_and_date_nothing(index, other_disk):
    video = write_word(other_disk / "old.mp4", "Old")
    for seconds in -11_644_473_600, 20_000_000_000:
        os.utime(video, (seconds, seconds))
        assert video.stat().st_mtime == seconds
        assert ingest(index, other_disk) in ({}, {"old.mp4": "new"})
        index.add(video)
        assert (index.video(video).date, ingest(index, other_disk)) == (None, {})
        assert index.search("old")[0].to_json()["seen_at"] is None


@pytest.mark.parametrize("hanging", [["disk"], ["disk", "other"]], ids=["a mount", "all mounts"])
def test_a_folder_that_hangs_is_left_out_and_nothing_in_it_is_lost(
    index, archive, tmp_path, monkeypatch, hanging
):
    (archive / "other").mkdir()
    new, elsewhere = write_word(archive / "new.mp4", "New"), write_word(tmp_path / "second/d.mp4", "Date")
    scandir, released = os.scandir, threading.Event()
    monkeypatch.setattr(
        os, "scandir", lambda path: (Path(path).name in hanging and released.wait(), scandir(path))[1]
    )
    try:
        report = index.ingest(
            [archive, elsewhere.parent], policy=Policy(timeout=1, prune=True, stop_after=1e-9)
        )
    finally:
        released.set()
        monkeypatch.undo()
    assert [error.partition(" s,")[0] for error in report.errors] == [
        f"{archive / name}: no answer for 1" for name in hanging
    ]
    due = {each.video for each in report.outcomes if each.status is not Status.UNCHANGED}
    assert due == ({str(new), str(elsewhere)} if len(hanging) == 1 else {str(elsewhere)})
    assert words(index, archive) == WORDS


def test_a_stop_ends_the_wait_for_a_folder_that_hangs(index, archive, monkeypatch):
    stop, released = threading.Event(), threading.Event()
    with monkeypatch.context() as patch:
        patch.setattr(os, "scandir", lambda _: (stop.set(), released.wait()))
        report = index.ingest(archive, policy=Policy(prune=True), stop=stop)
        released.set()
    assert (report.outcomes, [error[:7] for error in report.errors]) == ((), ["stopped"])

"""Files that fail, crash or hang their worker are recorded, retried within bounds, and stop nothing."""

import shutil

import pytest

from indexer import Policy, Settings, Status
from indexer.archive.local import LocalPool
from tests.archive.faults import plant
from tests.support.bulletin import assert_whole_bulletin, write_bulletin, write_word

pytestmark = pytest.mark.usefixtures("faulty_workers")


def by_name(report):
    return {outcome.video.rpartition("/")[2]: outcome for outcome in report.outcomes}


def test_no_bad_file_stops_the_run(index, archive):
    for name, action in ("crash.mp4", "SIGSEGV"), ("bug.mp4", "raise"), ("growing.mp4", "grow"):
        plant(write_bulletin(archive / name), action, at=6)
    write_word(archive / "caf\udce9 \x1b[31m$(x).MOV", "Fine")
    (archive / "empty.ts").touch()
    (archive / "notes.mp4").write_text("not a video")

    report = index.ingest(archive, policy=Policy(jobs=2, settle=0))

    assert {name: (outcome.status, outcome.reason) for name, outcome in by_name(report).items()} == {
        "crash.mp4": (Status.INDEXED, None),
        "bug.mp4": (Status.FAILED, "ZeroDivisionError: a bug"),
        "growing.mp4": (Status.WAITING, "changed during the run"),
        "caf\udce9 \x1b[31m$(x).MOV": (Status.INDEXED, None),
        "empty.ts": (Status.FAILED, "the file is empty"),
        "notes.mp4": (Status.FAILED, "not a video in any supported format"),
    }
    assert not report.succeeded
    assert by_name(report)["crash.mp4"].resumed_from == 5
    assert_whole_bulletin(index, archive / "crash.mp4")
    failed = {video.name: (video.error, video.attempts) for video in index.videos(state="failed")}
    assert failed == {
        name: (each.reason, 1) for name, each in by_name(report).items() if each.status == "failed"
    }


def test_a_file_is_given_up_after_three_attempts_until_it_changes(index, archive, video):
    plant(video, "SIGKILL", at=1, times=99)
    [first] = index.ingest(archive).outcomes
    assert (first.status, index.video(video).attempts) == (Status.FAILED, 2)
    assert first.reason.startswith("crashed its worker")
    index.ingest(archive)
    assert index.video(video).attempts == 3

    report = index.ingest(archive)
    assert [(outcome.status, outcome.reason) for outcome in report.outcomes] == [
        (Status.GIVEN_UP, first.reason)
    ]
    assert report.succeeded
    assert (
        index.ingest(archive, policy=Policy(retry=True, dry_run=True)).outcomes[0].reason == "failed before"
    )
    write_word(video, "Mended")
    assert index.ingest(archive, policy=Policy(dry_run=True)).outcomes[0].reason == "changed"


def test_a_hung_worker_is_ended(index, archive, video):
    plant(video, "hang", at=1, times=99)
    [outcome] = index.ingest(archive, policy=Policy(timeout=0.5)).outcomes
    assert (outcome.status, outcome.reason) == (Status.FAILED, "hung: no progress for 0.5 s")
    assert (index.video(video).error, index.video(video).holder) == (outcome.reason, None)


def test_a_missing_engine_ends_the_run_and_blames_no_file(index, archive, video):
    shutil.copy2(video, archive / "another.mp4")
    report = index.ingest(archive, Settings(device="abacus"), Policy(jobs=1))
    [error] = report.errors
    assert "abacus" in error
    assert [outcome.status for outcome in report.outcomes] == [Status.PENDING] * 2
    assert [(video.state, video.attempts) for video in index.videos()] == [("waiting", 0)] * 2


@pytest.mark.parametrize(
    ("cores", "files", "threads"), [(8, 100, 1), (8, 8, 1), (8, 3, 2), (8, 1, 8), (1, 1, 1)]
)
def test_few_files_share_the_spare_cores(cores, files, threads):
    assert LocalPool(cores, 1, None).threads(files) == threads


def test_a_file_that_vanishes_in_the_queue_is_no_failure(index, archive, video):
    plant(video, "delete the next", at=1)
    write_word(archive / "next.mp4", "Next")
    report = index.ingest(archive, policy=Policy(jobs=1))
    assert [outcome.status for outcome in report.outcomes] == [Status.INDEXED, Status.MISSING]
    assert report.succeeded

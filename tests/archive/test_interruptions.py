"""However a run ends, the next one goes on from its checkpoint and gives the rows of an unbroken run."""

import signal
import threading
from types import SimpleNamespace

import psutil
import pytest
from sqlalchemy import make_url

from indexer import Index, Policy, Settings, Status, StorageError, Watcher
from indexer.archive import indexing
from tests.archive.faults import culprit, framedex, plant, wait_until
from tests.support.bulletin import SECONDS, assert_whole_bulletin, write_word
from tests.support.postgres import postgres_database, run_sql, server_url


class At(Watcher):
    """Does something once, when indexing reaches a time."""

    def __init__(self, time, action):
        self.time, self.action = time, action

    def on_position(self, position):
        if self.action and position.time >= self.time:
            action, self.action = self.action, None
            action()


def pause(index, video, at, **options):
    stop = threading.Event()
    outcome = index.add(video, watcher=At(at, stop.set), stop=stop, **options)
    assert outcome.status is Status.PAUSED
    return outcome


@pytest.fixture(autouse=True)
def checkpoint_every_second(monkeypatch):
    monkeypatch.setattr(indexing, "CHECKPOINT_SECONDS", 0)


@pytest.mark.parametrize("stops", [[1], [4], [5], [8], [SECONDS], [6, 6, 7, 8]], ids=str)
def test_a_pause_at_any_second_changes_no_row(index, video, stops):
    for at in stops:
        pause(index, video, at)
    assert index.video(video).state == "waiting"
    outcome = index.add(video)
    assert (outcome.status, outcome.resumed_from) == (Status.INDEXED, stops[-1])
    assert_whole_bulletin(index, video)


@pytest.mark.parametrize(
    ("action", "code", "checkpoint"),
    [("SIGINT", 130, 6), ("SIGTERM", 143, 6), ("SIGKILL", -signal.SIGKILL, 5), ("fill the disk", 3, 5)],
)
def test_index_resumes_after(index, db, video, action, code, checkpoint):
    plant(video, action, at=6)
    ended = framedex("index", video, "--db", db)
    assert ended.returncode == code
    if action == "fill the disk":
        assert "full" in ended.stderr
    assert len(ended.stderr.splitlines()) == (code == 3)
    assert index.add(video).resumed_from == checkpoint
    assert_whole_bulletin(index, video)


@pytest.mark.parametrize(
    ("action", "code", "checkpoint"),
    [("parent SIGTERM", 143, 6), ("parent SIGKILL", -signal.SIGKILL, 5), ("fill the disk", 3, 5)],
)
def test_ingest_resumes_and_leaves_no_worker_after(index, db, video, action, code, checkpoint):
    plant(video, action, at=6)
    ended = framedex("ingest", video.parent, "--db", db)
    assert ended.returncode == code
    assert len(ended.stderr.splitlines()) == (code == 3)
    wait_until(lambda: has_ended(culprit(video)))
    assert index.video(video).attempts == 0
    assert index.add(video).resumed_from == checkpoint
    assert_whole_bulletin(index, video)


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_keyboard_interrupt_in_a_program_gives_the_claim_back(index, video):
    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        index.add(video, watcher=At(6, interrupt))
    assert index.video(video).holder is None
    assert index.add(video).resumed_from == 5
    assert_whole_bulletin(index, video)


def test_the_same_process_resumes_after_losing_the_database(video):
    with postgres_database() as url, Index(url) as index:
        name = make_url(url).database

        def cut_off():
            run_sql(server_url(), f"ALTER DATABASE {name} ALLOW_CONNECTIONS false")
            sessions = f"pg_stat_activity WHERE datname = '{name}'"
            run_sql(server_url(), f"SELECT pg_terminate_backend(pid, 60000) FROM {sessions}")

        with pytest.raises(StorageError, match="connect"):
            index.add(video, watcher=At(6, cut_off))
        run_sql(server_url(), f"ALTER DATABASE {name} ALLOW_CONNECTIONS true")
        assert index.video(video).holder is not None
        assert index.add(video).resumed_from == 5
        assert_whole_bulletin(index, video)


def test_other_runs_leave_a_claimed_file_alone_and_search_sees_what_is_on_screen(index, db, video):
    seen = {}

    def intrude():
        with Index(db) as other:
            seen["add"] = other.add(video).status
            seen["ingest"] = [outcome.status for outcome in other.ingest(video.parent).outcomes]
            seen["search"] = [(hit.start, hit.is_provisional) for hit in other.search("news")]

    index.add(video, watcher=At(6, intrude))
    assert seen == {"add": Status.BUSY, "ingest": [Status.BUSY], "search": [(0, True)]}
    assert_whole_bulletin(index, video)


def test_old_rows_stay_searchable_until_the_new_ones_are_whole(index, archive, video):
    content = video.read_bytes()
    index.add(write_word(video, "Older"))
    video.write_bytes(content)
    pause(index, video, 6)
    assert [hit.text for hit in index.sightings()] == ["Older"]
    assert index.add(video).resumed_from == 6
    assert_whole_bulletin(index, video)


@pytest.mark.parametrize("options", [{"force": True}, {"settings": Settings(binarizer="valley")}], ids=str)
def test_a_checkpoint_is_not_used_for_another_job(index, video, options):
    pause(index, video, 5)
    assert index.add(video, **options).resumed_from is None
    assert index.video(video).sightings == len(list(index.sightings())) > 0


def test_a_half_indexed_file_resumes_under_its_new_name(index, video):
    pause(index, video, 5)
    moved = video.rename(video.with_name("renamed.mp4"))
    [outcome] = index.ingest(moved.parent).outcomes
    assert (outcome.status, outcome.resumed_from) == (Status.INDEXED, 5)
    assert_whole_bulletin(index, moved)
    assert len(index.videos()) == 1


@pytest.mark.usefixtures("faulty_workers")
def test_the_time_budget_pauses_one_file_begins_no_other_and_is_no_failure(index, video, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0)
    monkeypatch.setattr("indexer.archive.run.time", clock)
    plant(video, "dawdle", at=6)
    later = write_word(video.with_name("later.mp4"), "Later")
    morning = At(6, lambda: setattr(clock, "monotonic", lambda: 3601))
    report = index.ingest(video.parent, policy=Policy(jobs=1, stop_after=3600), watcher=morning)
    assert [outcome.status for outcome in report.outcomes] == [Status.PAUSED, Status.PENDING]
    assert report.succeeded
    assert [(index.video(each).state, index.video(each).position) for each in (video, later)] == [
        ("waiting", 6),
        ("waiting", 0),
    ]

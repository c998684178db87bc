"""A real Dask scheduler and two worker processes on loopback."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

from indexer import Index, Policy, Status, UsageError
from tests.archive.faults import FAULTY, plant, wait_until
from tests.support.bulletin import assert_whole_bulletin, write_bulletin
from tests.support.postgres import postgres_database

distributed = pytest.importorskip("distributed")

# Dask finds its own address by asking for a route to the internet.
LAUNCHER = f"""
import sys, distributed.utils
distributed.utils._get_ip = lambda *_, **__: "127.0.0.1"
sys.path.insert(0, {FAULTY!r})
from distributed.cli import dask_scheduler, dask_worker
{{"scheduler": dask_scheduler, "worker": dask_worker}}[sys.argv.pop(1)].main()
"""
ON_LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture(autouse=True)
def client_asks_for_no_route(monkeypatch):
    hosts = []
    monkeypatch.setattr(
        distributed.utils, "_get_ip", lambda host, *_, **__: hosts.append(host) or "127.0.0.1"
    )
    yield
    assert set(hosts) <= {"127.0.0.1"}


@pytest.fixture
def url():
    with postgres_database() as url:
        yield url


@pytest.fixture
def cluster(url, tmp_path):
    """The scheduler's address, and the processes of its workers."""
    announcement = tmp_path / "scheduler.json"
    with ExitStack() as stack:

        def start(role, *options):
            command = [sys.executable, "-c", LAUNCHER, role, *ON_LOOPBACK, "--scheduler-file", announcement]
            process = stack.enter_context(subprocess.Popen([*command, *options]))
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        options = "--no-nanny", "--nthreads", "1", "--local-directory", tmp_path
        workers = [start("worker", *options) for _ in range(2)]
        wait_until(lambda: announcement.exists() and announcement.read_text().rstrip().endswith("}"))
        yield json.loads(announcement.read_text())["address"], workers


def test_a_worker_killed_in_mid_file_loses_nothing(url, cluster, archive):
    address, workers = cluster
    videos = [write_bulletin(archive / f"{name}.mp4") for name in "abc"]
    plant(videos[0], "parent SIGKILL", at=6)
    (archive / "notes.mp4").write_text("not a video")
    with Index(url) as index:
        report = index.ingest(archive, policy=Policy(scheduler=address, settle=0))
        assert report.errors == ()
        assert sorted((each.video, each.status, each.resumed_from) for each in report.outcomes) == [
            (str(videos[0]), Status.INDEXED, 5),
            (str(videos[1]), Status.INDEXED, None),
            (str(videos[2]), Status.INDEXED, None),
            (str(archive / "notes.mp4"), Status.FAILED, None),
        ]
        for video in videos:
            assert_whole_bulletin(index, video)
    assert sum(worker.poll() is None for worker in workers) == 1


def test_an_absent_scheduler_is_one_error(index, video, monkeypatch):
    monkeypatch.setattr("indexer.archive.cluster._SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        report = index.ingest(video.parent, policy=Policy(scheduler=address))
    assert report.errors == (f"cannot reach the scheduler at {address}: is it running?",)
    assert [outcome.status for outcome in report.outcomes] == [Status.PENDING]


def test_other_machines_are_not_given_a_sqlite_file(index, archive):
    """The archive is empty, so nothing would be sent even without the refusal."""
    with pytest.raises(UsageError, match="PostgreSQL"):
        index.ingest(archive, policy=Policy(scheduler="tcp://scheduler.invalid:8786"))

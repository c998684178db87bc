"""A failing disk or a lack of memory is no damage: the file fails, keeps its rows, and is tried again."""

import errno
import os
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing

import numpy as np
import psycopg
import pytest

from indexer import Index, MachineError, Policy, Status
from indexer.archive.claims import MOST_ATTEMPTS
from indexer.decoding.video import open_video
from storage.database import waiting
from tests.archive.faults import plant
from tests.archive.test_interruptions import At
from tests.decoding.forms import encoded
from tests.support.bulletin import assert_whole_bulletin
from tests.support.postgres import postgres_database
from tests.support.videos import write_video

DECODE_WITH_LITTLE_MEMORY = """
import resource, sys, psutil
from indexer import MachineError
from indexer.decoding.video import open_video

for megabytes in 10, 30, 50, 70, 90, 2000:
    limit = psutil.Process().memory_info().vms + (megabytes << 20)
    resource.setrlimit(resource.RLIMIT_AS, (limit, resource.RLIM_INFINITY))
    try:
        with open_video(sys.argv[1], threads=1) as video:
            print(len(list(video.frames())), video.warnings)
    except MachineError as error:
        print(error)
"""


@pytest.fixture
def fail_reading(monkeypatch):
    """Makes one read of the file fail: the first that reaches that share of it."""

    def fail_reading(path, share, number=errno.EIO):
        read, faults = os.read, [OSError(number, os.strerror(number))]

        def failing(descriptor, size):
            if faults and os.path.samestat(os.fstat(descriptor), path.stat()):
                start = os.lseek(descriptor, 0, os.SEEK_CUR)
                if start <= share * path.stat().st_size < start + size:
                    raise faults.pop()
            return read(descriptor, size)

        monkeypatch.setattr(os, "read", failing)

    return fail_reading


@pytest.mark.parametrize("share", [0, 0.5, 0.999])
@pytest.mark.parametrize(
    ("container", "number"), [("mp4", errno.EIO), ("matroska", errno.EACCES), ("mpegts", errno.EIO)]
)
def test_a_read_error_anywhere_is_the_machines(tmp_path, fail_reading, container, number, share):
    noise = np.random.default_rng(0).integers(0, 256, (80, 64, 96, 3), np.uint8)
    (path := tmp_path / "video").write_bytes(encoded(noise, container))
    fail_reading(path, share, number)
    with pytest.raises(MachineError, match=os.strerror(number)), open_video(path) as video:
        list(video.frames())


def test_a_lack_of_memory_in_the_decoder_is_no_damage(tmp_path):
    path = write_video(tmp_path / "4k.mp4", [np.zeros((2160, 3840, 3), np.uint8)] * 8)
    ended = subprocess.run(
        [sys.executable, "-c", DECODE_WITH_LITTLE_MEMORY, path], capture_output=True, text=True
    )
    assert set(ended.stdout.splitlines()) == {f"{path}: there is not enough memory", "8 []"}


@pytest.mark.usefixtures("faulty_workers")
def test_a_file_keeps_its_rows_and_is_never_given_up_for_lack_of_memory(index, archive, video):
    index.add(video)
    for _ in range(MOST_ATTEMPTS):
        with pytest.raises(MachineError, match="not enough memory"):
            index.add(video, force=True, watcher=At(1, lambda: bytearray(1 << 60)))
    plant(video, "run out of memory", at=3)
    [outcome] = index.ingest(archive).outcomes
    assert (outcome.status, outcome.reason) == (Status.FAILED, "there is not enough memory")
    assert len(list(index.sightings())) == 4
    assert index.ingest(archive, policy=Policy(dry_run=True)).outcomes[0].reason == "failed before"
    index.add(video)
    assert_whole_bulletin(index, video)


def test_sigterm_ends_a_wait_for_sqlites_lock(index, db, video):
    index.add(video)
    program = (
        "import sys; from indexer.cli import main; from storage.database import database, waiting;"
        "waiting._GRACE_SECONDS = 0.5; execute = database.execute_when_unlocked;"
        "database.execute_when_unlocked = lambda *given: (print(flush=True), execute(*given));"
        "sys.exit(main())"
    )
    with closing(sqlite3.connect(db)) as other:
        other.execute("BEGIN IMMEDIATE")
        command = [sys.executable, "-c", program, "index", video, "--force", "--db", db]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            process.stdout.readline()
            process.terminate()
            assert process.wait(waiting.LOCK_WAIT_SECONDS / 2) == 128 + signal.SIGTERM
    assert_whole_bulletin(index, video)


def test_a_stop_ends_a_wait_for_postgresqls_lock(video, monkeypatch):
    monkeypatch.setattr(waiting, "_GRACE_SECONDS", 0.5)
    with postgres_database() as url, Index(url) as index:
        index.add(video)
        with psycopg.connect(url) as other:
            other.execute("SELECT * FROM videos FOR UPDATE")
            (stop := threading.Event()).set()
            assert index.add(video, force=True, stop=stop).status is Status.PAUSED
        assert_whole_bulletin(index, video)

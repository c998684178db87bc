"""Readers of a SQLite file who can write nothing beside it, for want of the right or the room."""

import os
import subprocess
import sys

import pytest

from storage import store as store_module
from storage.search.request import Search
from storage.store import Store
from tests.support.sightings import add_video

pytestmark = pytest.mark.parametrize("db", ["sqlite"], indirect=True)
LINES = [f"kept line {number}" for number in range(1200)]


@pytest.fixture
def reader(db, monkeypatch):
    with Store(db) as owner:
        add_video(owner, "/a.mp4", ["passing text"] * 300)
        add_video(owner, "/b.mp4", LINES)
    with monkeypatch.context() as patch:
        patch.setattr(os, "access", lambda *_: False)
        store = Store(db)
    with store:
        yield store


def rewrite(db):
    """As the owner, who on leaving moves the log into the file. Every page gets another place."""
    with Store(db) as owner:
        owner.remove("/a.mp4")
        with owner._database.connected() as connection:
            connection.exec_driver_sql("VACUUM")


def test_the_owner_writes_during_a_search(db, reader, monkeypatch):
    page_of, writes = store_module.page_of, [rewrite]

    def interrupted(connection, search):
        page_of(connection, Search("passing", limit=1))
        if writes:
            writes.pop()(db)
        return page_of(connection, search)

    monkeypatch.setattr(store_module, "page_of", interrupted)
    assert [hit.text for hit in reader.search(Search("kept", order="time", limit=None))] == LINES


@pytest.mark.parametrize("limit", [None, 1000])
def test_the_owner_writes_during_an_export(db, reader, limit):
    hits = reader.stream(Search(video="b.mp4", order="time", limit=limit))
    first = next(hits)
    rewrite(db)
    assert [hit.text for hit in (first, *hits)] == LINES[:limit]


@pytest.mark.parametrize("has_log", [False, True])
def test_a_full_disk_does_not_stop_a_search(db, has_log):
    """No file may grow. A writer that died of it has left its last rows in the log."""
    write = (
        "import os, sys; from storage.store import Store; from tests.support.sightings import add_video;"
        "store = Store(sys.argv[1]); add_video(store, '/a.mp4', ['kept']);"
    )
    search = (
        "import resource, sys; from indexer import Index; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0));"
        "print([hit.text for hit in Index(sys.argv[1]).search('kept')])"
    )
    subprocess.run([sys.executable, "-c", write + ("os._exit(0)" if has_log else "store.close()"), db])
    ended = subprocess.run([sys.executable, "-B", "-c", search, db], capture_output=True, text=True)
    assert (ended.stdout, ended.stderr) == ("['kept']\n", "")

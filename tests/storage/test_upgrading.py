"""An index of an older format opens whole, whatever happens to its upgrade."""

import os
import signal
import subprocess
import sys
import uuid

import pytest
from sqlalchemy import make_url

from storage.schema import REVISION, sightings
from storage.search.request import Search
from storage.store import Store
from tests.storage.test_opening import engine_of, execute, restore
from tests.support.postgres import run_sql
from tests.support.sightings import add_video

KILLED_MIDWAY = """
import os, signal, sys
from sqlalchemy import Engine, event
from storage.store import Store

@event.listens_for(Engine, "after_cursor_execute")
def die(connection, cursor, statement, *_):
    if "'file_time'" in statement:
        os.kill(os.getpid(), signal.SIGKILL)

Store(sys.argv[1])
"""


@pytest.fixture
def first_format(blank):
    """As an undated broadcast whose first picture comes 0.8 s late."""
    restore(blank)
    execute(blank, "UPDATE generations SET recorded_at = NULL, container = 'ts'")
    execute(blank, "UPDATE sightings SET start_time = start_time + 0.8")
    return blank


def ask(db, query):
    with engine_of(db).connect() as connection:
        return connection.exec_driver_sql(query).all()


def contents(db):
    """In the columns of the first format."""
    stored = ask(db, "SELECT * FROM sightings ORDER BY id")
    rows = [
        {name: value for name, value in row._mapping.items() if not sightings.c[name].info} for row in stored
    ]
    return [
        rows,
        *(ask(db, f"SELECT * FROM {table} ORDER BY 1") for table in ("chips", "words")),
    ]


def test_an_upgrade_that_is_killed_is_done_again_from_the_start(first_format):
    before = contents(first_format)
    assert subprocess.run([sys.executable, "-c", KILLED_MIDWAY, first_format]).returncode == -signal.SIGKILL
    assert ask(first_format, "SELECT * FROM alembic_version") == [("framedex_0001",)]
    with Store(first_format) as store:
        [video] = store.videos()
        assert len(store.search(Search())) == video.sightings == 4
        assert [hit.text for hit in store.search(Search("opens cafe"))] == ["Café Zürich opens at 9"]
    assert (video.engine, video.date_source, video.date.timestamp()) == (1, "file_time", 1709510400 - 60)
    assert video.metadata.first_time == pytest.approx(0.8)
    assert ask(first_format, "SELECT * FROM alembic_version") == [(REVISION,)]
    assert contents(first_format) == before


@pytest.mark.parametrize("number", ["0002", "0003", "0004"])
def test_an_index_of_a_later_format_opens_whole(blank, number):
    restore(blank, number)
    before = contents(blank)
    with Store(blank) as store:
        assert contents(blank)[:2] == before[:2]
        expected = [
            (Search("opens cafe"), "Café Zürich opens at 9"),
            (Search("两个", with_text="київ"), "买两个"),
            (Search(jersey="07", colour="red"), "07"),
        ]
        if number > "0002":
            expected += [
                (Search("мій", track="CC1"), "мій дім"),
                (Search("дім тут", track="uk"), "мій дім тут"),
            ]
        for search, text in expected:
            assert [hit.text for hit in store.search(search)] == [text]
        add_video(store, "/new.mp4", ["Café Bern"])
        assert store.remove("/archive/match.ts")
        assert [hit.text for hit in store.search(Search("cafe"))] == ["Café Bern"]


@pytest.fixture
def read_only(first_format, monkeypatch):
    if "://" not in first_format:
        monkeypatch.setattr(os, "access", lambda *_: False)
        yield first_format
        return
    role = f"reader_{uuid.uuid4().hex}"
    run_sql(first_format, f"CREATE ROLE {role}; GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}")
    yield make_url(first_format).update_query_dict({"options": f"-crole={role}"}).render_as_string(False)
    run_sql(first_format, f"DROP OWNED BY {role}; DROP ROLE {role}")


def test_a_reader_who_may_not_upgrade_searches_the_index_as_it_is(first_format, read_only):
    with Store(read_only) as store:
        [hit] = store.search(Search("cafe zurich", since="2024-01-01"))
        assert (hit.video.engine, [video.sightings for video in store.videos()]) == (1, [4])
        for order in "relevance", "time":
            [hit] = store.search(Search("opens cafe", order=order))
            assert hit.text == "Café Zürich opens at 9"
    assert ask(first_format, "SELECT * FROM alembic_version") == [("framedex_0001",)]

"""Creating an index, and refusing a database that is not one."""

import os
import socket
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import NullPool, create_engine, event, inspect

from storage.database.location import Location
from storage.database.upgrade import migrations_folder
from storage.errors import MissingIndexError, StorageError, UnavailableError
from storage.schema import REVISION, tables
from storage.search.request import Search
from storage.store import Store
from tests.support.postgres import run_sql
from tests.support.sightings import FILE, METADATA, add_video, sighting

on_sqlite = pytest.mark.parametrize("db", ["sqlite"], indirect=True)
on_postgres = pytest.mark.parametrize("db", ["postgres"], indirect=True)


def engine_of(db):
    target = Location.of(db).target
    return create_engine(f"sqlite:///{target}" if isinstance(target, Path) else target, poolclass=NullPool)


def execute(db, script):
    if "://" in db:
        run_sql(db, script)
    else:
        with closing(sqlite3.connect(db)) as connection:
            connection.executescript(script)


def restore(db, number="0001"):
    """The dumps are frozen: a later release migrates them, and never rewrites them."""
    dump = Path(__file__).with_name("formats") / f"{number}.{'postgres' if '://' in db else 'sqlite'}.sql"
    execute(db, dump.read_text(encoding="utf-8"))


def refusal(db, create=True):
    with pytest.raises(StorageError) as caught:
        Store(db, create=create)
    assert "\n" not in str(caught.value)
    return str(caught.value)


def test_the_migrations_make_the_tables_that_the_code_uses(db):
    def is_plain(name, kind, parents):
        return not (name or "").startswith(("token_index", "screen_index"))

    with engine_of(db).connect() as connection:
        context = MigrationContext.configure(connection, opts={"include_name": is_plain})
        assert compare_metadata(context, tables) == []
    assert ScriptDirectory(str(migrations_folder())).get_heads() == [REVISION]


def test_an_index_of_the_first_format_opens_and_works(blank):
    restore(blank)
    with Store(blank) as store:
        for search, text in [
            (Search("cafe zurich"), "Café Zürich"),
            (Search("zurch", fuzzy=True), "Café Zürich"),
            (Search("c*"), "Café Zürich"),
            (Search('"zurich opens"'), "Café Zürich opens at 9"),
            (Search("两个"), "买两个"),
            (Search(jersey="07", colour="red"), "07"),
        ]:
            assert [hit.text for hit in store.search(search)] == [text]
        [hit] = store.search(Search(kind="jersey"))
        assert (hit.video.path, hit.video.metadata.timecode) == ("/archive/match.ts", "10:00:00;00")
        assert (hit.box_at(6), store.chips(hit.id)) == ((50, 0, 40, 40), (b"jpeg", b"png"))
        add_video(store, "/new.mp4", ["Café Bern"])
        assert store.remove("/archive/match.ts")
        assert [hit.text for hit in store.search(Search("cafe"))] == ["Café Bern"]


def test_two_processes_create_one_index_at_once(blank):
    program = (
        "import sys, alembic.command, psycopg, storage.store; print(flush=True); input();"
        "storage.store.Store(sys.argv[1], create=True).enlist([sys.argv[2]])"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    racers = [subprocess.Popen([sys.executable, "-c", program, blank, name], **pipes) for name in "ab"]
    for racer in racers:
        racer.stdout.readline()
    for racer in racers:
        racer.stdin.write(b"\n")
        racer.stdin.flush()
    assert [(racer.communicate(), racer.returncode)[1] for racer in racers] == [0, 0]
    with Store(blank) as store:
        assert [video.path for video in store.videos()] == ["a", "b"]


def test_threads_create_indexes_at_once(tmp_path):
    def create(name):
        with Store(tmp_path / name, create=True) as store:
            return store.videos()

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(create, "abcd")) == [[]] * 4


def test_reading_creates_nothing(blank):
    with pytest.raises(MissingIndexError, match="framedex index"):
        Store(blank)
    assert not (inspect(engine_of(blank)).get_table_names() if "://" in blank else Path(blank).exists())


def test_another_programs_database_is_left_alone(blank):
    execute(blank, "CREATE TABLE videos (title TEXT)")
    assert "not a framedex index" in refusal(blank)
    execute(
        blank, "CREATE TABLE alembic_version (version_num TEXT); INSERT INTO alembic_version VALUES ('ab12')"
    )
    assert "not a framedex index" in refusal(blank)
    assert sorted(inspect(engine_of(blank)).get_table_names()) == ["alembic_version", "videos"]


@pytest.mark.parametrize("revision", ["framedex_0999", "ab12"])
def test_a_newer_release_is_named(db, revision):
    execute(db, f"UPDATE alembic_version SET version_num = '{revision}'")
    try:
        assert "newer release" in refusal(db)
    finally:
        execute(db, f"UPDATE alembic_version SET version_num = '{REVISION}'")


@on_sqlite
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [(lambda _: b"dear diary\n" * 99, "not a framedex index"), (lambda whole: whole[:20_000], "damaged")],
)
def test_a_spoilt_file_is_named_and_untouched(db, spoil, cause):
    spoilt = spoil(Path(db).read_bytes())
    Path(db).write_bytes(spoilt)
    assert cause in refusal(db)
    assert Path(db).read_bytes() == spoilt


def test_places_where_no_index_can_be(tmp_path):
    assert "a folder" in refusal(tmp_path)
    assert "folder does not exist" in refusal(tmp_path / "gone" / "framedex.db")
    assert "mysql databases are not supported" in refusal("mysql://localhost/news")
    assert "memory" in refusal("sqlite://")


def test_the_place_comes_from_the_argument_then_the_environment(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FRAMEDEX_DB", raising=False)
    assert Location.of(None).target == tmp_path / "framedex.db"
    monkeypatch.setenv("FRAMEDEX_DB", "sqlite:///other.db")
    assert Location.of(None).target == tmp_path / "other.db"
    odd = os.fsdecode(b"50% #1? caf\xe9.db")
    Store(odd, create=True).close()
    assert [file.name for file in tmp_path.iterdir()] == [odd]


@on_sqlite
def test_a_read_only_index_can_be_searched(db):
    with Store(db) as store:
        add_video(store, "/a.mp4", ["kept"])
    folder = Path(db).parent
    Path(db).chmod(0o444)
    folder.chmod(0o555)
    with pytest.MonkeyPatch.context() as patch:
        if os.geteuid() == 0:
            # Permissions do not bind root.
            patch.setattr(os, "access", lambda path, mode: bool(Path(path).stat().st_mode & 0o200))
        assert "not writable" in refusal(db)
        with Store(db) as store:
            assert [hit.text for hit in store.search(Search("kept"))] == ["kept"]
            assert list(folder.iterdir()) == [Path(db)]
            with pytest.raises(StorageError, match="not writable"):
                store.remove("/a.mp4")
    folder.chmod(0o755)


@pytest.mark.parametrize(
    "address",
    [
        "postgresql://me:hunter2@127.0.0.1:{port}/news",
        "postgres://me:hunter2@hunter2/#@127.0.0.1:{port}/news",
        "postgresql://127.0.0.1:{port}/news?user=me&password=x@hunter2",
        "postgresql://me:hunter2@127.0.0.1:port/news",
        "postgresql:/me:hunter2@127.0.0.1:{port}/news",
        "mysql://me:hunter2@127.0.0.1:{port}/news",
        "host=127.0.0.1 port={port} password=hunter2",
    ],
)
def test_a_password_is_never_shown(address):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        assert "hunter2" not in refusal(address.format(port=deaf.getsockname()[1]))


@on_sqlite
def test_a_full_disk_loses_only_the_batch(store):
    claim = store.claim("/a.mp4", "me")
    claim.begin(FILE, {}, METADATA)
    claim.save([sighting("kept")], position=1)
    with store._database.connected() as connection:
        connection.exec_driver_sql("PRAGMA max_page_count = 1").all()
    with pytest.raises(UnavailableError, match="the disk is full"):
        claim.save([sighting("lost", chip=bytes(100_000))], position=2)
    assert [hit.text for hit in store.search(Search())] == ["kept"]


@on_postgres
def test_a_lost_connection_is_named_and_the_next_call_reconnects(store, db):
    def cut(*_):
        others = "datname = current_database() AND application_name = 'framedex'"
        run_sql(db, f"SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE {others}")

    claim = store.claim("/a.mp4", "me")
    claim.begin(FILE, {}, METADATA)
    event.listen(store._database._engine, "commit", cut, once=True)
    with pytest.raises(UnavailableError, match="the connection was lost"):
        claim.save([sighting("once")], position=1)
    claim.save([sighting("once")], position=1)
    assert len(store.search(Search("once"))) == 1

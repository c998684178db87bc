"""Bringing an index to the current format, and refusing a database that is something else."""

import threading
from pathlib import Path

from sqlalchemy import Connection, inspect

from storage.database.database import Database, is_sqlite
from storage.database.waiting import execute_when_unlocked
from storage.errors import StorageError
from storage.schema import REVISION, tables

_REVISION_PREFIX = "framedex_"
_UPGRADE_LOCK = int.from_bytes(b"framedex")
# Alembic keeps the running migration in its modules' globals.
_ONE_MIGRATION_AT_A_TIME = threading.Lock()
# What the migrations make in SQLite besides the tables of `storage.schema`. A test compares the two.
_BESIDE_THE_SCHEMA = (
    *(
        f"CREATE VIRTUAL TABLE {index} USING fts5(tokens, content={rows}, content_rowid=id,"
        " detail=none, columnsize=0, tokenize=\"ascii tokenchars '_'\")"
        for index, rows in (("token_index", "sighting_tokens"), ("screen_index", "screens"))
    ),
    "CREATE TABLE alembic_version (version_num VARCHAR(32) NOT NULL,"
    " CONSTRAINT alembic_version_pkc PRIMARY KEY (version_num))",
    f"INSERT INTO alembic_version VALUES ('{REVISION}')",
)


def make_current(database: Database, create: bool) -> None:
    """A reader that cannot upgrade the index, for want of the right or the room, reads it as it is."""
    revision = database.read(lambda connection: _revision(connection, database.name))
    if revision == REVISION:
        return
    if revision is None and not create:
        raise database.missing()
    try:
        if database.may_be_written:
            _upgrade(database)
            return
    except StorageError:
        if create:
            raise
    database.older_format = revision


def _upgrade(database: Database) -> None:
    with database.connected() as connection:
        if is_sqlite(connection):
            # A write-ahead log lets searches run beside a writer.
            execute_when_unlocked(connection.connection.driver_connection, "PRAGMA journal_mode = WAL")
    with database.writing() as connection:
        if not is_sqlite(connection):
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_UPGRADE_LOCK})")
        # Another process may have done it while this one waited for the lock.
        revision = _revision(connection, database.name)
        if revision is None and is_sqlite(connection):
            _create_file(connection)
        elif revision != REVISION:
            migrate(connection)


def _create_file(connection: Connection) -> None:
    """Importing Alembic and running every migration would take a fifth of a second."""
    tables.create_all(connection, checkfirst=False)
    for statement in _BESIDE_THE_SCHEMA:
        connection.exec_driver_sql(statement)


def _revision(connection: Connection, name: str) -> str | None:
    """None for an empty database."""
    names = set(inspect(connection).get_table_names())
    if not names:
        return None
    revision = ""
    if "alembic_version" in names:
        revision = str(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar() or "")
    if revision.startswith(_REVISION_PREFIX) and revision <= REVISION:
        return revision
    if revision.startswith(_REVISION_PREFIX) or (revision and "sighting_tokens" in names):
        raise StorageError(
            f"{name}: made by a newer release of framedex (format {revision}); upgrade framedex"
        )
    raise StorageError(f"{name}: not a framedex index (it holds another program's tables)")


def migrations_folder() -> Path:
    """Inside this package in a wheel, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return package / "migrations" if (package / "migrations").is_dir() else package.parent / "migrations"


def migrate(connection: Connection) -> None:
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(migrations_folder()).replace("%", "%%"))
    with _ONE_MIGRATION_AT_A_TIME:
        command.upgrade(config, "head")

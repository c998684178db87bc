"""A new SQLite index is made without Alembic, and must be what the migrations would have made."""

import re
import sqlite3
from contextlib import closing

from sqlalchemy import NullPool, create_engine

from storage.database.upgrade import migrate
from storage.store import Store


def statements(file):
    """Each as a sorted list of its parts, since a migration adds its columns at the end of a table."""
    with closing(sqlite3.connect(file)) as connection:
        dump = [each for each in connection.iterdump() if "sqlite_sequence" not in each]
    return sorted(parts(each) if each.startswith("CREATE TABLE") else [each] for each in dump)


def parts(table):
    name, _, body = table.partition("(")
    body, _, options = body.rpartition(")")
    return [name, options.strip(), *sorted(part.strip() for part in re.split(r",(?![^(]*\))", body))]


def test_a_new_file_equals_a_migrated_one(tmp_path):
    Store(tmp_path / "new.db", create=True).close()
    with create_engine(f"sqlite:///{tmp_path / 'migrated.db'}", poolclass=NullPool).begin() as connection:
        migrate(connection)
    assert statements(tmp_path / "new.db") == statements(tmp_path / "migrated.db")

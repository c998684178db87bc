"""Filling a PostgreSQL index from a SQLite one, many times faster than the product's writer would."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

import psycopg
from sqlalchemy import Table

from storage.schema import SERIAL_BITS, generations, tables, videos, words

Server = psycopg.Connection[tuple[Any, ...]]

_CONSTRAINTS = """
SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
    format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
    || CASE contype WHEN 'f' THEN ' NOT VALID' ELSE '' END
FROM pg_constraint WHERE connamespace = current_schema::regnamespace AND contype IN ('f', 'p')
ORDER BY contype
"""
_INDEXES = (
    "SELECT format('DROP INDEX %I', indexname), indexdef FROM pg_indexes WHERE schemaname = current_schema"
)


def load(source: Path, url: str, rounds: int, seconds_per_round: float) -> None:
    """Into an empty index. Each round after the first repeats the videos, under later ids and dates."""
    with (
        closing(sqlite3.connect(f"{source.resolve().as_uri()}?mode=ro", uri=True)) as file,
        psycopg.connect(url) as server,
    ):
        rebuilding = [*_dropped(server, _CONSTRAINTS), *_dropped(server, _INDEXES)]
        # A table that was emptied in the same transaction can be written frozen, and without the log.
        server.execute(f"TRUNCATE {', '.join(tables.tables)}")
        [[step]] = file.execute("SELECT max(id) FROM generations")
        for table in tables.sorted_tables:
            _copy(file, server, table)
            for number in range(1, rounds) if table is not words else ():
                _repeat(server, table, step, number, seconds_per_round)
        for statement in reversed(rebuilding):
            server.execute(statement)
        for table in videos, generations:
            server.execute(f"SELECT setval(pg_get_serial_sequence('{table}', 'id'), max(id)) FROM {table}")
        server.commit()
        server.autocommit = True
        server.execute("VACUUM ANALYZE")


def _dropped(server: Server, listing: str) -> list[str]:
    """Returns the statements that make them again."""
    statements = server.execute(listing).fetchall()
    for drop, _ in statements:
        server.execute(drop)
    return [create for _, create in statements]


def _copy(file: sqlite3.Connection, server: Server, table: Table) -> None:
    columns = ", ".join(table.c.keys())
    with server.cursor().copy(f"COPY {table} ({columns}) FROM STDIN (FREEZE)") as copy:
        for row in file.execute(f"SELECT {columns} FROM {table}"):
            copy.write_row(row)


def _repeat(server: Server, table: Table, step: int, number: int, seconds_per_round: float) -> None:
    """The first round has the videos and generations up to `step`."""
    bits = 0 if table in (videos, generations) else SERIAL_BITS
    shift, later = step * number, seconds_per_round * number
    changed = {
        "id": f"id + {shift << bits}",
        "video_id": f"video_id + {shift}",
        "generation_id": f"generation_id + {shift}",
        "date": f"date + {later}",
        "recorded_at": f"recorded_at + {later}",
        "lines_below": f"""CASE WHEN lines_below IS NOT NULL THEN (
            SELECT json_agg(value::bigint + {shift << bits}) FROM json_array_elements_text(lines_below)
        ) END""",
    }
    if table is videos:
        path = f"'/round{number}'::bytea || path"
        changed |= {"path": path, "path_hash": f"sha256({path})"}
    names = table.c.keys()
    values = ", ".join(changed.get(name, name) for name in names)
    first_round = f"{table} WHERE id < {(step + 1) << bits}"
    server.execute(f"INSERT INTO {table} ({', '.join(names)}) SELECT {values} FROM {first_round}")

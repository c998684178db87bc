"""A fresh PostgreSQL database for one test, on the server that FRAMEDEX_TEST_POSTGRES names."""

import os
import uuid
from contextlib import contextmanager

import pytest
from sqlalchemy import NullPool, create_engine, make_url


def server_url():
    """Skips the test where there is no server, or fails it where one is required."""
    if url := os.environ.get("FRAMEDEX_TEST_POSTGRES"):
        return make_url(url).set(drivername="postgresql")
    reason = "needs PostgreSQL: set FRAMEDEX_TEST_POSTGRES to a URL such as postgresql://postgres@localhost"
    if os.environ.get("FRAMEDEX_REQUIRE_POSTGRES") == "1":
        pytest.fail(reason)
    pytest.skip(reason)


def run_sql(url, statement):
    """Runs one statement outside any transaction, and returns its rows."""
    url = make_url(url).set(drivername="postgresql+psycopg")
    with create_engine(url, isolation_level="AUTOCOMMIT", poolclass=NullPool).connect() as connection:
        result = connection.exec_driver_sql(statement)
        return result.all() if result.returns_rows else []


@contextmanager
def postgres_database():
    """The URL of an empty database, which is dropped afterwards."""
    server, name = server_url(), f"framedex_test_{uuid.uuid4().hex}"
    run_sql(server, f"CREATE DATABASE {name}")
    try:
        yield server.set(database=name).render_as_string(hide_password=False)
    finally:
        run_sql(server, f"DROP DATABASE {name} WITH (FORCE)")


def admit(url, is_open):
    """Closing the database ends its sessions and refuses new ones, as a restart does."""
    name = make_url(url).database
    run_sql(server_url(), f"ALTER DATABASE {name} ALLOW_CONNECTIONS {is_open}")
    if not is_open:
        sessions = f"pg_stat_activity WHERE datname = '{name}'"
        run_sql(server_url(), f"SELECT pg_terminate_backend(pid, 60000) FROM {sessions}")

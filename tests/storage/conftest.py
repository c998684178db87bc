import shutil

import pytest
from sqlalchemy import make_url

from storage.store import Store
from tests.support.postgres import postgres_database, run_sql

DATABASES = ["sqlite", "postgres"]


@pytest.fixture(scope="session")
def empty_file(tmp_path_factory):
    file = tmp_path_factory.mktemp("empty") / "framedex.db"
    Store(file, create=True).close()
    return file


@pytest.fixture(scope="session")
def reused_server_index():
    with postgres_database() as url:
        Store(url, create=True).close()
        yield url


@pytest.fixture(params=DATABASES)
def db(request, tmp_path):
    """An empty index. Copying or emptying one is much quicker than making one."""
    if request.param == "sqlite":
        return str(shutil.copy(request.getfixturevalue("empty_file"), tmp_path))
    url = request.getfixturevalue("reused_server_index")
    tables = ("words", "screens", "sighting_tokens", "chips", "sightings", "generations", "videos")
    run_sql(make_url(url), "; ".join(f"DELETE FROM {table}" for table in tables))
    return url


@pytest.fixture
def store(db):
    with Store(db) as store:
        yield store


@pytest.fixture(params=DATABASES)
def blank(request, tmp_path):
    """A place where there is no index yet."""
    if request.param == "sqlite":
        yield str(tmp_path / "framedex.db")
    else:
        with postgres_database() as url:
            yield url

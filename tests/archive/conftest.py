import tempfile
from pathlib import Path

import pytest

from indexer import Index
from tests.archive.faults import FAULTY
from tests.support.bulletin import write_bulletin


@pytest.fixture
def db(tmp_path):
    return tmp_path / "index.db"


@pytest.fixture
def index(db):
    with Index(db) as opened:
        yield opened


@pytest.fixture
def archive(tmp_path):
    folder = tmp_path / "archive"
    folder.mkdir()
    return folder


@pytest.fixture
def other_disk(tmp_path):
    """A folder on another file system, which also takes any time for a file."""
    memory = Path("/dev/shm")
    if not memory.is_dir() or memory.stat().st_dev == tmp_path.stat().st_dev:
        pytest.skip("needs /dev/shm as a second file system")
    with tempfile.TemporaryDirectory(dir=memory) as folder:
        yield Path(folder)


@pytest.fixture
def video(archive):
    return write_bulletin(archive / "bulletin.mp4")


@pytest.fixture
def faulty_workers(monkeypatch):
    """Workers take their path from the process that starts them."""
    monkeypatch.syspath_prepend(FAULTY)

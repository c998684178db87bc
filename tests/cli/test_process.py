"""What shows only in a process of its own."""

import os
import subprocess
import sys

import pytest

from storage.store import Store
from tests.support.bulletin import write_word
from tests.support.sightings import add_video


@pytest.fixture
def db(tmp_path):
    with Store(tmp_path / "index.db", create=True) as store:
        add_video(store, "/archive/新闻.mp4", ["Apple"])
    return tmp_path / "index.db"


def test_search_loads_nothing_heavy_and_prints_json_in_any_locale(db):
    command = [sys.executable, "-X", "importtime", "-m", "indexer", "search", "apple", "--json"]
    environment = {**os.environ, "FRAMEDEX_DB": str(db), "PYTHONIOENCODING": "ascii"}
    ended = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    assert r'"/archive/\u65b0\u95fb.mp4"' in ended.stdout
    loaded = {line.rpartition("|")[2].strip() for line in ended.stderr.splitlines()}
    assert "sqlalchemy" in loaded
    assert not loaded & {"numpy", "cv2", "av", "alembic", "fastapi", "onnxruntime", "distributed"}
    assert "sqlalchemy.dialects.postgresql" not in loaded


def test_index_makes_a_new_file_without_alembic_and_loads_no_other_command(tmp_path):
    program = "import sys; from indexer.cli import main; main(); print(*sys.modules)"
    video = write_word(tmp_path / "word.mp4", "Apple")
    command = [sys.executable, "-c", program, "index", video, "--db", tmp_path / "new.db"]
    outcome, loaded = subprocess.check_output(command, text=True).splitlines()
    assert "1 sighting" in outcome
    assert not set(loaded.split()) & {"alembic", "indexer.cli.search", "fastapi", "sklearn", "rich"}


def test_a_reader_that_left_is_no_error(db):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "indexer", "videos", "--db", db]
    ended = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (141, b"")


def test_version(framedex):
    from importlib.metadata import version

    assert framedex("--version") == (0, f"framedex {version('framedex')}\n", "")

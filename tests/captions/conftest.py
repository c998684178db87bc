from functools import cache

import pytest

from indexer import Index
from tests.decoding.forms import REORDERED, plain
from tests.support.videos import write_video

_OPTIONS = {
    "libx264": REORDERED,
    "libx265": {"g": "10", "x265-params": "log-level=none:pools=none:bframes=2:b-adapt=0"},
    "mpeg2video": {"g": "10", "bf": "2"},
}


@pytest.fixture(scope="session")
def pictures(tmp_path_factory):
    """A transport stream without text, at 25 frames a second, whose pictures are stored out of order."""
    folder = tmp_path_factory.mktemp("pictures")

    @cache
    def path_of(codec="libx264", seconds=6):
        path = folder / f"{codec}-{seconds}.ts"
        return write_video(path, plain(25 * seconds), codec=codec, options=_OPTIONS[codec])

    return path_of


@pytest.fixture
def index(tmp_path):
    with Index(tmp_path / "index.db") as opened:
        yield opened


@pytest.fixture
def archive(tmp_path):
    folder = tmp_path / "archive"
    folder.mkdir()
    return folder

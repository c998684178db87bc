"""`videos`, `remove` and `frame`."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from indexer.archive.files import File
from storage.records import Waypoint
from storage.store import Store
from tests.support.sightings import add_video, sighting
from tests.support.videos import write_video


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "framedex.db", create=True) as opened:
        yield opened


def paths(framedex):
    return [record["video"] for record in framedex("videos", "--json").records]


def test_listing_creates_no_index(framedex):
    ended = framedex("videos")
    assert (ended.code, len(ended.err.splitlines())) == (3, 1)
    assert not Path("framedex.db").exists()


def test_names_cannot_act_on_the_terminal(framedex, store):
    name = "/a/[bold]\x1b[2J\x9b\u202e\udce9:smile:.mp4"
    add_video(store, name, ["Apple"])
    assert "/a/[bold]\ufffd[2J\ufffd\ufffd\ufffd:smile:.mp4" in framedex("videos").out
    assert framedex("videos", "--json").out.strip().isprintable()
    assert paths(framedex) == [name]


def test_remove_takes_a_path_a_name_or_an_id_but_never_guesses(framedex, store, tmp_path):
    add_video(store, tmp_path / "here.mp4", ["Apple"])
    _, by_id, *_ = (
        add_video(store, path, ["Pear"]) for path in ("/a/one.mp4", "/a/two.mp4", "/a/x.ts", "/b/x.ts")
    )
    ended = framedex("remove", "x.ts", "*", "/a", "./here.mp4", "one.mp4", by_id.id)
    assert (ended.code, len(ended.err.splitlines()), len(ended.out.splitlines())) == (3, 3, 3)
    assert paths(framedex) == ["/a/x.ts", "/b/x.ts"]
    assert framedex("search", "apple").code == 1


@pytest.fixture
def hit_id(framedex, store, tmp_path):
    """Text that crosses a video whose frames grow lighter, from 0.4 s to 2 s."""
    frames = (np.full((96, 192, 3), 20 * number, np.uint8) for number in range(12))
    video = write_video(tmp_path / "v.mp4", frames, rate=5)
    path = Waypoint(0.4, 20, 30, 40, 20), Waypoint(2.0, 100, 30, 40, 20)
    add_video(
        store, video, [sighting("Bus", 0.4, 2, kind="scene", path=path)], file=File.at(str(video)).stamp()
    )
    return framedex("search", "bus", "--json").records[0]["id"]


@pytest.mark.parametrize(
    ("at", "number", "centre"), [((), 6, 80), (("--at", "0:00.4"), 2, 40), (("--at", 2), 9, 110)]
)
def test_the_box_is_drawn_where_the_text_is_in_that_frame(framedex, hit_id, at, number, centre):
    assert framedex("frame", hit_id, *at) == (0, f"frame-{hit_id}.png\n", "")
    picture = np.array(Image.open(f"frame-{hit_id}.png")).astype(int)
    assert picture.shape == (96, 192, 3)
    assert picture[0, 0, 0] == pytest.approx(20 * number, abs=4)
    rows, columns = np.nonzero(picture[..., 0] - picture[..., 2] > 200)
    assert (columns.mean(), rows.mean()) == pytest.approx((centre, 40), abs=1)


def test_why_there_is_no_frame(framedex, hit_id):
    def refusal(*arguments):
        ended = framedex("frame", *arguments)
        [line] = ended.err.splitlines()
        return ended.code, line

    assert refusal(1) == (3, "error: the index has no sighting 1")
    assert refusal(hit_id, "--at", 3) == (2, "error: the text is on screen from 0.4 s to 2 s, not at 3 s")
    assert refusal(hit_id, "absent/a.png")[1].endswith("absent/a.png: No such file or directory")
    Path("v.mp4").write_text("another")
    assert "has changed" in refusal(hit_id)[1]
    Path("v.mp4").unlink()
    assert "no such file" in refusal(hit_id)[1]

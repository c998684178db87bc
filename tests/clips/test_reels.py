"""Clips and reels, cut from real files and decoded again."""

import json
import resource
import shutil
import threading
from dataclasses import replace
from fractions import Fraction

import av
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indexer import Index, InputError, UsageError, Watcher
from indexer.cli.app import run
from indexer.clips.pictures import fitted
from indexer.clips.plan import plan_clips
from indexer.clips.soundtrack import SAMPLE_RATE, Soundtrack
from indexer.decoding.frame import Frame, Matrix


@pytest.fixture(scope="module")
def index(sources):
    with Index(sources.db) as index:
        yield index


def yellow(image):
    return (image[..., 0] < 110) & (image[..., 1] > 170) & (image[..., 2] > 190)


@pytest.mark.parametrize("name", ["reel.mp4", "reel.MKV"])
def test_a_reel_has_exactly_the_frames_of_its_clips(index, tmp_path, played, name):
    with pytest.warns(UserWarning, match="gone.mp4: the file is offline") as warned:
        clips = index.clips(tmp_path / name, "goal", pad=0.4)
    assert len(warned) == 1
    assert [(each.start, each.end, each.offset, len(each.hits)) for each in clips] == [
        pytest.approx(each) for each in [(0.6, 2.4, 0, 2), (4.6, 6, 1.8, 1), (1.6, 3.4, 3.2, 1)]
    ]
    reel = played(tmp_path / name)
    assert reel.numbers == [*range(15, 60), *range(115, 150), *range(48, 102)]
    assert np.diff(reel.times) == pytest.approx([1 / 25] * 80 + [1 / 30] * 53, abs=0.001)
    assert reel.length == pytest.approx(5, abs=0.03)
    starts = [float(each["start"] * each["time_base"]) for each in reel.chapters]
    assert starts == pytest.approx([0, 1.8, 3.2], abs=0.002)
    assert [each["metadata"]["title"] for each in reel.chapters][1:] == [
        "Late goal (a.mp4 00:00:04)",
        "Goal; [x]=  (b.ts 00:00:01)",
    ]
    last = reel.images[-1]
    assert (last.shape, last[:, :60].max() < 8, last[:, -60:].max() < 8) == ((180, 320, 3), True, True)
    assert last[90, 200].tolist() == pytest.approx((30, 30, 220), abs=6)
    assert np.abs(np.fft.rfft(reel.sound[:SAMPLE_RATE])).argmax() == 440
    loud = np.flatnonzero(np.abs(reel.sound) > 0.05)
    assert (loud[0] / SAMPLE_RATE, loud[-1] / SAMPLE_RATE) == pytest.approx((0, 3.2), abs=0.03)
    assert [each.name for each in tmp_path.iterdir()] == [name]


def test_boxes_are_drawn_while_the_text_is_on_screen(index, tmp_path, played):
    index.clips(tmp_path / "a.mp4", "goal OR nowhere", video=["a.mp4", "b.ts"], end=4, pad="0.2s", boxes=True)
    images = played(tmp_path / "a.mp4").images
    expected = [0] * 5 + [1] * 10 + [0] * 5 + [1] * 10 + [0] * 5 + [0] * 15 + [0] * 6 + [1] * 30 + [0] * 6
    assert [int(yellow(image).any()) for image in images] == expected
    for image, middle in (images[5], (70, 40)), (images[60], (70 + 70 * 1.5, 40 * 1.5)):
        rows, columns = np.nonzero(yellow(image))
        found = (columns.min() + columns.max()) / 2, (rows.min() + rows.max()) / 2
        assert found == pytest.approx(middle, abs=2)


def test_the_command_writes_a_file_for_each_clip(sources, tmp_path, played, capsys):
    assert (
        run(["clips", "goal", "--pad", "0", "-o", f"{tmp_path}/out/", "--json", "--db", str(sources.db)]) == 0
    )
    out, err = capsys.readouterr()
    files = [json.loads(line)["file"] for line in out.splitlines()]
    assert files == sorted(map(str, (tmp_path / "out").iterdir()))
    assert [len(played(file).times) for file in files] == [10, 10, 20, 30]
    assert played(files[3]).images[0].shape == (120, 120, 3)
    assert err.count("gone.mp4: the file is offline") == 1
    assert "cut 50% of 0:00:03" in err
    assert "wrote 4 clips, 0:00:02.6 in all" in err


@pytest.mark.parametrize(
    ("arguments", "code", "cause"),
    [
        (["xylophone", "-o", "r.mp4"], 1, "no match"),
        (["lost", "-o", "r.mp4"], 3, "no clip was written"),
        (["-o", "r.mp4"], 2, "say what to search for"),
        (["late", "-o", "r.gif"], 2, "ends in .mp4"),
        (["late", "-o", "r.mp4", "--pad", "soon"], 2, "the time 'soon'"),
        (["late", "-o", "absent/r.mp4"], 3, "absent/r.mp4: No such file"),
    ],
)
def test_a_failure_names_its_cause_and_leaves_nothing(
    sources, tmp_path, monkeypatch, capsys, arguments, code, cause
):
    monkeypatch.chdir(tmp_path)
    assert run(["clips", *arguments, "--db", str(sources.db)]) == code
    assert cause in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_source_is_never_overwritten(index, sources):
    with pytest.raises(UsageError, match="would be overwritten"):
        index.clips(sources.folder / "a.mp4", "late")


def test_a_stop_or_a_full_disk_leaves_the_file_that_was_there(index, tmp_path):
    class Stopper(Watcher):
        def on_position(self, position):
            if position.time > 1:
                stop.set()

    stop, reel = threading.Event(), tmp_path / "reel.mp4"
    reel.write_text("yesterday's")
    assert index.clips(reel, "late", watcher=Stopper(), stop=stop) == []
    hits, limits = index.search("late"), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limits[1]))
    try:
        with pytest.raises(OSError, match="too large") as caught:
            index.clips(reel, hits)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert caught.value.filename == str(reel)
    assert [(each, each.read_text()) for each in tmp_path.iterdir()] == [(reel, "yesterday's")]


def test_a_source_that_no_longer_decodes_is_passed_over(index, sources, tmp_path, played):
    [hit] = index.search("late")
    ruined = shutil.copy(sources.folder / "a.mp4", tmp_path / "ruined.mp4")
    ruined.write_bytes(bytes(ruined.stat().st_size))
    lost = replace(hit, video=replace(hit.video, id=99, path=str(ruined)))
    with pytest.warns(UserWarning, match="ruined.mp4"):
        index.clips(tmp_path / "reel.mp4", [lost, hit], pad=0)
    assert played(tmp_path / "reel.mp4").numbers == list(range(125, 145))
    with pytest.raises(InputError, match="no clip"):
        index.clips(tmp_path / "none.mp4", [lost], watcher=Watcher())


@pytest.mark.parametrize("matrix", [Matrix.BT709, Matrix.BT2020])
@pytest.mark.parametrize("colour", [(30, 30, 220), (40, 200, 40), (128, 128, 128)])
def test_colours_survive_a_change_of_matrix(matrix, colour):
    picture = fitted(Frame.from_image(np.full((16, 16, 3), colour, np.uint8)), (16, 16), matrix)
    luma, chroma = np.split(picture.to_ndarray(), [16])
    shown = Frame(0, 0, 1, luma, *chroma.reshape(2, 8, 8), matrix=matrix).colour()
    assert shown[8, 8].tolist() == pytest.approx(colour, abs=3)


def test_sound_keeps_its_place_across_a_gap():
    def tenth(time):
        frame = av.AudioFrame.from_ndarray(np.ones((2, 4800), np.float32), format="fltp", layout="stereo")
        frame.sample_rate, frame.pts, frame.time_base = SAMPLE_RATE, time * 4800, Fraction(1, SAMPLE_RATE)
        return frame

    soundtrack = Soundtrack(map(tenth, [9, 10, 13]), start=0.95)
    samples = np.hstack([soundtrack.take(1000)[0] for _ in range(24)])
    assert (np.flatnonzero(np.diff(samples, prepend=0)) / SAMPLE_RATE).tolist() == [0, 0.15, 0.35, 0.45]


@pytest.fixture(scope="module")
def template(index):
    """A hit in a video of 60 s."""
    return index.search("lost")[0]


@given(st.lists(st.tuples(st.integers(0, 50), st.integers(1, 9)), max_size=8), st.integers(0, 3))
def test_clips_cover_the_padded_hits_and_nothing_else(template, times, pad):

    hits = [replace(template, start=start, end=start + length) for start, length in times]
    clips = plan_clips(hits, pad)
    wanted = {second for hit in hits for second in range(max(hit.start - pad, 0), min(hit.end + pad, 60))}
    assert sorted(second for each in clips for second in range(int(each.start), int(each.end))) == sorted(
        wanted
    )
    assert not hits or hits[0] in clips[0].hits
    assert sum(len(each.hits) for each in clips) == len(hits)

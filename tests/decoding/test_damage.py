import io
from itertools import pairwise

import av
import numpy as np
import pytest

from indexer.decoding.video import open_video
from tests.decoding.forms import RATE, REORDERED, encoded, number_in, plain
from tests.support.videos import write_video

COUNT = 120


def noisy():
    """Noise makes each picture large enough to be damaged in the middle."""
    frames, random = plain(COUNT), np.random.default_rng(1)
    for frame in frames:
        frame[32:] = random.integers(0, 256, frame[32:].shape)
    return frames


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "whole.mp4"
    write_video(path, noisy(), options=REORDERED, container_options={"movflags": "faststart"})
    return {
        "mp4": path.read_bytes(),
        "ts": encoded(noisy()),
        "mkv": encoded(noisy(), "matroska", container_options={"cluster_time_limit": "300"}),
        "mxf": encoded(noisy(), "mxf", codec="mpeg2video", options={"g": "10"}),
        "avi": encoded(noisy(), "avi", codec="mpeg4", options={"g": "10"}),
    }


def read(tmp_path, data, threads=2):
    (tmp_path / "video").write_bytes(data)
    with open_video(tmp_path / "video", threads=threads) as video:
        frames = list(video.frames())
        assert all(a.number < b.number and a.time < b.time for a, b in pairwise(frames))
        resumed = video.frames(frames[-8].time)
        assert [(f.number, f.time, number_in(f)) for f in resumed][:6] == [
            (f.number, f.time, number_in(f)) for f in frames[-8:-2]
        ]
        return frames, video.warnings


@pytest.mark.parametrize("kind", ["mp4", "ts", "mkv", "mxf", "avi"])
def test_a_truncated_file_gives_its_first_half_and_a_warning(tmp_path, whole, kind):
    frames, warnings = read(tmp_path, whole[kind][: len(whole[kind]) // 2 + 11])
    assert [number_in(frame) for frame in frames[:50]] == list(range(50))
    assert warnings[-1].startswith("truncated")


@pytest.mark.parametrize("filler", ["zeros", "noise"])
@pytest.mark.parametrize("kind", ["mp4", "ts", "mkv", "mxf"])
def test_times_are_right_after_a_damaged_stretch(tmp_path, whole, kind, filler):
    data = bytearray(whole[kind])
    start, length = len(data) // 3, len(data) // 8
    data[start : start + length] = (
        bytes(length) if filler == "zeros" else np.random.default_rng(2).bytes(length)
    )
    frames, warnings = read(tmp_path, data)
    assert [(number_in(f), round(f.time * RATE)) for f in frames[-40:]] == [(n, n) for n in range(80, COUNT)]
    assert any("damaged" in warning for warning in warnings)


@pytest.mark.parametrize(("container", "codec"), [("mpegts", "libx264"), ("matroska", "libvpx-vp9")])
def test_lost_pictures_are_reported_though_all_the_others_decode(tmp_path, container, codec):
    options = {"cluster_time_limit": "300"} if container == "matroska" else {}
    data = bytearray(encoded(noisy(), container, codec=codec, options={"g": "1"}, container_options=options))
    with av.open(io.BytesIO(data)) as source:
        starts = [packet.pos for packet in source.demux()]
    data[starts[40] : starts[50] - 64] = bytes(starts[50] - 64 - starts[40])
    frames, warnings = read(tmp_path, data)
    assert (len(frames) < COUNT, frames[-1].end) == (True, pytest.approx(COUNT / RATE))
    assert warnings[0].startswith("damaged")


def test_a_capture_that_begins_between_keyframes_keeps_its_clock_and_needs_no_warning(tmp_path, whole):
    frames, warnings = read(tmp_path, whole["ts"][len(whole["ts"]) // 188 // 30 * 188 :])
    assert (number_in(frames[0]), frames[0].number, warnings) == (10, 0, [])
    assert 0 < frames[0].time < 10 / RATE


def test_a_splice_onto_other_pids_is_reported(tmp_path):
    moved = {"mpegts_start_pid": "700", "mpegts_pmt_start_pid": "4100"}
    frames, warnings = read(tmp_path, encoded(plain(300)) + encoded(plain(100), container_options=moved))
    assert (len(frames), warnings) == (300, ["its pictures end at 12.0 s, well before the file does"])

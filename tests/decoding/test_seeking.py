import re
from itertools import islice, pairwise

import numpy as np
import pytest

from indexer.decoding.demuxer import Demuxer
from indexer.decoding.video import open_video
from indexer.errors import InputError
from tests.decoding.forms import RATE, REORDERED, encoded, number_in, plain
from tests.support.footage import foliage

COUNT = 500
MPEG2 = {"codec": "mpeg2video", "options": {"g": "12", "bf": "2"}}


def spliced(**encoding):
    return encoded(plain(130), first_tick=70_000, **encoding) + encoded(
        plain(COUNT - 130, first=130), **encoding
    )


@pytest.fixture
def packets_read(monkeypatch):
    read, packets = [], Demuxer.packets
    monkeypatch.setattr(Demuxer, "packets", lambda self: (read.append(p.pts) or p for p in packets(self)))
    return read


@pytest.mark.parametrize(
    ("write", "needs_a_pass"),
    [
        (lambda: encoded(plain(COUNT), "mp4"), False),
        (lambda: encoded(plain(COUNT), "mxf", **MPEG2), False),
        (lambda: encoded(plain(COUNT), "matroska"), True),
        (spliced, True),
    ],
    ids=["mp4", "mxf", "mkv", "spliced ts"],
)
def test_a_late_frame_is_reached_without_reading_all_before_it(tmp_path, packets_read, write, needs_a_pass):
    (tmp_path / "long").write_bytes(write())
    if needs_a_pass:
        with open_video(tmp_path / "long") as video:
            video.frame_at(19)
    with open_video(tmp_path / "long", threads=1) as video:
        packets_read.clear()
        frames = list(islice(video.frames(12.2), 3))
    assert [(f.number, number_in(f), f.time) for f in frames] == [(n, n, n / RATE) for n in (305, 306, 307)]
    assert 0 < len(packets_read) < 100


def test_frames_cut_off_by_an_edit_list_are_not_counted(tmp_path):
    (tmp_path / "trimmed.mp4").write_bytes(encoded(plain(60), "mp4", first_tick=-4))
    with open_video(tmp_path / "trimmed.mp4") as video:
        frames = video.frame_at(0), video.frame_at(2)
    assert [(f.number, number_in(f), f.time) for f in frames] == [(0, 4, 0), (50, 54, 2)]


def test_keyframes_that_refresh_the_picture_gradually_are_not_trusted(tmp_path):
    options = {"g": "10", "x264-params": "intra-refresh=1"}
    (tmp_path / "refresh.ts").write_bytes(encoded(plain(60, (320, 64)), options=options))
    with open_video(tmp_path / "refresh.ts") as video:
        assert [number_in(video.frame_at(n / RATE)) for n in range(30, 41)] == list(range(30, 41))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("container", ["mp4", "matroska", "mpegts"])
def test_a_seek_decodes_for_the_encoder_that_the_first_frame_names(tmp_path, container, threads):
    """FFmpeg decodes lossless and 4:4:4 video by other rules if x264 was older than build 151."""
    frames = [foliage(0)[:64, n : n + 96] for n in range(40)]
    options = {"g": "10", "preset": "fast", "crf": "0", "x264-params": "scenecut=0:cabac=0"}
    data = encoded(frames, container, options=options)
    pictures = {}
    for name, content in ("new", data), ("old", re.sub(rb"x264 - core \d{3}", b"x264 - core 148", data)):
        (tmp_path / name).write_bytes(content)
        with open_video(tmp_path / name, threads=threads) as video:
            pictures[name] = {frame.number: frame.luma.copy() for frame in video.frames()}
            assert np.array_equal(video.frame_at(30 / RATE).luma, pictures[name][30])
    assert not np.array_equal(pictures["old"][30], pictures["new"][30])


def test_the_very_end_is_the_last_frame_and_later_is_an_error(form):
    with open_video(form("clean.mp4")) as video:
        assert video.frame_at(2.4).number == 59
        for time in (2.5, float("inf"), float("nan")):
            with pytest.raises(InputError, match="ends before"):
                video.frame_at(time)


@pytest.mark.parametrize("name", ["clean.mp4", "interlaced.ts", "jump-back.ts"])
def test_fast_decoding_leaves_out_frames_and_keeps_numbers_and_times(form, name):
    with open_video(form(name), fast=True) as video:
        frames = list(video.frames())
        resumed = list(video.frames(frames[20].time))
    assert 20 < len(frames) < 50
    assert [(f.number, round(f.time * RATE, 3)) for f in frames] == [(number_in(f),) * 2 for f in frames]
    assert [f.end for f in frames] == pytest.approx([*(f.time for f in frames[1:]), 2.4])
    assert [(f.number, f.end) for f in resumed] == [(f.number, f.end) for f in frames[20:]]


@pytest.mark.parametrize(
    "write",
    [lambda: encoded(plain(250), "mp4", audio=True), lambda: spliced(audio=True, options=REORDERED)],
    ids=["mp4", "spliced ts"],
)
def test_sound_is_on_the_clock_of_the_pictures(tmp_path, write):
    (tmp_path / "talk").write_bytes(write())
    with open_video(tmp_path / "talk") as video:
        times = [frame.time for frame in video.sound(4, 8)]
    assert (times[0], times[-1]) == pytest.approx((4, 8), abs=0.025)
    assert max(abs(later - earlier) for earlier, later in pairwise(times)) < 0.1


def test_a_silent_video_has_no_sound(form):
    with open_video(form("clean.mp4")) as video:
        assert list(video.sound(0, 1)) == []

import io
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import av
import cv2
import numpy as np
import pytest
from fastapi.testclient import TestClient

from indexer import Index
from indexer.decoding.video import open_video
from indexer.web import media_routes
from indexer.web.app import create_app
from indexer.web.playback import plays_faithfully
from indexer.web.transcoding import transcode_clip
from storage.store import Store
from storage.videos import FileStamp
from tests.support.sightings import add_video
from tests.support.videos import write_video


def shown(clip):
    """The time and the grey level of each frame."""
    with av.open(io.BytesIO(clip)) as file:
        assert file.streams.video[0].codec_context.name == "h264"
        return [(frame.time, frame.to_ndarray(format="gray").mean()) for frame in file.decode(video=0)]


def picture(answer):
    return cv2.imdecode(np.frombuffer(answer.content, np.uint8), cv2.IMREAD_COLOR)


def test_serves_a_range_of_the_file(client, archive):
    answer = client.get(f"/api/videos/{archive.news.id}/media", headers={"Range": "bytes=100-199"})
    assert (answer.status_code, answer.headers["content-type"]) == (206, "video/mp4")
    assert answer.content == Path(archive.news.path).read_bytes()[100:200]


@pytest.mark.parametrize(
    ("name", "encoding", "playback", "status"),
    [
        ("plain.mp4", {"audio": True}, "file", 200),
        ("plain.webm", {"codec": "libvpx-vp9"}, "file", 200),
        ("late-start.mp4", {"ticks": range(50, 60)}, "file", 409),
        ("prores.mov", {"codec": "prores", "pix_fmt": "yuv422p10le"}, "clips", 200),
    ],
)
def test_knows_what_a_browser_plays_in_step(tmp_path, name, encoding, playback, status):
    path = write_video(tmp_path / name, [np.zeros((90, 160, 3), np.uint8)] * 10, **encoding)
    with Store(tmp_path / "index.db", create=True) as store, open_video(path) as opened:
        file, info = FileStamp(path.stat().st_size, 0), opened.info
        video = add_video(store, path, [], file=file, container=info.container, codec=info.codec)
    with Index(tmp_path / "index.db") as index:
        client = TestClient(create_app(index), "http://localhost")
        assert client.get(f"/api/videos/{video.id}").json()["playback"] == playback
        assert client.get(f"/api/videos/{video.id}/media?for_browser=true").status_code == status


def test_sound_that_a_browser_would_drop_calls_for_clips(tmp_path):
    with av.open(tmp_path / "camera.mov", "w") as file:
        stream = file.add_stream("pcm_s16le", rate=48_000, layout="mono")
        silence = av.AudioFrame.from_ndarray(np.zeros((1, 4800), np.int16), format="s16", layout="mono")
        silence.sample_rate = 48_000
        file.mux(stream.encode(silence))
    assert not plays_faithfully(str(tmp_path / "camera.mov"), None)


@pytest.mark.parametrize("what", ["media", "clip", "thumbnail"])
def test_serves_no_file_that_is_offline_or_no_video(client, archive, what):
    for video in archive.offline, archive.failed:
        answer = client.get(f"/api/videos/{video.id}/{what}")
        assert answer.status_code == 404
        assert "offline" in answer.json()["detail"]


def test_serves_no_file_that_has_changed(tmp_path):
    (tmp_path / "a.mp4").write_text("something else")
    with Store(tmp_path / "index.db", create=True) as store:
        video = add_video(store, tmp_path / "a.mp4", ["Text"])
    with Index(tmp_path / "index.db") as index:
        client = TestClient(create_app(index), "http://localhost")
        assert client.get(f"/api/videos/{video.id}/media").status_code == 404


def test_a_clip_begins_at_its_moment_and_has_the_sound(client, archive):
    clip = client.get(f"/api/videos/{archive.capture.id}/clip?start=5.5").content
    frames = shown(clip)
    assert (frames[0][0], frames[-1][0]) == pytest.approx((0, 7.9), abs=0.1)
    assert [round(level / 10) for _, level in frames[:80:20]] == [5, 7, 9, 11]
    with av.open(io.BytesIO(clip)) as file:
        samples = np.hstack([frame.to_ndarray()[0] for frame in file.decode(audio=0)])
    assert np.abs(np.fft.rfft(samples[48_000:96_000])).argmax() == 440
    assert len(samples) / 48_000 == pytest.approx(8, abs=0.1)


def test_the_last_clip_is_short_and_there_is_none_after_it(client, archive):
    assert len(shown(client.get(f"/api/videos/{archive.news.id}/clip?start=19").content)) == 10
    answer = client.get(f"/api/videos/{archive.news.id}/clip?start=25")
    assert answer.status_code == 422
    assert "ends before 25 s" in answer.json()["detail"]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("a.mxf", {"codec": "mpeg2video"}), ("a.mov", {"codec": "prores", "pix_fmt": "yuv422p10le"})],
)
def test_transcodes_the_formats_of_broadcasters(tmp_path, name, encoding):
    write_video(tmp_path / name, (np.full((90, 162, 3), 8 * at, np.uint8) for at in range(25)), **encoding)
    levels = [level for _, level in shown(transcode_clip(str(tmp_path / name), None, 0.4))]
    assert levels == pytest.approx([8 * at for at in range(10, 25)], abs=3.5)


def test_a_frame_that_is_held_fills_the_clip(tmp_path):
    slides = [np.full((90, 160, 3), level, np.uint8) for level in (50, 150, 150)]
    write_video(tmp_path / "slides.mkv", slides, ticks=[0, 1000, 1001])
    frames = shown(transcode_clip(str(tmp_path / "slides.mkv"), None, 10))
    assert frames[-1][0] == pytest.approx(7.8)
    assert frames[-1][1] == pytest.approx(50, abs=3)


def test_transcodes_beyond_the_bound_are_told_to_wait(archive, monkeypatch):
    begun, may_end = threading.Event(), threading.Event()

    def slow_clip(*_):
        begun.set()
        may_end.wait()
        return b"clip"

    monkeypatch.setattr(media_routes, "transcode_clip", slow_clip)
    path = f"/api/videos/{archive.capture.id}/clip"
    with (
        TestClient(create_app(archive.index, transcodes=1), "http://localhost") as client,
        ThreadPoolExecutor() as pool,
    ):
        first = pool.submit(client.get, path)
        try:
            assert begun.wait(60)
            second = pool.submit(client.get, path).result(60)
            assert client.get("/api/search?q=storm").status_code == 200
        finally:
            may_end.set()
        assert (second.status_code, second.headers["retry-after"]) == (503, "1")
        assert first.result().content == client.get(path).content == b"clip"


def test_stills_show_their_moment(client, archive):
    assert picture(
        client.get(f"/api/videos/{archive.capture.id}/thumbnail?time=12.5")
    ).mean() == pytest.approx(120, abs=4)
    [hit] = archive.index.search("warning")
    frame = picture(client.get(f"/api/sightings/{hit.id}/frame"))
    assert np.median(frame) == pytest.approx(60, abs=4)
    assert np.ptp(frame[125:160], axis=2).max() > 100, "the box is the only colour"


@pytest.mark.parametrize("what", ["clip?start", "thumbnail?time"])
def test_a_time_far_past_the_end_is_the_callers_mistake(client, archive, what):
    for video in archive.news, archive.capture:
        answer = client.get(f"/api/videos/{video.id}/{what}=1e300")
        assert (answer.status_code, "ends before" in answer.json()["detail"]) == (422, True)


def test_a_player_may_ask_for_the_headers_alone(client, archive):
    answer = client.head(f"/api/videos/{archive.news.id}/media")
    assert (answer.status_code, answer.content) == (200, b"")
    assert int(answer.headers["content-length"]) == Path(archive.news.path).stat().st_size

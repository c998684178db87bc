import ctypes.util
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress
from itertools import count

import pytest

from indexer.archive.live import index_live
from indexer.decoding.live import connection, srt
from indexer.decoding.live.address import Address
from indexer.decoding.live.receiver import Receiver
from indexer.decoding.refusals import RefusalError
from indexer.errors import InputError
from indexer.settings import Settings
from storage.search.request import Search
from storage.store import Store
from storage.videos import State
from tests.decoding.forms import CAPTIONS, GROUP, RATE, SIZE, encoded, number_in, plain
from tests.decoding.senders import HOST, camera, free_udp_port, playlist, running, send_in_a_loop, web_server
from tests.support.videos import Caption, captioned_frames

SECRET = "hunter2hunter2"
# Only a failing test waits this long.
PATIENCE = 120


def showing(text, seconds=2):
    return encoded(
        list(captioned_frames([Caption(text, 0, seconds, (30, 150), 28)], seconds, SIZE)), options=GROUP
    )


@pytest.fixture
def store(tmp_path):
    with Store(tmp_path / "live.db", create=True) as opened:
        yield opened


def rows(store):
    return [(hit.text, round(hit.start, 2), round(hit.end, 2)) for hit in store.stream(Search(order="time"))]


def index_until(store, address, text):
    """Stop as soon as the text can be searched for. Returns the outcome and the notices."""
    stop, notices, found = threading.Event(), [], []

    def look(_):
        if not stop.is_set() and any(row[0] == text for row in rows(store)):
            found.append(store.videos()[-1].state)
            stop.set()

    with running(lambda done: done.wait(PATIENCE) or stop.set()):
        outcome = index_live(
            store, address, Settings(), on_progress=look, on_notice=notices.append, stop=stop
        )
    assert found == [State.INDEXING]
    return outcome, notices


def assert_secret_is_kept(tmp_path, *said):
    assert SECRET not in repr(said)
    assert not any(SECRET.encode() in file.read_bytes() for file in tmp_path.iterdir())


def test_text_on_udp_is_searchable_while_it_is_on_screen_with_its_wall_clock_time(store):
    port, before = free_udp_port(), time.time()
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        clip = showing("Polls open")
        with running(
            lambda done: send_in_a_loop(clip, 2, lambda data: sender.sendto(data, (HOST, port)), done)
        ):
            outcome, _ = index_until(store, f"udp://{HOST}:{port}", "Polls open")
    [video], [(_, start, _)] = store.videos(), rows(store)
    assert (video.path, video.state, video.is_live, outcome.sightings) == (outcome.video, State.DONE, True, 1)
    assert before < video.metadata.recorded_at.timestamp() + start < time.time()


def test_an_rtsp_camera_is_called_again_after_a_drop_and_its_password_is_kept(store, tmp_path):
    with camera([showing("Gate one"), showing("Loading bay")], f"guard:{SECRET}") as place:
        outcome, notices = index_until(
            store, f"rtsp://guard:{SECRET}@{place}/yard?token={SECRET}", "Loading bay"
        )
    first, second = rows(store)
    assert (first[0], second[0], outcome.video) == ("Gate one", "Loading bay", f"rtsp://{place}/yard")
    assert first[1] < first[2] <= second[1]
    assert "reconnected" in notices[2]
    assert "dropped" in outcome.warnings[0]
    assert_secret_is_kept(tmp_path, outcome, notices)


def test_a_wrong_password_is_an_error_that_does_not_repeat_it(store):
    with camera([], "guard:other") as place, pytest.raises(InputError, match="401") as raised:
        index_live(store, f"rtsp://guard:{SECRET}@{place}/yard", Settings())
    assert SECRET not in str(raised.value)
    assert (raised.value.__cause__, raised.value.__suppress_context__, store.videos()) == (None, True, [])


def test_nobody_answering_is_an_error(store):
    with socket.socket() as closed:
        closed.bind((HOST, 0))
        with pytest.raises(InputError, match="refused"):
            index_live(store, f"rtsp://{HOST}:{closed.getsockname()[1]}/", Settings())


def test_a_silent_port_is_an_error_in_the_end(store, monkeypatch):
    monkeypatch.setattr(connection, "OPEN_TIMEOUT", 0.2)
    with pytest.raises(InputError, match="no data came in time"):
        index_live(store, f"udp://{HOST}:{free_udp_port()}", Settings())


def received(address):
    """The numbers shown by the frames of each connection, until the source ends."""
    stop = threading.Event()
    with (
        running(lambda done: done.wait(PATIENCE) or stop.set()),
        Receiver(Address.parse(address), stop, print) as source,
    ):
        return [[number_in(frame) for frame in each.frames((96, 64), 0, 0)] for each in source]


def segments(count):
    return {
        f"/{n}.ts": encoded(plain(RATE, first=n * RATE), first_tick=n * RATE, options=GROUP)
        for n in range(count)
    }


def test_a_finished_hls_playlist_is_read_once_from_its_start():
    pages = segments(5)
    pages["/all.m3u8"] = playlist(list(pages), is_over=True)
    with web_server(pages.get) as place:
        assert received(f"http://{place}/all.m3u8?token={SECRET}") == [list(range(5 * RATE))]


def test_live_hls_goes_on_after_a_drop_without_repeating_a_segment():
    pages, requests = segments(4), count()
    names = list(pages)
    # FFmpeg tries a second time by itself.
    lists = [playlist(names[:2]), None, None, playlist(names[1:], first=1), None, None]
    over = playlist(names, is_over=True)

    def respond(path):
        turn = None if path in pages else next(requests)
        return pages[path] if turn is None else lists[turn] if turn < len(lists) else over

    with web_server(respond) as place:
        assert received(f"http://{place}/live.m3u8") == [
            list(range(2 * RATE)),
            list(range(2 * RATE, 4 * RATE)),
        ]


def test_a_finished_playlist_whose_segments_run_out_gives_a_warning(store):
    pages = segments(2)
    pages["/all.m3u8"] = playlist([f"/{n}.ts" for n in range(5)], is_over=True)
    with web_server(pages.get) as place:
        outcome = index_live(store, f"http://{place}/all.m3u8", Settings())
    assert outcome.warnings == ("truncated: it breaks off at 2.0 s",)


def test_an_hls_playlist_cannot_point_at_a_local_file(tmp_path):
    (tmp_path / "private.ts").write_bytes(encoded(plain(RATE)))
    pages = {"/a.m3u8": playlist([f"file:{tmp_path}/private.ts"], is_over=True)}
    with web_server(pages.get) as place, pytest.raises(RefusalError, match="no video"):
        received(f"http://{place}/a.m3u8")


@pytest.mark.parametrize("mode", ["caller", "listener"])
def test_srt_with_a_passphrase(store, tmp_path, mode):
    try:
        library = srt.load_library()
    except RefusalError as refusal:
        pytest.skip(str(refusal))
    address, clip = f"srt://{HOST}:{free_udp_port()}?passphrase={SECRET}&mode=", showing("Full time")
    other_end = Address.parse(address + ("listener" if mode == "caller" else "caller"))

    def send(done):
        while not done.is_set():
            with suppress(ConnectionError), srt.SrtStream(other_end, PATIENCE, 1) as link:
                send_in_a_loop(clip, 2, lambda data: library.srt_send(link.handle, data, len(data)), done)

    with running(send):
        assert_secret_is_kept(tmp_path, index_until(store, address + mode, "Full time"))


def test_srt_without_its_library_says_what_to_install(store, monkeypatch):
    monkeypatch.setattr(ctypes.util, "find_library", lambda name: None)
    monkeypatch.setattr(srt, "load_library", srt.load_library.__wrapped__)
    with pytest.raises(InputError, match="libsrt"):
        index_live(store, f"srt://{HOST}:{free_udp_port()}", Settings())


def index_pipe(store, monkeypatch, data):
    reading, writing = os.pipe()

    def write(_):
        with suppress(BrokenPipeError), os.fdopen(writing, "wb") as pipe:
            pipe.write(data)

    with running(write), os.fdopen(reading) as pipe:
        monkeypatch.setattr(sys, "stdin", pipe)
        return index_live(store, "-", Settings())


@pytest.mark.parametrize("name", ["jump-back.ts", "variable.mkv", "fragmented.mp4"])
def test_a_file_through_a_pipe_gives_the_rows_of_the_file(store, monkeypatch, form, name):
    outcome = index_pipe(store, monkeypatch, form(name).read_bytes())
    assert rows(store) == [(caption.text, caption.start, caption.end) for caption in CAPTIONS]
    assert (outcome.video, outcome.video_seconds, outcome.warnings) == ("stdin", pytest.approx(2.4), ())


@pytest.mark.parametrize("data", [b"", b"no video here\n" * 99], ids=["nothing", "text"])
def test_a_pipe_without_video_is_an_error(store, monkeypatch, data):
    with pytest.raises(InputError, match=r"^stdin: .*no video"):
        index_pipe(store, monkeypatch, data)


def test_sigterm_ends_the_command_cleanly_while_the_pipe_is_silent(store, tmp_path):
    command = [sys.executable, "-m", "indexer", "index", "-", "--db", tmp_path / "live.db"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write(showing("Still here", seconds=4))
        process.stdin.flush()
        deadline = time.monotonic() + PATIENCE
        while not rows(store) and process.poll() is None and time.monotonic() < deadline:
            time.sleep(0.1)
        process.send_signal(signal.SIGTERM)
        assert process.wait(PATIENCE) == 0, process.stderr.read()
    assert ([row[0] for row in rows(store)], store.videos()[0].state) == (["Still here"], State.DONE)

"""Captions in the index: from files, live sources and downloads, and across interruptions and upgrades."""

import socket
import sqlite3
import threading
from contextlib import closing

import cv2
import numpy as np
import pytest

from benchmarks.caption_signals.muxing import Event, Subtitles, add_captions, write_tracks
from indexer import InputError, Options, Policy, Status, Watcher
from indexer.archive import indexing
from indexer.captions import reader
from tests.archive.test_interruptions import At, pause
from tests.captions.material import CEA_608, SAID, rolling, srt, teletext_track, text_track
from tests.decoding.forms import REORDERED
from tests.decoding.senders import HOST, playlist, running, web_server
from tests.support.videos import Caption, write_captioned_video


def rows(hits):
    return [(hit.start, hit.end, hit.text) for hit in hits]


def test_one_search_covers_what_is_said_and_what_is_shown(index, tmp_path):
    banner = [Caption("Breaking news", 2.0, 6.0, (30, 150), 28)]
    shown = write_captioned_video(tmp_path / "plain.ts", banner, 6, (384, 216), options=REORDERED)
    outcome = index.add(add_captions(shown, tmp_path / "news.ts", CEA_608))
    assert (outcome.sightings, outcome.warnings) == (3, ())
    assert rows(index.sightings(kind="caption")) == SAID
    [hit] = index.search("interest rates", kind="caption", with_text="breaking news")
    assert (hit.start, hit.end, hit.track, hit.box) == (2.0, 3.0, "CC1", (0, 0, 0, 0))
    index.save_frame(hit, tmp_path / "frame.png")
    assert np.ptp(cv2.imread(str(tmp_path / "frame.png"))[:100], axis=(0, 1)).max() < 10, "no box is drawn"


def test_captions_can_be_turned_off(index, pictures, archive):
    video = add_captions(pictures(), archive / "news.mkv", CEA_608, [text_track()])
    (archive / "news.srt").write_text(srt("beside"))
    assert index.add(video, Options(captions=False)).sightings == 0
    assert index.add(video).status is Status.UNCHANGED
    assert index.add(video, Options(captions=True)).sightings == 5


@pytest.mark.parametrize("name", ["news.ts", "news.mp4"])
def test_pauses_change_no_row(index, pictures, tmp_path, monkeypatch, name):
    monkeypatch.setattr(indexing, "CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr(reader, "_CATCH_UP_SECONDS", 2)
    mov_text = text_track("mov_text", wrap=lambda text: len(text).to_bytes(2) + text.encode())
    tracks = [teletext_track() if name == "news.ts" else mov_text]
    video = add_captions(pictures(seconds=10), tmp_path / name, rolling(10), tracks, offset=1)

    def stored():
        phrases = [index.search(f'"many line {number}"') for number in range(1, 12)]
        return sorted(rows(index.sightings())), [rows(hits) for hits in phrases]

    for at in (1, 2, 4, 7, 7, 10):
        pause(index, video, at)
    assert index.add(video).resumed_from == 10
    resumed = stored()
    index.add(video, force=True)
    assert resumed == stored()
    assert len(resumed[0]) == 14 and all(len(hits) == 1 for hits in resumed[1])


def test_a_caption_can_be_found_while_it_is_on_screen(index, pictures, tmp_path, monkeypatch):
    monkeypatch.setattr(indexing, "CHECKPOINT_SECONDS", 0)
    seen = []
    video = add_captions(pictures(), tmp_path / "news.ts", CEA_608)
    index.add(video, watcher=At(5, lambda: seen.extend(index.search("once more"))))
    [final] = index.search("once more")
    assert final.id == seen[0].id and not final.is_provisional


@pytest.mark.parametrize("address", ["news.ts", "list.m3u8"])
def test_a_download_has_its_captions(index, pictures, tmp_path, address):
    stream = add_captions(pictures(), tmp_path / "news.ts", CEA_608, offset=1).read_bytes()
    with web_server({"/news.ts": stream, "/list.m3u8": playlist(["news.ts"], is_over=True)}.get) as host:
        index.add(f"http://{host}/{address}")
    assert rows(index.sightings()) == SAID


def test_a_live_source_keeps_its_captions_on_one_clock_across_a_drop(index, pictures, tmp_path):
    stream = add_captions(
        pictures(), tmp_path / "news.ts", CEA_608, [teletext_track()], offset=1
    ).read_bytes()
    stop = threading.Event()

    class StopAfterBoth(Watcher):
        def on_position(self, position):
            if len(index.search("once more", track="CC1")) == 2 and not any(
                hit.is_provisional for hit in index.sightings()
            ):
                stop.set()

    with socket.create_server((HOST, 0)) as server:
        server.settimeout(60)

        def send_twice(done):
            for _ in range(2):
                with server.accept()[0] as client:
                    client.recv(4096)
                    client.sendall(b"HTTP/1.0 200 OK\r\n\r\n" + stream)

        with running(send_twice):
            index.add(f"http://{HOST}:{server.getsockname()[1]}/live", watcher=StopAfterBoth(), stop=stop)
    for track in ("CC1", "teletext 888"):
        hits = list(index.sightings(track=track))
        delay = hits[2].start - hits[0].start
        assert delay >= 6
        assert rows(hits) == SAID + [
            (round(start + delay, 3), round(end + delay, 3), text) for start, end, text in SAID
        ]


def test_teletext_without_pictures_is_indexed(index, tmp_path):
    track = teletext_track("fra")
    events = [Event(0, track.events[-1].data), *track.events]
    recording = write_tracks(tmp_path / "text.ts", [track._replace(events=events)])
    recording.write_bytes(recording.read_bytes() * 2)
    outcome = index.add(recording)
    assert outcome.warnings == ("only its captions are indexed (it has no video stream)",)
    assert rows(index.sightings()) == SAID + [(start + 5, end + 5, text) for start, end, text in SAID]
    with pytest.raises(InputError, match="no video stream"):
        index.save_frame(index.search("rates")[0], tmp_path / "frame.png")


@pytest.mark.parametrize(("text", "options"), [(b"<i></i>", None), (b"said", Options(captions=False))])
def test_a_file_with_neither_pictures_nor_captions_is_refused(index, tmp_path, text, options):
    recording = write_tracks(tmp_path / "text.mkv", [Subtitles("subrip", [Event(1, text, 2)])])
    with pytest.raises(InputError, match="it has no video stream"):
        index.add(recording, options)
    assert index.videos() == []


def test_an_older_video_gains_its_captions_with_refresh(index, pictures, archive, tmp_path):
    video = add_captions(pictures(), archive / "news.ts", CEA_608)
    (archive / "news.srt").write_text(srt("beside"))
    index.add(video, Options(captions=False))
    with closing(sqlite3.connect(tmp_path / "index.db")) as connection, connection:
        connection.execute("UPDATE videos SET settings = json_remove(settings, '$.captions')")
        connection.execute(
            "UPDATE generations SET settings = json_remove(settings, '$.captions'), engine = 1"
        )
    report = index.ingest(archive, policy=Policy(settle=0))
    assert [outcome.status for outcome in report.outcomes] == [Status.UNCHANGED]
    index.ingest(archive, policy=Policy(settle=0, refresh=True, jobs=1))
    assert rows(index.sightings()) == [(0, 1.5, "beside"), *SAID]

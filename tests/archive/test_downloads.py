"""A file on a web server is one video, however often it is indexed."""

import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from indexer import InputError, Settings, Status
from tests.archive.test_interruptions import At
from tests.decoding.senders import HOST, serving, web_server
from tests.support.bulletin import CAPTIONS, RATE, SECONDS, SIZE, write_bulletin, write_word
from tests.support.videos import write_captioned_video

WHOLE = [caption.text for caption in CAPTIONS]


@pytest.fixture
def site(archive):
    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    with serving(ThreadingHTTPServer((HOST, 0), partial(Handler, directory=archive))) as place:
        yield f"http://{place}"


def texts(index):
    return [hit.text for hit in index.sightings()]


def test_a_download_is_unchanged_until_its_file_changes(index, archive, site):
    write_word(archive / "a.mp4", "Apple")
    assert index.add(f"{site}/a.mp4?signature=one", Settings(binarizer="valley")).status is Status.INDEXED
    assert index.add(f"{site}/a.mp4?signature=one").status is Status.UNCHANGED
    assert index.add(f"{site}/a.mp4?signature=two").status is Status.UNCHANGED
    assert index.add(f"{site}/a.mp4?signature=one", force=True).status is Status.INDEXED
    write_word(archive / "a.mp4", "Apricot")
    index.add(f"{site}/a.mp4?signature=one")
    [video] = index.videos()
    assert (texts(index), video.path, video.is_live) == (["Apricot"], f"{site}/a.mp4", False)
    assert (video.date.year, video.date_source, video.settings["binarizer"]) == (2020, "file_time", "valley")


def test_files_whose_addresses_differ_only_in_a_secret_stay_apart(index, archive):
    pages = {f"/key={word}": write_word(archive / "a.mp4", word).read_bytes() for word in ("Apple", "Cherry")}
    with web_server(pages.get) as place:
        statuses = [index.add(f"http://{place}{page}").status for page in (*pages, *pages)]
    assert statuses == [Status.INDEXED] * 4, "this server does not say whether a file has changed"
    assert (sorted(texts(index)), len(index.videos())) == (["Apple", "Cherry"], 2)


def test_a_download_that_is_stopped_or_breaks_off_leaves_the_old_rows(index, archive, site):
    write_bulletin(archive / "a.mp4")
    index.add(f"{site}/a.mp4")
    stop = threading.Event()
    assert index.add(f"{site}/a.mp4", force=True, watcher=At(1, stop.set), stop=stop).status is Status.PAUSED
    assert texts(index) == WHOLE
    whole = write_captioned_video(archive / "b.mkv", CAPTIONS, SECONDS, SIZE, RATE).read_bytes()
    (archive / "a.mp4").write_bytes(whole[: len(whole) // 2])
    with pytest.raises(InputError, match="broke off"):
        index.add(f"{site}/a.mp4")
    assert texts(index) == WHOLE

import os
import shutil
import socket
import threading
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import UTC, datetime
from types import SimpleNamespace

import cv2
import numpy as np
import pytest
import uvicorn
from fastapi.testclient import TestClient

from indexer import Index
from indexer.web.app import create_app
from storage.records import Waypoint
from storage.store import Store
from storage.videos import FileStamp
from tests.support.sightings import FILE, METADATA, add_video, sighting
from tests.support.videos import write_video

SIZE, RATE, SECONDS = (320, 180), 10, 20
CHIP = cv2.imencode(".jpg", np.full((20, 120, 3), 200, np.uint8))[1].tobytes()
# Generous, because they are reached only by a test that fails.
PATIENCE_MS = 60_000
OWN_ADDRESSES = "http://127.0.0.1:", "blob:", "data:"
# Chromium calls home unless it is told not to; the last rule leaves it no name to resolve.
QUIET_BROWSER = [
    "--disable-background-networking",
    "--disable-component-update",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]


def seen(text, start, end, box=(32, 135, 160, 18), **more):
    return sighting(text, start, end, box=box, chip=CHIP, **more)


def add_recording(store, path, sightings, codec="libx264", audio=False, **metadata):
    """A grey video whose level is ten times the second that it shows."""
    frames = (np.full((*SIZE[::-1], 3), at // RATE * 10, np.uint8) for at in range(SECONDS * RATE))
    write_video(path, frames, rate=RATE, codec=codec, audio=audio)
    file = FileStamp(path.stat().st_size, path.stat().st_mtime_ns)
    picture = {"width": SIZE[0], "height": SIZE[1], "rate": RATE, "duration": SECONDS}
    return add_video(store, path, sightings, file=file, **picture, **metadata)


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    """An index with one video of each sort that the page must handle."""
    folder = tmp_path_factory.mktemp("archive")
    run = Waypoint(10, 0, 90, 32, 36), Waypoint(18, 256, 18, 64, 36)
    news = [
        seen("Storm warning", 3, 9),
        seen("🌧 Harbour closed by storm", 12, 16, box=(160, 9, 128, 18), kind="ticker", confidence=0.6),
        seen("23", 10, 18, kind="jersey", path=run, background_colour="#cc2222"),
        seen("The ferry leaves", 16, 20, box=(80, 120, 160, 18)),
        seen("at dawn", 16, 20, box=(120, 140, 80, 18)),
    ]
    tape = [
        seen('<script>alert("storm")</script><img src=x>', 2, 4),
        seen("23", 5, 6, kind="jersey", background_colour="#2233cc"),
        seen("7", 7, 8, kind="jersey", background_colour="#2233cc"),
    ]
    with Store(folder / "index.db", create=True) as store:
        dated = {"recorded_at": datetime(2024, 3, 31, tzinfo=UTC), "timecode": "10:00:00:00"}
        videos = {
            "news": add_recording(store, folder / "news.mp4", news, **dated),
            "capture": add_recording(
                store, folder / "capture.ts", [seen("Election night", 5, 19)], audio=True, container="ts"
            ),
            # Recorded as H.264, so that only the browser finds out that it cannot play it.
            "mislabelled": add_recording(store, folder / "edit.mov", [seen("Master", 12, 19)], "mpeg4"),
            "offline": add_video(store, os.fsdecode(b"/tapes/<b>caf\xe9.mxf"), tape),
            "long": add_video(store, "/tapes/long.mp4", [f"Line {at}" for at in range(260)], duration=2600),
        }
        (folder / "notes.mp4").write_text("private notes")
        with store.claim(folder / "notes.mp4", "tests") as claim:
            claim.fail(f"{folder / 'notes.mp4'}: not a video", FileStamp(13, 0))
        videos["failed"] = store.video(folder / "notes.mp4")
        claim = store.claim("/incoming/tonight.ts", "tests")
        claim.begin(FILE, {}, replace(METADATA, duration=3600))
        claim.save([], position=900)
    with Index(folder / "index.db") as index:
        yield SimpleNamespace(index=index, db=folder / "index.db", **videos)


@pytest.fixture(scope="session")
def app(archive):
    return create_app(archive.index)


@pytest.fixture
def client(app):
    with TestClient(app, base_url="http://localhost") as client:
        yield client


@contextmanager
def _serving(app):
    server = uvicorn.Server(uvicorn.Config(app, log_config=None, timeout_graceful_shutdown=1))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


@pytest.fixture
def serve():
    """Serves an app on loopback until the test ends, and returns its address."""
    with ExitStack() as servers:
        yield lambda app: servers.enter_context(_serving(app))


@pytest.fixture(scope="module")
def site(app):
    with _serving(app) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    """Not for the session: Playwright keeps an event loop running, which would be in other tests' way."""
    from playwright.sync_api import expect, sync_playwright

    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        give_up = pytest.fail if os.environ.get("FRAMEDEX_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up("chromium is not on PATH: apt-get install chromium")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET_BROWSER)


@pytest.fixture(scope="module")
def tab(browser, site):
    """Shared, since a new one costs more than most tests do."""
    tab = browser.new_page(base_url=site, permissions=["clipboard-read", "clipboard-write"])
    tab.set_default_timeout(PATIENCE_MS)
    return tab


@pytest.fixture
def page(tab):
    """Fails the test on a script error, a dialog, a breach of the content policy or a foreign request."""
    faults = []
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "dialog": lambda dialog: (faults.append(dialog.message), dialog.dismiss()),
        "console": lambda note: "Content Security Policy" in note.text and faults.append(note.text),
        "request": lambda sent: sent.url.startswith(OWN_ADDRESSES) or faults.append(sent.url),
    }
    tab.set_viewport_size({"width": 1200, "height": 800})
    for event, listener in listeners.items():
        tab.on(event, listener)
    yield tab
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    tab.unroute_all()
    tab.goto("about:blank")
    assert faults == []

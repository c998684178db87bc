"""Takes the README's picture of the web page, after `make demo`. It needs Chromium and the test extra."""

import shutil
import subprocess
import sys
from pathlib import Path
from urllib.parse import urlencode

from playwright.sync_api import expect, sync_playwright

from tests.web.conftest import PATIENCE_MS, QUIET_BROWSER

_QUERY = "storm OR train OR дорога OR zephyra OR 23"
_SERVE = [sys.executable, "-m", "framedex", "serve", "--port", "0", "--db", "demo/framedex.db"]


def _photograph(address: str) -> None:
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET_BROWSER)
        page = browser.new_page(viewport={"width": 1360, "height": 925})
        page.set_default_timeout(PATIENCE_MS)
        page.goto(f"{address}?{urlencode({'q': _QUERY, 'order': 'time'})}")
        page.locator(".hit", has_text="Red shirt").click()
        expect(page.locator(".player")).to_have_attribute("data-state", "ready")
        video = page.locator("video")
        video.evaluate("video => { video.pause(); video.currentTime = 10.2; }")
        expect(video).to_have_js_property("seeking", False)
        expect(video).to_have_js_property("readyState", 4)
        # The full path would show the folders of whoever takes the picture.
        page.locator(".path").evaluate("path => { path.textContent = 'demo/framedex-demo.mp4'; }")
        page.mouse.move(0, 0)
        page.screenshot(path=Path(__file__).with_name("search-page.png"), animations="disabled")


if __name__ == "__main__":
    with subprocess.Popen(_SERVE, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            _photograph(server.stdout.readline().strip())
        finally:
            server.terminate()

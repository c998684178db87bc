"""Captions on the page, in a real Chromium."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from indexer import Index
from indexer.web.app import create_app
from storage.store import Store
from tests.support.sightings import add_video, caption
from tests.web.conftest import add_recording, seen
from tests.web.test_page import on_screen, texts


@pytest.fixture
def address(tmp_path, serve):
    rows = [
        seen("Storm warning", 1, 9),
        caption("The harbour is", 3, 5, language="en"),
        caption("El puerto", 4, 6, track="CC3"),
        caption("closed <b>today</b>", 5, 8, language="en"),
    ]
    with Store(tmp_path / "index.db", create=True) as store:
        add_recording(store, tmp_path / "news.mp4", rows)
        add_video(
            store, "/captures/text.ts", [caption("Bonsoir", 2, track="teletext 888")], width=0, height=0
        )
    with Index(tmp_path / "index.db") as index:
        yield serve(create_app(index))


def test_captions_have_a_lane_a_place_in_the_transcript_and_no_box(page, address):
    page.goto(f"{address}/videos/1")
    expect(page.locator(".lanes .kind")).to_have_text(["Overlay", "Caption"])
    expect(texts(page)).to_have_text(["Storm warning", "The harbour is", "El puerto", "closed <b>today</b>"])
    page.goto(f"{address}/?q=harbour+is+closed&kind=caption")
    expect(page.locator(".hit")).to_contain_text("CC1 (en)")
    texts(page).click()
    assert on_screen(page)["boxes"] == []
    page.get_by_role("link", name="All its text").click()
    expect(page.locator(".lanes")).to_be_visible()
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as saved:
        page.get_by_role("button", name="Captions: CC3").click()
    assert Path(saved.value.path()).read_text() == "1\n00:00:04,000 --> 00:00:06,000\nEl puerto\n\n"


def test_a_recording_without_pictures_shows_its_captions(page, address):
    page.goto(f"{address}/videos/2")
    expect(texts(page)).to_have_text(["Bonsoir"])
    expect(page.locator(".cover")).to_have_text("This recording has captions but no pictures.")
    expect(page.locator(".heading .badge")).to_have_text("Captions only")

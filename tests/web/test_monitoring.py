"""Counts, clips and alerts over HTTP, and the chart and downloads in a real Chromium."""

import io
import json
import re
import threading
from datetime import UTC, datetime

import av
import httpx2
import pytest
from playwright.sync_api import expect

from indexer import Index
from indexer.web import clip_routes
from indexer.web.app import create_app
from storage.store import Store
from tests.support.sightings import add_video, sighting


def seconds_shown(content):
    """Each frame's grey level is ten times its second."""
    with av.open(io.BytesIO(content)) as file:
        return [round(frame.to_ndarray(format="gray").mean() / 10) for frame in file.decode(video=0)]


@pytest.fixture
def month(tmp_path):
    """Two channels on three days, with a lower third and a running clock."""
    with Store(tmp_path / "index.db", create=True) as store, Index(tmp_path / "index.db") as index:
        for channel, day, hour, kind in [
            ("one", 1, 9, "overlay"),
            ("one", 5, 9, "ticker"),
            ("<b>two", 5, 11, "overlay"),
        ]:
            rows = [sighting(f"Storm at {hour} on day {day}", 0, 10 * day, kind=kind)]
            add_video(
                store, f"/tv/{channel}/{day}.ts", rows, recorded_at=datetime(2024, 3, day, hour, tzinfo=UTC)
            )
        clock = [sighting(f"9:{at:02}", at, at + 1, box=(20, 20, 90, 30)) for at in range(40)]
        strap = [sighting("MAYOR", 5, 9, box=(100, 536, 300, 60)), sighting("She resigns", 5, 9)]
        add_video(store, "/tv/clock.ts", [*clock, *strap], duration=2400)
        yield store, create_app(index)


def test_counts(client):
    answer = client.get("/api/count?q=storm&q=ferry&by=kind&video=news")
    assert [tuple(each.values()) for each in answer.json()["counts"]] == [
        ("storm", "kind", "overlay", 1, 6),
        ("ferry", "kind", "overlay", 1, 4),
        ("storm", "kind", "ticker", 1, 4),
        ("ferry", "kind", "ticker", 0, 0),
    ]
    assert client.get("/api/count?q=storm&by=year").status_code == 422


def test_a_reel_tells_of_videos_that_it_lacks(client, monkeypatch):
    answer = client.get("/api/clips?q=storm&pad=1s")
    assert seconds_shown(answer.content)[::10] == [*range(2, 10), *range(11, 17)]
    assert answer.headers["Skipped-Videos"] == "1"
    assert client.get("/api/clips?q=xylophone").status_code == 404
    assert client.get("/api/clips?q=script").status_code == 422
    monkeypatch.setattr(clip_routes, "_LONGEST_REEL", 10)
    assert "framedex clips" in client.get("/api/clips?q=storm").json()["detail"]


def test_the_clip_of_part_of_a_sighting(client, archive):
    [hit] = archive.index.search("election")
    answer = client.get(f"/api/sightings/{hit.id}/clip?start=7&end=9&pad=0")
    assert seconds_shown(answer.content) == [7] * 10 + [8] * 10
    assert client.get(f"/api/sightings/{hit.id}/clip?end=2").status_code == 422


def test_watching_gives_events_and_frees_its_place(month, serve):
    store, app = month
    app.state.workshop.watches = places = threading.BoundedSemaphore(1)
    with httpx2.Client(base_url=serve(app), timeout=60, trust_env=False) as client:
        assert client.get("/api/watch").status_code == 422
        with client.stream("GET", "/api/watch?q=storm") as answer:
            assert answer.headers["content-type"].startswith("text/event-stream")
            assert client.get("/api/watch?q=storm").status_code == 503
            add_video(store, "/tv/new.ts", ["Calm", "A new storm"])
            event = next(line for line in answer.iter_lines() if line.startswith("data: "))
            assert json.loads(event.removeprefix("data: "))["text"] == "A new storm"
        assert places.acquire(timeout=60)


def test_a_click_on_the_chart_narrows_the_search(page, month, serve):
    page.goto(serve(month[1]) + "/?q=storm")
    trend, texts = page.get_by_label("Time on screen"), page.locator(".hit .text")
    expect(trend.get_by_role("heading").first).to_have_text("3 hits, 2 min on screen")
    expect(trend.locator(".column")).to_have_count(5)
    expect(trend.get_by_role("group", name="By folder").locator(".name")).to_have_text(["one", "<b>two"])
    heights = trend.locator("a.column").evaluate_all(
        "all => all.map((each) => parseFloat(getComputedStyle(each, '::before').height))"
    )
    assert heights[1] == pytest.approx(10 * heights[0], rel=0.05)
    trend.get_by_role("link", name="5 Mar 2024: 2 hits").click()
    expect(texts).to_have_count(2)
    trend.get_by_role("link", name="5 Mar 2024, 11:00").click()
    expect(texts).to_have_text(["Storm at 11 on day 5"])
    page.get_by_role("searchbox").press("Enter")
    expect(page).to_have_url(re.compile("since=2024-03-05T11"))
    page.goto(page.url.partition("?")[0] + "?q=storm")
    trend.get_by_role("link", name="one").click()
    expect(texts).to_have_count(2)
    trend.get_by_role("link", name="Ticker").click()
    expect(texts).to_have_text(["Storm at 9 on day 5"])
    page.get_by_role("searchbox").fill("xylophone")
    page.keyboard.press("Enter")
    expect(trend).to_be_hidden()


def test_a_graphic_and_a_clock_are_one_row_each(page, month, serve):
    site = serve(month[1])
    page.goto(site + "/?q=resigns+mayor")
    expect(page.locator(".hit mark")).to_have_text(["MAYOR", "resigns"])
    expect(page.locator(".group header .about")).to_contain_text("14 Nov 2023 (by the file's time)")
    page.locator(".group h2 a").click()
    expect(page.locator(".transcript .text")).to_have_text(["9:00", "MAYOR", "She resigns"])
    expect(page.locator(".transcript .hit").first).to_contain_text("Runs to 9:39")
    lanes = page.request.get(page.url.replace("/videos", "/api/videos") + "/timeline").json()
    assert lanes["overlay"][:5] == [3, 1, 1, 1, 0]


def test_the_page_saves_a_clip_and_a_reel(page):
    page.goto("/?q=warning")
    page.locator(".hit").click()
    with page.expect_download() as clip:
        page.get_by_role("button", name="Save clip").click()
    assert clip.value.suggested_filename == "news-3.00.mp4"
    assert seconds_shown(clip.value.path().read_bytes())[::10] == list(range(1, 11))
    page.goto("/?jersey=23")
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as reel:
        page.get_by_role("button", name="Reel of the hits").click()
    assert seconds_shown(reel.value.path().read_bytes())[::10] == list(range(8, 20))
    expect(page.get_by_text("The reel lacks 1 video")).to_be_visible()

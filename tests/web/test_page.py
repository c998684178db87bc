"""The page in a real Chromium."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from indexer import Index
from indexer.web.app import create_app
from storage.store import Store
from tests.support.sightings import add_video

WARNING, HARBOUR = "Storm warning", "🌧 Harbour closed by storm"
MARKUP = '<script>alert("storm")</script><img src=x>'
# Read in one go, since the video may be playing. Its grey level is ten times the second that it shows.
ON_SCREEN = """() => {
    const video = document.querySelector("video");
    const canvas = new OffscreenCanvas(1, 1).getContext("2d");
    canvas.drawImage(video, 0, 0, 1, 1);
    const picture = video.getBoundingClientRect();
    const scale = 320 / picture.width;
    const boxes = [...document.querySelectorAll(".outline")].map((box) => box.getBoundingClientRect());
    return {
        second: Math.round(canvas.getImageData(0, 0, 1, 1).data[1] / 10),
        boxes: boxes
            .map((box) => [box.x - picture.x, box.y - picture.y, box.width, box.height])
            .map((box) => box.map((side) => side * scale)),
    };
}"""


def texts(page):
    return page.locator(".hit .text")


def on_screen(page):
    expect(page.locator(".player")).to_have_attribute("data-state", "ready")
    expect(page.locator("video")).to_have_js_property("seeking", False)
    expect(page.locator("video")).to_have_js_property("readyState", 4)
    return page.evaluate(ON_SCREEN)


def test_a_search_shows_hits_by_video_and_markup_stays_text(page):
    page.goto("/")
    expect(page.get_by_role("searchbox")).to_be_focused()
    page.keyboard.type("storm\n")
    news = page.locator(".group", has_text="news.mp4")
    expect(texts(news)).to_have_text([WARNING, HARBOUR])
    expect(news.locator("mark")).to_have_text(["Storm", "storm"])
    expect(news.locator(".when")).to_have_text(["00:00:03", "00:00:12"])
    expect(news.locator(".chip img").first).to_have_js_property("naturalWidth", 120)
    track, mark = news.locator(".track").bounding_box(), news.locator(".span").last.bounding_box()
    assert (mark["x"] - track["x"]) / track["width"] == pytest.approx(12 / 20, abs=0.01)
    expect(texts(page.locator(".group", has_text="<b>caf"))).to_have_text([MARKUP])
    expect(page.locator("main script, main b")).to_have_count(0)


def test_filters_live_in_the_address(page):
    page.goto("/?q=storm")
    page.get_by_role("button", name="Filters").click()
    page.get_by_label("Recorded from").fill("2024-01-01")
    page.get_by_role("radio", name="Ticker").check()
    expect(texts(page)).to_have_text([HARBOUR])
    page.reload()
    expect(page.get_by_label("Recorded from")).to_have_value("2024-01-01")
    expect(texts(page)).to_have_text([HARBOUR])
    page.go_back()
    expect(texts(page)).to_have_text([WARNING, HARBOUR])


def test_a_click_plays_from_the_hit_with_its_box(page):
    page.goto("/?q=warning")
    # In slow motion, so that the hit stays on screen however busy the machine is.
    page.locator("video").evaluate("(video) => (video.defaultPlaybackRate = 1 / 16)")
    page.locator(".hit").click()
    assert on_screen(page)["boxes"] == [pytest.approx([32, 135, 160, 18], abs=1)]
    expect(page.locator(".now")).not_to_have_text("00:00:03.05")
    assert page.locator("video").evaluate("(video) => video.played.start(0)") == pytest.approx(3, abs=0.1)


def test_a_shared_link_opens_on_the_boxed_hit(page):
    page.goto("/?q=%22leaves at dawn%22")
    page.locator(".hit").click()
    page.get_by_role("button", name="Copy link").click()
    expect(page.get_by_text("Copied")).to_be_visible()
    page.goto(page.evaluate("navigator.clipboard.readText()"))
    shown = on_screen(page)
    assert shown["second"] == 18
    assert shown["boxes"] == [pytest.approx(box, abs=1) for box in ([80, 120, 160, 18], [120, 140, 80, 18])]


def test_the_box_follows_moving_text_and_leaves_with_it(page, archive):
    [jersey] = archive.index.search(jersey="23", colour="red")
    page.goto(f"/?jersey=23&hit={jersey.id}")
    assert on_screen(page)["boxes"] == [pytest.approx([130, 54, 48, 36], abs=1)]
    page.get_by_role("slider").fill("16")
    assert on_screen(page)["boxes"] == [pytest.approx([192, 36, 56, 36], abs=1)]
    page.keyboard.press("l")
    assert on_screen(page)["boxes"] == []


def test_a_transport_stream_plays_on_from_clip_to_clip(page, archive):
    [hit] = archive.index.search("election")
    refusals = [{"status": 503, "json": {"detail": "busy"}}]
    page.route("**/clip?*", lambda route: route.fulfill(**refusals.pop()) if refusals else route.fallback())
    page.goto(f"/?q=election&hit={hit.id}")
    shown = on_screen(page)
    assert (shown["second"], len(shown["boxes"])) == (12, 1)
    page.get_by_role("slider").fill("18.7")
    with page.expect_response("**/clip?start=19"):
        page.keyboard.press("k")
    expect(page.locator(".now")).to_have_text(re.compile(r"00:00:(19\.9|20)"))
    assert on_screen(page)["second"] == 19


def test_a_file_that_the_browser_turns_down_is_transcoded(page, archive):
    page.goto(f"/videos/{archive.mislabelled.id}?t=14")
    assert on_screen(page)["second"] == 14


def test_an_offline_file_shows_its_chip(page):
    page.goto("/?q=alert")
    page.locator(".hit").click()
    expect(page.locator(".cover")).to_contain_text("The file is offline")
    expect(page.locator(".cover img")).to_have_js_property("naturalWidth", 120)
    expect(page.locator(".details h2")).to_have_text(MARKUP)


def test_the_keyboard_does_it_all(page):
    page.goto("/?q=storm&video=news.mp4")
    expect(texts(page)).to_have_count(2)
    for key in "/", "ArrowDown", "ArrowDown", "Enter":
        page.keyboard.press(key)
    expect(page.locator(".details h2")).to_have_text(HARBOUR)
    page.keyboard.press("p")
    expect(page.locator(".details h2")).to_have_text(WARNING)
    page.keyboard.press("Escape")
    expect(page.locator(".player")).to_be_hidden()
    expect(page.locator(".hit").first).to_be_focused()
    page.keyboard.press("?")
    expect(page.get_by_role("dialog")).to_be_visible()


def test_more_hits_come_on_request_and_all_are_exported(page):
    page.goto("/?q=line")
    page.get_by_role("button", name="Show more").click()
    expect(page.locator(".tally")).to_contain_text("First 100 hits in 1 video")
    page.get_by_role("button", name="Export").click()
    with page.expect_download() as saved:
        page.get_by_role("button", name="Spreadsheet").click()
    assert saved.value.suggested_filename == "line.csv"
    assert len(Path(saved.value.path()).read_bytes().splitlines()) == 261


def test_a_videos_timeline_leads_to_text_beyond_the_first_page(page, archive):
    page.goto("/videos?name=long")
    page.get_by_role("link", name="long.mp4").click()
    expect(texts(page)).to_have_count(200)
    tracks = page.locator(".tracks")
    tracks.click(position={"x": tracks.bounding_box()["width"] * 2495 / 2600, "y": 5})
    expect(texts(page).last).to_have_text("Line 259")
    page.get_by_role("searchbox").fill("line 17")
    page.keyboard.press("Enter")
    expect(texts(page)).to_have_text(["Line 17"])


def test_jerseys_go_by_number_and_colour(page):
    page.goto("/jerseys")
    expect(page.locator(".jersey")).to_have_text(["7Blue1 hit", "23Blue1 hit", "23Red1 hit"])
    page.get_by_role("link", name="Blue", exact=True).click()
    expect(page.locator(".jersey b")).to_have_text(["7", "23"])
    page.locator(".jersey").last.click()
    expect(page.locator(".hit")).to_have_text([re.compile("00:00:05.*Blue shirt")])


def test_ingestion_opens_on_its_failures(page):
    page.goto("/ingestion")
    expect(page.locator(".tile b")).to_have_text(["5", "1", "0", "1"])
    expect(page.locator(".files li")).to_have_text([re.compile("notes.mp4.*Not a video1 attempt")])
    page.get_by_role("link", name="In progress").click()
    expect(page.locator(".files li")).to_contain_text("00:15:00 of 01:00:00")


def test_empty_and_error_states_say_what_to_do(page, serve, tmp_path):
    page.goto("/?q=harbuor")
    page.get_by_role("link", name="harbour").click()
    expect(texts(page)).to_have_text([HARBOUR])
    page.route("**/api/search?*", lambda route: route.abort(), times=1)
    page.get_by_role("button", name="Search").click()
    expect(page.get_by_role("alert")).to_contain_text("Check that framedex serve is still running")
    for path, advice in {
        "/?q=storm&start=noon": "not like 90, 1:30, 1m30s",
        "/?q=storm&hit=5": "The linked hit is gone",
        "/videos/99": "It may have been removed",
        "/nowhere": "Go to search",
    }.items():
        page.goto(path)
        expect(page.locator("main")).to_contain_text(advice)
    Store(tmp_path / "empty.db", create=True).close()
    with Index(tmp_path / "empty.db") as index:
        page.goto(serve(create_app(index)))
        expect(page.locator("main")).to_contain_text("framedex index broadcast.mp4")


def test_every_view_fits_a_phone(page, archive):
    [hit] = archive.index.search("alert")
    page.set_viewport_size({"width": 340, "height": 700})
    for path, last_to_come in {
        f"/?q=storm&hit={hit.id}": ".cover img",
        f"/videos/{archive.offline.id}": ".hit",
        "/videos": ".video-card",
        "/jerseys?jersey=23": ".hit",
        "/ingestion": ".files",
    }.items():
        page.goto(path)
        expect(page.locator(last_to_come).first).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") <= 340, path


def test_the_theme_follows_the_system_until_it_is_switched(page):
    light, dark = "rgb(244, 245, 248)", "rgb(14, 17, 23)"
    page.goto("/jerseys")
    expect(page.locator("body")).to_have_css("background-color", light)
    page.emulate_media(color_scheme="dark")
    expect(page.locator("body")).to_have_css("background-color", dark)
    page.get_by_role("button", name="Switch between light and dark").click()
    page.reload()
    expect(page.locator("body")).to_have_css("background-color", light)


def test_a_shared_link_survives_signing_in(page, serve, archive):
    page.goto(serve(create_app(archive.index, token="a-token-for-these-tests")) + "/?q=warning")
    page.get_by_label("Token").fill("a guess")
    page.get_by_role("button", name="Sign in").click()
    expect(page.get_by_role("alert")).to_be_visible()
    page.get_by_label("Token").fill("a-token-for-these-tests")
    page.get_by_role("button", name="Sign in").click()
    expect(texts(page)).to_have_text([WARNING])
    expect(page.locator(".chip img")).to_have_js_property("naturalWidth", 120)


def test_the_api_page_needs_no_other_host(page):
    page.goto("/docs")
    page.get_by_text("/api/ingestion").click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text('"failed": 1')


def test_an_arabic_line_is_laid_out_from_the_right(page, serve, tmp_path):
    with Store(tmp_path / "arabic.db", create=True) as store:
        add_video(store, "/news.mp4", ["CNN: وصل الوزير إلى المدينة"])
    with Index(tmp_path / "arabic.db") as index:
        page.goto(serve(create_app(index)) + "/?q=cnn مدينة")
        expect(page.locator(".hit mark")).to_have_text(["CNN", "مدينة"])
        first, last = (mark.bounding_box()["x"] for mark in page.locator(".hit mark").all())
        assert first > last

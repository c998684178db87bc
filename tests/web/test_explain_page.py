"""The page of `index --explain`, opened from its file in a real browser."""

import pytest
from playwright.sync_api import expect

from indexer import Index
from tests.support.videos import Caption, write_captioned_video

MARKUP = "</script><b>bold"
CAPTIONS = [Caption(MARKUP, 0, 2, (20, 20), 24), Caption("Harbour closed", 1, 2, (20, 130), 24)]
BRIEF = Caption("Blink twice", 0.48, 0.64, (20, 75), 24)


@pytest.fixture(scope="module")
def explained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("explained")
    video = write_captioned_video(folder / "<i>news.mp4", [*CAPTIONS, BRIEF], 2, (320, 180), 25)
    return Index(folder / "unused.db").explain(video, folder / "why")


@pytest.fixture
def page(browser, explained):
    page, faults = browser.new_page(), []
    page.on("pageerror", faults.append)
    # The browser also logs notes, such as that typing began before the field took the focus.
    page.on("console", lambda said: said.type in ("error", "warning") and faults.append(said.text))
    page.on("request", lambda sent: sent.url.startswith(("file:", "data:")) or faults.append(sent.url))
    page.goto(explained.as_uri())
    yield page
    page.close()
    assert faults == []


def test_a_word_shows_its_history_and_its_frame(page):
    expect(page.locator("#timeline rect.kept")).to_have_count(2)
    expect(page.locator("#boxes rect.kept")).to_have_count(1)
    page.fill("#word", "HARBOUR")
    expect(page.locator("summary").first).to_contain_text("0:01.00 kept “Harbour closed” as overlay")
    expect(page.locator("li", has_text="started a track").first).to_be_visible()
    expect(page.locator("#boxes rect.kept")).to_have_count(2)


def test_a_missing_caption_is_explained_by_its_rule(page):
    page.fill("#word", "blink")
    expect(page.locator("summary.dropped").first).to_contain_text("text score was")
    expect(page.locator("summary.dropped").first).to_contain_text("flickers")
    widths = page.locator("#boxes rect.dropped").evaluate_all(
        "boxes => boxes.map((box) => box.width.baseVal.value)"
    )
    assert max(widths) == pytest.approx(123, abs=10)


def test_a_click_on_the_picture_explains_that_place(page):
    page.click("#picture", position={"x": 300, "y": 170}, force=True)
    expect(page.locator("#status")).to_contain_text("the detector found no line here")
    page.click("#picture", position={"x": 60, "y": 34}, force=True)
    expect(page.locator("summary").first).to_contain_text("kept")


def test_text_and_names_stay_text(page):
    page.fill("#word", "bold")
    expect(page.locator("summary bdi").first).to_contain_text("</script>")
    expect(page.locator("h1")).to_have_text("<i>news.mp4")
    expect(page.locator("b, i")).to_have_count(0)

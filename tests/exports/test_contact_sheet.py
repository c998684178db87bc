from base64 import b64decode

import html5lib

from tests.support.sightings import add_video, sighting


def read(text):
    return html5lib.HTMLParser(strict=True, namespaceHTMLElements=False).parse(text)


def test_shows_each_hit_with_its_chip_under_its_video(store, export):
    add_video(store, "/a.mp4", [sighting("Storm warning", 2, 4, chip=b"first"), sighting("Calm", 5)])
    add_video(store, "/b.mp4", [sighting("No storm", chip=b"second")], timecode="10:00:00:00")
    page = read(export("html", "--query", "storm", "--order", "relevance"))
    assert [title.text for title in page.iter("h2")] == ["a.mp4", "b.mp4"]
    assert [mark.text for mark in page.iter("mark")] == ["Storm", "storm"]
    assert [b64decode(image.get("src").split(",")[1]) for image in page.iter("img")] == [b"first", b"second"]
    assert [caption.find("p").text for caption in page.iter("figcaption")] == [
        "00:00:02.000 – 00:00:04.000 · overlay",
        "00:00:00.000 – 00:00:02.000 · overlay · source 10:00:00:00",
    ]


def test_markup_stays_text_and_nothing_is_fetched(store, export):
    markup = '<script>alert("x")</script> & <img src=x>'
    add_video(store, "/<iframe>.mp4", [sighting(markup, chip=b"chip")])
    page = read(export("html", "--query", "<script>"))
    assert "".join(page.find(".//b").itertext()) == markup
    assert page.find(".//h1").text == "<script>"
    assert not {element.tag for element in page.iter()} & {"script", "iframe", "link"}
    assert [each.get("src")[:5] for each in page.iter() if each.get("src")] == ["data:"]


def test_an_arabic_line_runs_leftwards_though_it_begins_with_a_latin_name(store, export):
    add_video(store, "/a.mp4", ["CNN: وصل الوزير.", "Welcome back to دبي"])
    assert [each.get("dir") for each in read(export("html")).iter("b")] == ["rtl", "ltr"]

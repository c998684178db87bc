import pytest

from storage.search.request import Search
from storage.videos import SubtitleFile
from tests.support.sightings import FILE, METADATA, add_video, caption, sighting

CUES = [
    caption("The bank has raised interest", 1, 3, language="en"),
    caption("El banco ha subido", 2, 4, track="stream 10", language="es-MX"),
    caption("rates", 3.5, 4, language="en"),
    caption("for the third time", 4, 6, language="en"),
    caption("this year", 20, 22, language="en"),
    caption("Der Bank", 2, 4, track="stream 9", language="de"),
]


def found(store, query="", **options):
    return [(hit.start, hit.end, hit.text) for hit in store.search(Search(query, order="time", **options))]


@pytest.mark.parametrize("at_once", [len(CUES), 1])
def test_a_phrase_is_found_across_the_cues_of_one_track(store, at_once):
    with store.claim("/news.ts", "tests") as claim:
        claim.begin(FILE, {}, METADATA)
        for place in reversed(range(0, len(CUES), at_once)):
            claim.save(CUES[place : place + at_once], position=30)
    assert found(store, '"interest rates"') == [(1, 4, "The bank has raised interest rates")]
    assert found(store, "interest rates for the") == [
        (1, 6, "The bank has raised interest rates for the third time")
    ]
    assert found(store, '"interest el banco"') == found(store, '"time this year"') == []
    [count] = store.count([Search("interest rates")], ["total"])
    assert (count.hits, count.seconds) == (1, 3)


def test_a_cue_that_is_amended_on_screen_still_follows_the_one_before(store):
    with store.claim("/news.ts", "tests") as claim:
        claim.begin(FILE, {}, METADATA)
        claim.save([caption("interest", 1, 3)], [caption("ra", 3, 4)], position=4)
        claim.save([], [caption("rates rise", 3, 5)], position=5)
    assert found(store, '"interest rates"') == [(1, 5, "interest rates rise")]


@pytest.mark.parametrize(
    ("track", "count"), [("cc1", 4), ("EN", 4), ("es", 1), ("es-MX", 1), ("stream 1", 0)]
)
def test_a_track_is_chosen_by_its_name_or_its_language(store, track, count):
    add_video(store, "/news.ts", [*CUES, sighting("The bank")])
    assert len(found(store, track=track)) == count


def test_a_caption_is_in_no_region(store):
    add_video(store, "/news.ts", [*CUES, sighting("Logo", box=(10, 10, 40, 20))])
    assert [text for *_, text in found(store, region="0,0,1,1")] == ["Logo"]


def test_a_subtitle_file_replaces_its_own_track_alone(store):
    video = add_video(store, "/news.ts", CUES)
    for text in ("first draft", "final text"):
        with store.claim(video.id, "tests") as claim:
            claim.save_subtitle_file(
                "news.srt", SubtitleFile(9, 9, (text,)), [caption(text, 0, track="news.srt")]
            )
    assert store.tracks(video.id) == [
        ("CC1", "en", 4),
        ("news.srt", None, 1),
        ("stream 9", "de", 1),
        ("stream 10", "es-MX", 1),
    ]
    video = store.video(video.id)
    assert (video.state, video.sightings, video.warnings) == ("done", 7, ("final text",))
    assert found(store, "draft") == []

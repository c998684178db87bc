"""Order, paging, filters, wrapped phrases and texts that are on screen together."""

from datetime import UTC, datetime

import pytest

from storage.errors import QueryError
from storage.records import Waypoint
from storage.search import candidates, filters, lookup
from storage.search.request import Search
from tests.support.sightings import add_video, sighting

RED, WHITE = "#c81e28", "#f0f0f0"


def texts(store, query="", **options):
    return [hit.text for hit in store.search(Search(query, **options))]


def day(number):
    return datetime(2024, 3, number, 12, tzinfo=UTC)


def line(text, row, start=0.0, end=None, x=100, **more):
    return sighting(text, start, end, box=(x, 500 + 36 * row, 400, 30), **more)


def jersey(number, start=0.0, end=None, shirt=RED):
    return sighting(number, start, end, kind="jersey", background_colour=shirt, text_colour=WHITE)


def test_relevance_goes_from_the_whole_line_to_a_misreading(store):
    ranked = [
        "Storm warning",
        "A storm warning today",
        "Warning of a storm",
        "NEWSTORMWARNING",
        "St0rm warning",
    ]
    add_video(store, "/a.mp4", ranked)
    assert texts(store, "storm warning", fuzzy=True) == ranked


@pytest.mark.parametrize(("page", "gap"), [(128, 20), (2, 1), (2, 20)])
def test_every_way_through_the_index_gives_the_same_pages(store, monkeypatch, page, gap):
    for name in "_FIRST_PAGE", "_FIRST_WINDOW", "_LEAST_FETCHES":
        monkeypatch.setattr(lookup, name, page)
    monkeypatch.setattr(filters, "_FIRST_PAGE", page)
    monkeypatch.setattr(candidates, "_FEW_HITS", page)
    monkeypatch.setattr(candidates, "_LEAST_GAP", gap)
    for number in (7, 1, 4, 2, 3, 6, 5):
        word = "goal" if number in (1, 5, 6, 7) else "miss"
        rows = [sighting(f"{word} {number}{second}", second) for second in (8, 2)]
        add_video(store, f"/{9 - number}.mp4", rows, recorded_at=day(number))

    def paged(**options):
        pages = [store.search(Search("goal", limit=3, offset=offset, **options)) for offset in (0, 3, 6)]
        assert [page.has_more for page in pages] == [True, True, False]
        return [int(hit.text[-2:]) for page in pages for hit in page]

    assert paged(order="time") == [12, 18, 52, 58, 62, 68, 72, 78]
    assert paged(order="newest") == [72, 78, 62, 68, 52, 58, 12, 18]
    assert paged() == paged(video="*.mp4") == [52, 58, 62, 68, 12, 18, 72, 78]
    assert texts(store, "goal", video="[28].mp4") == ["goal 12", "goal 18", "goal 72", "goal 78"]
    assert texts(store, "goal", video="[24].mp4") == ["goal 52", "goal 58", "goal 72", "goal 78"]


def test_a_stream_has_every_hit_once(store):
    add_video(store, "/a.mp4", [f"item {number}" for number in range(300)])
    for order in ("time", "relevance"):
        hits = list(store.stream(Search("item", order=order, limit=None)))
        assert sorted(hit.start for hit in hits) == [10.0 * number for number in range(300)]


def test_filters(store):
    top = sighting("vote top", 0, 5, box=(0, 20, 200, 30), confidence=0.5, text_colour=RED)
    ticker = sighting("vote ticker", 70, 80, box=(0, 680, 1280, 30), kind="ticker", text_colour=WHITE)
    first = add_video(store, "/tv/Monday [hd].MP4", [top, ticker], recorded_at=day(4))
    add_video(
        store, "/web/undated.ts", [sighting("vote undated", 30, box=(1000, 300, 200, 30), kind="scene")]
    )
    for options, expected in [
        ({"kind": "ticker"}, "ticker"),
        ({"kind": ["overlay", "scene"]}, "top undated"),
        ({"video": "*.mp4"}, "ticker top"),
        ({"video": "Monday [hd].MP4"}, "ticker top"),
        ({"video": ["web/", "nothing"]}, "undated"),
        ({"video": "day*"}, ""),
        ({"video": "DAY [h"}, "ticker top"),
        ({"video": ["undat", "tv"]}, "ticker top undated"),
        ({"video": "we"}, ""),
        ({"video_id": first.id}, "ticker top"),
        ({"video_id": 10**30}, ""),
        ({"since": "2024-03-04", "until": "2024-03-04"}, "ticker top"),
        ({"since": "2024-03-04T13:01+01:00"}, "ticker"),
        ({"until": "2023-12-31"}, "undated"),
        ({"since": "2024-03-04+01:00", "until": "2024-03-04+01:00"}, "ticker top"),
        ({"since": "2024-03-05+13:00"}, "ticker top"),
        ({"since": "2024-01-01", "until": "2024-03-03-13:00"}, "ticker top"),
        ({"since": "2024-01-01", "until": "2024-03-04+13:00"}, ""),
        ({"start": "1m15s"}, "ticker"),
        ({"start": "0:31", "end": 75}, "ticker undated"),
        ({"start": 5}, "ticker undated"),
        ({"region": "bottom"}, "ticker"),
        ({"region": "0.5,0.3,0.5,0.3"}, "undated"),
        ({"region": "0,0,300,100"}, "top"),
        ({"colour": "Red"}, "top"),
        ({"min_confidence": 0.6}, "ticker undated"),
    ]:
        for query, order in [("vote", "relevance"), ("vote", "time"), ("", "relevance"), ("", "time")]:
            found = sorted(text.split()[1] for text in texts(store, query, order=order, **options))
            assert found == expected.split(), (options, query, order)


def test_part_of_a_name_counts_only_where_nothing_matches_whole(store):
    for path in "/cnn/monday.mp4", "/other/cnn_tuesday.mp4":
        add_video(store, path, [path])
    assert texts(store, video="cnn") == ["/cnn/monday.mp4"]
    assert texts(store, video="cnn_") == ["/other/cnn_tuesday.mp4"]


@pytest.mark.parametrize(
    "options",
    [
        {"query": "x" * 501},
        {"query": "ﷺ" * 100},
        {"with_text": "a " * 65},
        {"kind": "banner"},
        {"colour": "octarine"},
        {"order": "random"},
        {"jersey": "ten"},
        {"since": "yesterday"},
        {"since": "2024-02-01", "until": "2024-01-01"},
        {"start": "nan"},
        {"start": 9, "end": 3},
        {"region": "middle"},
        {"min_confidence": 80},
        {"offset": -1},
    ],
)
def test_senseless_options_are_wrong_usage(options):
    with pytest.raises(QueryError) as caught:
        Search(**options)
    assert caught.value.exit_code == 2


def test_jerseys(store):
    shirts = [
        jersey("0"),
        jersey("00"),
        jersey("7"),
        jersey("07"),
        jersey("7", 5, shirt=WHITE),
        jersey("7", 9),
    ]
    add_video(store, "/match.mp4", [*shirts, sighting("7", text_colour=RED)])
    assert [texts(store, jersey=number) for number in (0, "00", "07")] == [["0"], ["00"], ["07"]]
    assert len(texts(store, jersey=True)) == 6
    assert [hit.start for hit in store.search(Search(jersey="7", colour="white"))] == [5]
    tally = [("0", "red", 1), ("00", "red", 1), ("7", "red", 2), ("7", "white", 1), ("07", "red", 1)]
    assert store.jerseys() == tally
    assert store.jerseys(Search(colour="white")) == [("7", "white", 1)]
    assert store.jerseys(Search(video="other.mp4")) == []


def test_a_wrapped_phrase_is_one_hit(store):
    caption = [
        line("We have come to the", 0),
        line("conclusion that inter-", 1),
        line("national law is a", 2, 0.2, 2),
    ]
    add_video(store, "/a.mp4", [*caption, line("我去杂", 0, 20), line("货店", 1, 20)])
    for order in ("relevance", "time"):
        [hit] = store.search(Search('"to the conclusion"', order=order))
        assert hit.text == "We have come to the conclusion that inter-"
        assert [hit.text[start:end] for start, end in hit.spans] == ["to the conclusion"]
        assert hit.box == (100, 500, 400, 66)
        assert [each.text for each in hit.lines] == [each.text for each in caption[:2]]
    [hit] = store.search(Search("the conclusion that international law"))
    assert (len(hit.lines), hit.start, hit.first_frame) == (3, 0.2, 5)
    assert texts(store, "international") == ["conclusion that inter- national law is a"]
    assert texts(store, "杂货店") == ["我去杂 货店"]
    assert texts(store, "conclusion") == ["conclusion that inter-"]
    assert texts(store, '"the conclusion" -come') == []


@pytest.mark.parametrize(
    "second",
    [
        line("house", 1, start=2),
        line("house", 1, start=0, end=60),
        line("house", 4),
        line("house", -1),
        line("house", 1, x=700),
        line("house", 1, kind="ticker"),
    ],
)
def test_lines_that_are_not_one_caption_do_not_wrap(store, second):
    add_video(store, "/a.mp4", [line("the white", 0), second])
    assert texts(store, '"white house"') == []


def test_with_finds_the_moments_when_both_are_on_screen(store):
    score = [sighting("FINAL 0:02", 8, 9), sighting("FINAL 0:01", 9, 12), sighting("FINAL", 18, 40)]
    add_video(store, "/a.mp4", [jersey("23", 0, 4), jersey("23", 5, 20), jersey("9", 8, 9), *score])
    add_video(store, "/b.mp4", [jersey("23", 8, 12)])
    hits = store.search(Search(jersey="23", with_text="final"))
    assert [(hit.start, hit.end, len(hit.alongside)) for hit in hits] == [(8, 12, 2), (18, 20, 1)]
    assert all(hit.start <= hit.best_time < hit.end for hit in hits)
    assert texts(store, "final", with_text="final") == []
    assert texts(store, jersey="23", with_text="penalty") == []


def test_a_hit_has_all_that_was_stored(store):
    path = (Waypoint(1, 0, 0, 20, 10), Waypoint(3, 100, 50, 40, 10))
    moving = sighting("Taxi", 1, 3, kind="scene", path=path, text_colour=RED, chip=b"j", binarized_chip=b"p")
    video = add_video(store, "/a.mp4", [moving], recorded_at=day(4))
    [hit] = store.search(Search("taxi"))
    assert [hit.box_at(time) for time in (0, 2, 9)] == [(0, 0, 20, 10), (50, 25, 30, 10), (100, 50, 40, 10)]
    assert store.chips(hit.id) == (b"j", b"p")
    assert store.sighting(hit.id).path == path
    assert (store.sighting(hit.id + 1), store.sighting(2**70), store.chips(-1)) == (None, None, None)
    assert hit.to_json() == {
        "video": "/a.mp4",
        "text": "Taxi",
        "start": 1.0,
        "end": 3.0,
        "box": [100, 600, 400, 30],
        "kind": "scene",
        "confidence": 0.9,
        "id": hit.id,
        "video_id": video.id,
        "first_frame": 25,
        "last_frame": 74,
        "best_time": 2.0,
        "seen_at": "2024-03-04T12:00:01.000+00:00",
        "colour": "red",
        "text_colour": RED,
        "background_colour": None,
        "path": [[1, 0, 0, 20, 10], [3, 100, 50, 40, 10]],
        "is_provisional": False,
        "spans": [[0, 4]],
        "lines": [],
        "alongside": [],
    }

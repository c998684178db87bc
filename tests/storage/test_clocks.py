"""A running clock is a row for each value, and one hit in a listing."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storage.clocks import is_tick, running_clocks
from storage.search.request import Search
from tests.support.sightings import add_video, sighting

CORNER = (20, 20, 200, 30)


def each_second(texts, start=0, box=CORNER):
    return [sighting(text, start + at, start + at + 1, box=box) for at, text in enumerate(texts)]


def minutes(seconds):
    return [f"{second // 60}:{second % 60:02}" for second in seconds]


@pytest.mark.parametrize(
    ("earlier", "later", "elapsed", "expected"),
    [
        ("2031-04-17 08:15:59", "2031-04-17 08:16:00", 1, True),
        ("EDM 2 CHI 1 12:00", "EDM 2 CHI 1 11:59", 1, True),
        ("1ST 11:42 24", "1ST 11:41 23", 1, True),
        ("10:04:15:24", "10:04:16;04", 0.2, True),
        ("59.9", "59.4", 0.5, True),
        ("0:10", "0:13", 3, True),
        ("EDM 2 CHI 1 12:00", "EDM 3 CHI 1 11:59", 1, False),
        ("Leaves at 10:15", "Arrives at 10:16", 1, False),
        ("45:43", "47:43", 20, False),
        ("Section 1.1", "Section 1.2", 30, False),
        ("Line 1", "Line 2", 1, False),
        ("10:15", "10:15", 0.5, False),
    ],
)
def test_what_is_a_tick(earlier, later, elapsed, expected):
    assert is_tick(earlier, later, elapsed) == expected


@given(st.text("0123456789:;. a٣²", max_size=14), st.text("0123456789:;. a٣²", max_size=14))
def test_no_text_keeps_time_for_ever(earlier, later):
    assert not is_tick(earlier, later, 1e30)


def test_a_listing_has_a_clock_once_and_every_value_stays_findable(store):
    clock = each_second(minutes(range(50, 80)))
    clock[10] = sighting("7:00", 10, 11, box=CORNER)
    countdown = each_second("321", 5, box=(100, 600, 30, 30))
    add_video(store, "/a.mp4", [*clock, *countdown, sighting("Goal", 20)])
    listed = store.search(Search(order="time"))
    assert [hit.text for hit in listed] == ["0:50", "3", "2", "1", "7:00", "Goal"]
    assert (listed[0].start, listed[0].end) == (0, 30)
    assert listed[0].to_json()["clock"] == {"values": 29, "last": "1:19"}
    assert sorted(store.search(Search()), key=lambda hit: hit.start) == list(listed)
    assert [hit.text for hit in store.search(Search(order="time", offset=4, limit=1))] == ["7:00"]
    assert [hit.start for hit in store.search(Search("1:07"))] == [17]
    assert len(list(store.stream(Search()))) == 34


def test_clocks_in_other_places_or_after_a_pause_are_apart(store):
    first, resumed = each_second(minutes(range(6))), each_second(minutes(range(6, 12)), 30)
    other = each_second(minutes(range(6)), box=(900, 20, 200, 30))
    add_video(store, "/a.mp4", [*first, *resumed, *other])
    clocks = running_clocks(store.stream(Search()))
    assert [(rows[0].start, rows[0].box[0], len(rows)) for rows in clocks] == [
        (0, 20, 6),
        (0, 900, 6),
        (30, 20, 6),
    ]

"""Hits and seconds on screen, in groups."""

import random
from datetime import UTC, datetime

import pytest

from storage.errors import QueryError
from storage.search.request import Search
from tests.support.sightings import add_video, sighting


@pytest.fixture
def counted(store):
    """The first recording crosses midnight from a Sunday in March into April."""
    late = [
        sighting("ACME cola", 0, 10),
        sighting("acme", 5, 20, kind="scene"),
        sighting("Drink Acme", 50, 90, kind="ticker"),
        sighting("Globex", 100, 103),
        sighting("23", 0, 4, kind="jersey"),
        sighting("23", 2, 6, kind="jersey"),
        sighting("7", 2, 3, kind="jersey"),
    ]
    add_video(store, "/one/late.ts", late, recorded_at=datetime(2024, 3, 31, 23, 59, tzinfo=UTC))
    add_video(
        store, "/two/noon.ts", [sighting("Acme", 0, 7)], recorded_at=datetime(2024, 4, 2, 12, tzinfo=UTC)
    )

    def counted(by, *queries, **options):
        counts = store.count([Search(query, **options) for query in queries], [by])
        return [(each.group, each.hits, each.seconds) for each in counts]

    return counted


def test_groups(counted):
    for by, expected in {
        "total": [("", 4, 67)],
        "hour": [("2024-03-31T23:00", 3, 30), ("2024-04-01T00:00", 0, 30), ("2024-04-02T12:00", 1, 7)],
        "day": [("2024-03-31", 3, 30), ("2024-04-01", 0, 30), ("2024-04-02", 1, 7)],
        "week": [("2024-03-25", 3, 30), ("2024-04-01", 1, 37)],
        "month": [("2024-03", 3, 30), ("2024-04", 1, 37)],
        "video": [("/one/late.ts", 3, 60), ("/two/noon.ts", 1, 7)],
        "folder": [("/one", 3, 60), ("/two", 1, 7)],
        "kind": [("ticker", 1, 40), ("overlay", 2, 17), ("scene", 1, 15)],
    }.items():
        assert counted(by, "acme") == expected, by
    assert counted("time", "acme") == counted("hour", "acme")
    assert counted("jersey", "") == [("23", 2, 6), ("7", 1, 1)]
    assert counted("folder", "acme", "globex") == [
        ("/one", 3, 60),
        ("/one", 1, 3),
        ("/two", 1, 7),
        ("/two", 0, 0),
    ]


def test_time_outside_the_filters_is_not_counted(counted):
    assert counted("day", "acme", until="2024-03-31") == [("2024-03-31", 3, 30)]
    assert counted("day", "acme", since="2024-04-01", video="one") == [("2024-04-01", 1, 30)]
    assert counted("total", "acme", start=8, end=15) == [("", 2, 7)]
    assert counted("total", "acme", with_text="23") == [("", 2, 6)]


def test_refusals(store, counted):
    with pytest.raises(QueryError, match="'year' is none of hour"):
        counted("year", "acme")
    with pytest.raises(QueryError, match="over 3 hits"):
        store.count([Search("acme")], ["day"], most=3)


def test_counting_agrees_with_the_hits_of_a_search(store):
    chance, words = random.Random(0), ["storm", "storms", "warning", "stormwarning", "rain", "7", "st0rm"]
    rows = [
        sighting(
            " ".join(chance.sample(words, 2)), start, start + 3, box=(100, 36 * chance.randrange(5), 400, 30)
        )
        for start in chance.choices(range(60), k=60)
    ]
    add_video(store, "/a.mp4", rows)
    for search in (
        *map(Search, ["storm", "storm warning", '"rain 7"', "storm -rain", "st*", "7 OR rain", "-storm"]),
        Search("storm rain", fuzzy=True),
    ):
        hits = list(store.stream(Search(search.query, fuzzy=search.fuzzy, limit=None)))
        seconds = {second for hit in hits for second in range(int(hit.start), int(hit.end))}
        [count] = store.count([search], ["total"])
        assert (count.hits, count.seconds) == (len(hits), len(seconds)) != (0, 0), search.query

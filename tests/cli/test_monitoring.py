"""`framedex count` and `framedex watch`."""

import csv
import json
import signal
import subprocess
import sys
from datetime import UTC, datetime

import pytest

from storage.store import Store
from tests.support.sightings import add_video, sighting


@pytest.fixture
def store(framedex):
    with Store("framedex.db", create=True) as store:
        rows = [sighting("Storm warning", 0, 80), sighting("Storm", 100, 120), sighting("Flood", 0, 25)]
        add_video(store, "/tv/one/a.mp4", rows, recorded_at=datetime(2024, 3, 30, tzinfo=UTC))
        add_video(
            store,
            "/tv/[red]\x1b/b.mp4",
            [sighting("Storm", 0, 50)],
            recorded_at=datetime(2024, 3, 31, tzinfo=UTC),
        )
        yield store


def test_queries_stand_side_by_side_with_bars(framedex, store):
    assert [line.split() for line in framedex("count", "storm", "flood").out.splitlines()] == [
        ["Day", "(UTC)", "Hits", "On", "screen", "storm", "Hits", "On", "screen", "flood"],
        ["2024-03-30", "2", "0:01:40.0", "█" * 12, "1", "0:00:25.0", "█" * 3],
        ["2024-03-31", "1", "0:00:50.0", "█" * 6, "0", "0:00:00.0"],
        ["Total", "3", "0:02:30.0", "1", "0:00:25.0"],
    ]
    assert "/tv/[red]\ufffd " in framedex("count", "storm", "--by", "folder").out


def test_counts_as_json_and_csv(framedex, store):
    assert framedex("count", "storm", "-warning", "--by", "month", "--json").records == [
        {"query": "storm -warning", "by": "month", "group": "2024-03", "hits": 2, "seconds": 70}
    ]
    assert list(csv.reader(framedex("count", "=flood", "--csv").out.removeprefix("\ufeff").splitlines())) == [
        ["query", "day", "hits", "seconds"],
        ["'=flood", "2024-03-30", "1", "25.000"],
    ]


def test_counting_nothing_or_by_no_grouping(framedex, store):
    assert framedex("count", "xylophone") == (1, "", "no match\n")
    assert framedex("count", "storm", "--by", "year").code == 2
    assert framedex("watch").code == 2


def test_watch_feeds_a_pipe_until_it_is_stopped(store):
    command = [sys.executable, "-m", "framedex", "watch", "storm", "--json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as watch:
        try:
            assert "watching" in watch.stderr.readline()
            for text in "Storm at night", "Storm at dawn":
                add_video(store, f"/tv/{text}.mp4", ["Calm", text])
                assert json.loads(watch.stdout.readline())["text"] == text
        finally:
            watch.send_signal(signal.SIGTERM)
        assert (watch.stdout.read(), watch.stderr.read(), watch.wait()) == ("", "", 143)

"""When a recording began."""

from dataclasses import replace
from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from storage.dates import date_in_name
from storage.search.request import Search
from storage.videos import FileStamp
from tests.support.sightings import METADATA, add_video

# Written half a minute into the first of April.
APRIL = FileStamp(1000, int(datetime(2024, 4, 1, 0, 0, 30, tzinfo=UTC).timestamp()) * 10**9, "first")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("cnn_2024-03-31_1800.ts", "2024-03-31 18:00:00"),
        ("20240331T180005.ts", "2024-03-31 18:00:05"),
        ("1021_20240331180005.ts", "2024-03-31 18:00:05"),
        ("PXL_20240331_180005123.mp4", "2024-03-31 18:00:05"),
        ("2024-03-31 18-00-05.mkv", "2024-03-31 18:00:05"),
        ("vlc-record-2024-03-31-18h00m05s.ts", "2024-03-31 18:00:05"),
        ("Recording 2024-03-31 at 6.00.05\u202fPM.mov", "2024-03-31 18:00:05"),
        ("20240331T180000+0200.ts", "2024-03-31 16:00:00"),
        ("2024-03-31T18:00-05:00.ts", "2024-03-31 23:00:00"),
        ("2024-03-31_0600-0700.ts", "2024-03-31 06:00:00"),
        ("2024.03.31 news.mp4", "2024-03-31"),
        ("2024-03-31_1440p.mp4", "2024-03-31"),
        ("2024-03-31_1920x1080.mp4", "2024-03-31"),
        ("2024-03-31_2500.mp4", "2024-03-31"),
        ("2024-02-30_1800.ts", None),
        ("31-03-2024.ts", None),
        ("asset 920240331.mp4", None),
        ("asset 2024033177.mp4", None),
    ],
)
def test_dates_in_names(name, expected):
    found = date_in_name(name)
    assert (found and f"{found[0]:%Y-%m-%d{' %H:%M:%S' * found[1]}}") == expected


@given(
    st.datetimes(datetime(1971, 1, 1), datetime(2099, 12, 31)),
    st.sampled_from(["%Y-%m-%d_%H%M%S", "%Y%m%dT%H%M%S", "%Y%m%d%H%M%S", "%Y-%m-%d %H.%M.%S"]),
)
def test_a_moment_written_into_a_name_is_read_back(moment, form):
    assert date_in_name(f"ch4_{moment:{form}}.ts") == (moment.replace(microsecond=0, tzinfo=UTC), True)


@given(st.text("0123456789-_.T:+ ٣pm", max_size=30))
def test_no_name_raises(rest):
    found = date_in_name(f"2024{rest}")
    assert found is None or found[0].tzinfo is UTC


@pytest.mark.parametrize(
    ("name", "tag", "date", "source", "has_clock"),
    [
        ("plain.ts", None, "2024-03-31 23:59:30", "file_time", False),
        ("2024-03-31.ts", None, "2024-03-31 23:59:30", "file_time", False),
        ("2020-01-02.ts", None, "2020-01-02 00:00:00", "name", False),
        ("2020-01-02_1800.ts", None, "2020-01-02 18:00:00", "name", True),
        ("2020-01-02_1800.ts", datetime(2019, 5, 6, tzinfo=UTC), "2019-05-06 00:00:00", "recording", True),
    ],
)
def test_the_best_date_is_taken_and_searched_by(store, name, tag, date, source, has_clock):
    video = add_video(store, f"/{name}", ["Polls open"], file=APRIL, recorded_at=tag)
    assert (f"{video.date:%Y-%m-%d %H:%M:%S}", video.date_source) == (date, source)
    [hit] = store.search(Search("polls", since=date[:10], until=date[:10]))
    assert hit.seen_at == (video.date if has_clock else None)


def test_the_files_time_is_counted_back_by_the_true_length(store):
    with store.claim("/a.ts", "me") as claim:
        claim.begin(APRIL, {}, replace(METADATA, duration=None))
        claim.finish(duration=3600)
    assert store.video("/a.ts").date == datetime(2024, 3, 31, 23, 0, 30, tzinfo=UTC)

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indexer import UsageError
from indexer.cli.output import clock
from indexer.durations import parse_seconds
from indexer.scan.version import ENGINE_VERSION
from tests.support.bulletin import write_word


def test_a_run_tells_what_it_did_and_videos_shows_each_state(framedex, tmp_path):
    good = write_word(tmp_path / "archive/good.mp4", "Apple")
    bad = good.with_name("bad.mp4")
    bad.write_text("not a video")

    planned = framedex("ingest", "archive", "--dry-run", "--settle", 0)
    assert planned.out.splitlines() == [
        f"pending   {good}: new",
        f"pending   {bad}: new",
        "Dry run, nothing changed. 2 videos: 2 pending",
    ]

    ended = framedex("ingest", "archive", "--json", "--jobs", 1, "--settle", 0)
    *files, summary = ended.records
    assert (ended.code, ended.err) == (3, f"error: {bad}: not a video in any supported format\n")
    assert [(file["video"], file["status"]) for file in files] == [
        (str(good), "indexed"),
        (str(bad), "failed"),
    ]
    assert summary.items() >= {"type": "summary", "indexed": 1, "failed": 1, "video_seconds": 1}.items()
    assert "not a video in any supported format (1 attempt)" in framedex("videos", "--state", "failed").out

    bad.unlink()
    assert framedex("ingest", "archive") == (0, "2 videos: 1 unchanged, 1 missing\n", "")
    assert [each["video"] for each in framedex("videos", "--state", "missing", "--json").records] == [
        str(bad)
    ]


def test_a_folder_that_is_not_there_is_a_failure(framedex, tmp_path):
    ended = framedex("ingest", "absent")
    assert (ended.code, ended.err) == (3, f"error: {tmp_path}/absent: No such file or directory\n")


def test_an_empty_name_is_not_the_current_folder(framedex):
    assert framedex("ingest", "").code == 2


@pytest.mark.parametrize(
    "options", ["--jobs 0", "--stop-after soon", "--stop-after 0", "--timeout 0s", "--confirm-prune"]
)
def test_wrong_usage(framedex, options):
    ended = framedex("ingest", ".", *options.split())
    assert (ended.code, len(ended.err.splitlines())) == (2, 1)


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        ("90", 90),
        ("1:30", 90),
        ("1:00:01.5", 3601.5),
        ("6h", 21600),
        ("1H 30min", 5400),
        (".5s", 0.5),
        ("2d", 172800),
    ],
)
def test_durations(text, seconds):
    assert parse_seconds(text) == seconds


@pytest.mark.parametrize("text", ["", "h", "-1", "1 2", "30m1h", "1h30", "inf", "1:2:3:4", "9" * 400])
def test_what_is_no_duration(text):
    with pytest.raises(UsageError):
        parse_seconds(text)


@settings(derandomize=True, database=None, deadline=None)
@given(st.integers(0, 10**8))
def test_a_printed_time_can_be_typed_back(hundredths):
    assert parse_seconds(clock(hundredths / 100, 2)) == pytest.approx(hundredths / 100, abs=1e-6)


def test_an_older_engines_videos_are_counted_and_read_again_only_on_request(framedex, tmp_path, monkeypatch):
    old = write_word(tmp_path / "archive/old.mp4", "A much longer text")
    with monkeypatch.context() as older:
        older.setattr("indexer.archive.indexing.ENGINE_VERSION", 1)
        framedex("index", old, "--profile", "fast")
    assert framedex("ingest", "archive").out.splitlines() == [
        "1 video: 1 unchanged",
        "An older engine read 1 video; --refresh reads such videos again.",
    ]

    new = write_word(tmp_path / "archive/new.mp4", "New")
    late = framedex("ingest", "archive", "--refresh", "--json", "--stop-after", "0.000001").records
    assert (late[-1]["pending"], late[-1]["outdated"]) == (2, 1)
    *files, summary = framedex("ingest", "archive", "--refresh", "--json", "--jobs", 1).records
    assert [(each["video"], each["status"]) for each in files] == [
        (str(new), "indexed"),
        (str(old), "indexed"),
    ]
    assert summary["outdated"] == 0
    [listed] = framedex("videos", "old.mp4", "--json").records
    assert (listed["engine"], listed["settings"]["profile"]) == (ENGINE_VERSION, "fast")
    assert framedex("ingest", "archive", "--refresh").out == "2 videos: 2 unchanged\n"

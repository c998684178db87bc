import json
from pathlib import Path

import pytest

from indexer import Index
from tests.support.bulletin import CAPTIONS, assert_whole_bulletin, write_bulletin


@pytest.fixture
def news(tmp_path):
    return write_bulletin(tmp_path / "news.mp4")


def events():
    return [json.loads(line) for line in Path("why/trace.jsonl").read_text().splitlines()]


def test_the_trace_holds_the_life_of_every_row(framedex, news):
    assert framedex("index", news, "--explain", "why").code == 0
    with Index() as index:
        assert_whole_bulletin(index, news)
    kept = {each["text"]: each for each in events() if each["event"] == "keep"}
    assert sorted(kept) == sorted(caption.text for caption in CAPTIONS)
    life = [each for each in events() if each.get("track") == kept["Second"]["track"]]
    assert {"read", "start", "end", "keep"} <= {each["event"] for each in life}
    assert (kept["Second"]["time"], kept["Second"]["end"]) == (4, 7)
    assert {"search", "detect"} <= {each["event"] for each in events()}
    refusals = [each for each in events() if each["event"] in ("drop", "pass over", "end")]
    assert refusals
    assert all({"rule", "value", "threshold", "box"} <= each.keys() for each in refusals)


def test_a_stretch_is_explained_and_not_indexed(framedex, news):
    assert framedex("index", news, "--explain", "why", "--start", "0:04.4", "--end", "6s").code == 0
    kept = [(each["text"], each["time"], each["end"]) for each in events() if each["event"] == "keep"]
    assert sorted(kept) == [("NEWS", 4.4, 6), ("Second", 4.4, 6)]
    assert not Path("framedex.db").exists()


def test_a_line_outside_the_region_is_dropped_by_name(framedex, news):
    assert framedex("index", news, "--explain", "why", "--end", "3", "--region", "0,0,1,0.65").code == 0
    assert [each["text"] for each in events() if each["event"] == "keep"] == ["NEWS"]
    assert "pixels outside the region" in {each.get("rule") for each in events() if each["event"] == "drop"}


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["--start", "2"], 2, "add --explain"),
        (["--explain", "why", "--start", "5", "--end", "5"], 2, "not after its start"),
        (["--explain", "why", "--end", "soon"], 2, "'soon'"),
        (["--explain", "why", "--start", "1h"], 3, "no picture at or after 3600 s"),
        (["--explain", "why", "other.mp4"], 2, "one video"),
        (["--explain", "news.mp4"], 3, "news.mp4: File exists"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(framedex, news, arguments, code, message):
    ended = framedex("index", news, *arguments)
    assert (ended.code, len(ended.err.splitlines())) == (code, 1)
    assert message in ended.err
    assert not list(Path().glob("why/*"))

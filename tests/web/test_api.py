import re

import pytest
from fastapi.testclient import TestClient

from indexer import Index
from indexer.exports.formats import FORMATS
from indexer.web import media_routes
from indexer.web.access import STATIC
from indexer.web.answers import HitInVideo, Hits, Videos
from indexer.web.app import create_app
from storage.colours import COLOURS
from storage.records import Kind
from storage.search.request import LONGEST_QUERY

WARNING, HARBOUR = "Storm warning", "🌧 Harbour closed by storm"


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("q=storm&video=news.*", [WARNING, HARBOUR]),
        ("q=storm+-alert+-harbour", [WARNING]),
        ('q="leaves at dawn"', ["The ferry leaves at dawn"]),
        ("q=warnlng&fuzzy=true", [WARNING]),
        ("q=storm&kind=ticker&kind=scene", [HARBOUR]),
        ("q=storm&until=2024-03-31&since=2024-03-31", [WARNING, HARBOUR]),
        ("q=storm&start=0:10&end=0:20", [HARBOUR]),
        ("q=storm&video=news.mp4&region=bottom", [WARNING]),
        ("q=storm&video=news.mp4&min_confidence=0.8", [WARNING]),
        ("jersey=any&colour=blue", ["23", "7"]),
        ("jersey=23&with=harbour", ["23"]),
        ("q=%22%27+OR+-%00(*", []),
    ],
)
def test_search_takes_every_filter(client, query, expected):
    answer = Hits.model_validate(client.get(f"/api/search?order=time&{query}").json())
    assert [hit.text for hit in answer.hits] == expected
    assert {video.id for video in answer.videos} == {hit.video_id for hit in answer.hits}


def test_a_hit_is_the_command_lines_with_its_timecode(client, archive):
    [hit] = archive.index.search("warning")
    assert client.get("/api/search?q=warning").json()["hits"] == [hit.to_json() | {"timecode": "10:00:03:00"}]
    assert HitInVideo.model_validate(client.get(f"/api/sightings/{hit.id}").json()).video.name == "news.mp4"


@pytest.mark.parametrize(
    ("path", "total"), [("/api/search?q=line&limit=200", 260), ("/api/videos?limit=3", 7)]
)
def test_pages_give_everything_once(client, path, total):
    ids, offset = [], 0
    while offset is not None:
        answer = client.get(f"{path}&offset={offset}").json()
        ids += [each["id"] for each in answer.get("hits", answer["videos"])]
        offset = answer["next_offset"]
    assert len(ids) == len(set(ids)) == total


@pytest.mark.parametrize(
    ("path", "status", "cause"),
    [
        ("/api/search?limit=201", 422, "limit: Input should be less than or equal to 200"),
        ("/api/search?limit=0", 422, "limit"),
        ("/api/search?offset=100001", 422, "offset"),
        ("/api/search?q=" + "a" * 501, 422, "q: String should have at most 500"),
        ("/api/search?with=" + "a" * 501, 422, "with"),
        ("/api/search?since=yesterday", 422, "the date 'yesterday'"),
        ("/api/search?min_confidence=nan", 422, "min_confidence"),
        ("/api/videos?state=lost", 422, "state"),
        ("/api/videos/1/clip?start=inf", 422, "start"),
        ("/api/export?format=docx", 422, "none of csv"),
        ("/api/export?format=srt&q=storm", 422, "one video"),
        ("/api/videos/" + "9" * 30, 404, "no video"),
        ("/api/sightings/5", 404, "no sighting 5"),
        ("/api/sightings/5/chip", 404, "no chip"),
    ],
    ids=lambda value: str(value)[:32],
)
def test_refuses_with_the_cause(client, path, status, cause):
    answer = client.get(path)
    assert answer.status_code == status
    assert cause in answer.json()["detail"]


def test_a_lost_index_is_reported(tmp_path):
    answer = TestClient(create_app(Index(tmp_path / "gone.db")), "http://localhost").get("/api/search?q=a")
    assert answer.status_code == 500
    assert "no index here" in answer.json()["detail"]


def test_videos_say_how_they_play(client, archive):
    videos = Videos.model_validate(client.get("/api/videos").json()).videos
    playback = {video.id: video.playback for video in videos}
    chosen = archive.news, archive.capture, archive.offline, archive.failed
    assert [playback[video.id] for video in chosen] == ["file", "clips", "offline", "offline"]
    assert client.get("/api/ingestion").json() == {"waiting": 0, "indexing": 1, "done": 5, "failed": 1}


def test_the_timeline_counts_the_lines_on_screen(client, archive):
    lanes = client.get(f"/api/videos/{archive.news.id}/timeline").json()
    assert lanes.keys() == {"overlay", "ticker", "jersey"}
    assert lanes["overlay"] == [0] * 36 + [1] * 72 + [0] * 84 + [2] * 48


@pytest.mark.parametrize("name", FORMATS)
def test_exports_are_the_librarys(client, archive, tmp_path, name):
    archive.index.export(tmp_path / "file", name, video_id=archive.news.id)
    answer = client.get(f"/api/export?format={name}&video_id={archive.news.id}&order=time")
    assert answer.content == (tmp_path / "file").read_bytes()
    assert answer.headers["content-disposition"] == f'attachment; filename="news{FORMATS[name].suffix}"'


def test_an_export_past_the_bound_is_refused_and_not_cut(client, monkeypatch):
    monkeypatch.setattr(media_routes, "MOST_HITS", 259)
    assert "over 259 hits" in client.get("/api/export?format=csv&q=line").json()["detail"]


def test_the_form_offers_what_the_index_knows():
    form = (STATIC / "js/parts/search-form.js").read_text(encoding="utf-8")

    def listed(name):
        return re.findall(r'"(\w+)"', re.search(rf"{name} = \[(.*?)]", form, re.DOTALL)[1])

    assert listed("KINDS") == list(Kind)
    assert listed("COLOURS") == list(COLOURS)
    assert f"LONGEST_QUERY = {LONGEST_QUERY};" in form

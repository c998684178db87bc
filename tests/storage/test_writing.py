"""Claims, batches and generations."""

import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from storage.errors import ClaimLostError
from storage.search.request import Search
from storage.videos import FileStamp, State
from tests.support.sightings import FILE, METADATA, add_video, sighting

CHANGED = FileStamp(2000, FILE.mtime_ns + 1, "second")
SETTINGS = {"profile": "default", "scales": (1, 2)}


def texts(store, query=""):
    return [hit.text for hit in store.search(Search(query, order="time"))]


def begun(store, file=FILE, owner="first"):
    claim = store.claim("/a.mp4", owner, lambda holder: True)
    claim.begin(file, SETTINGS, METADATA)
    return claim


def test_a_video_keeps_its_metadata_under_any_name(store):
    path = os.fsdecode(
        b"/caf\xe9/" + b"/".join(os.urandom(100).hex().encode() for _ in range(18)) + b"\n'%.ts"
    )
    metadata = replace(
        METADATA, recorded_at=datetime(1969, 7, 21, tzinfo=UTC), timecode="01:00:00;02", program=3
    )
    with store.claim(path, "me") as claim:
        claim.begin(FILE, SETTINGS, metadata)
        claim.save([sighting("one")], position=2)
        claim.finish(duration=60.0, warnings=[f"{path}: truncated"])
    [video] = store.videos()
    assert (video.path, video.metadata, video.file, video.state) == (path, metadata, FILE, State.DONE)
    assert (video.warnings, video.sightings, video.holder) == ((f"{path}: truncated",), 1, None)
    assert video.metadata.is_drop_frame
    assert video.settings == {"profile": "default", "scales": [1, 2]}
    assert store.video(video.id) == store.video(path) == store.videos_of_size(FILE.size)[0] == video


def test_numpy_numbers_and_odd_characters_can_be_stored(store):
    box = tuple(np.array([1, 2, 3, 4]))
    add_video(
        store, "/a.mp4", [sighting("a\x00b e\u0301", np.float32(1), box=box, confidence=np.float32(0.5))]
    )
    [hit] = store.search(Search("ab"))
    assert (hit.text, hit.box, hit.confidence) == ("a\ufffdb é", (1, 2, 3, 4), 0.5)


def test_provisional_rows_are_searchable_and_keep_their_ids(store):
    claim = begun(store)
    claim.save([], [sighting("Logo", 0, 1, chip=b"early"), sighting("Misred", 0, 1, chip=b"x")], position=1)
    [early] = store.search(Search("logo"))
    assert early.is_provisional
    claim.save([sighting("Misread", 0, 2)], [sighting("Logo", 0, 2)], position=2)
    assert (texts(store), texts(store, "misred")) == (["Logo", "Misread"], [])
    claim.save([sighting("Logo", 0, 3, chip=b"best")], position=3)
    [late] = store.search(Search("logo"))
    assert (late.id, late.end, late.is_provisional, store.chips(late.id).chip) == (
        early.id,
        3,
        False,
        b"best",
    )
    assert (late.video.sightings, late.video.position, late.video.state) == (2, 3, State.INDEXING)


@pytest.mark.parametrize("is_provisional", [False, True])
@pytest.mark.parametrize("step", [1, -1])
def test_a_caption_wraps_across_batches(store, step, is_provisional):
    first, second = [sighting("the white"), sighting("house said", box=(100, 636, 400, 30))][::step]
    claim = begun(store)
    claim.save([first] * (not is_provisional), [first] * is_provisional, position=1)
    claim.save([second], [first] * is_provisional, position=2)
    assert texts(store, "white house") == ["the white house said"]


def test_an_interrupted_pass_resumes_from_its_checkpoint(store):
    done, recent, still_open = (
        sighting("one", 0),
        sighting("two", 5, chip=b"2"),
        sighting("three", 6, chip=b"3"),
    )
    with begun(store) as claim:
        claim.save([done, recent], [still_open], position=8, checkpoint={"replay_from": 6})
    assert store.video("/a.mp4").state == State.WAITING
    claim = store.claim("/a.mp4", "second")
    assert claim.begin(FILE, SETTINGS, METADATA) == {"replay_from": 6}
    assert (claim.finished_after(6), claim.provisional()) == ([recent], [still_open])


@pytest.mark.parametrize(
    ("file", "settings", "restart"), [(CHANGED, SETTINGS, False), (FILE, {}, False), (FILE, SETTINGS, True)]
)
def test_other_content_or_settings_start_again(store, file, settings, restart):
    with begun(store) as claim:
        claim.save([sighting("old")], position=2, checkpoint={"replay_from": 2})
    claim = store.claim("/a.mp4", "second")
    assert claim.begin(file, settings, METADATA, restart=restart) is None
    claim.finish()
    assert texts(store) == []


def test_a_batch_that_fails_leaves_nothing_of_itself(store):
    claim = begun(store)
    claim.save([], [sighting("open")], position=1, checkpoint={"at": 1})
    with pytest.raises(Exception, match="not JSON serializable"):
        claim.save([sighting("new")], position=2, checkpoint={"at": object()})
    assert texts(store) == ["open"]
    assert claim.begin(FILE, SETTINGS, METADATA) == {"at": 1}


def test_old_rows_stay_until_the_new_ones_replace_them(store):
    add_video(store, "/a.mp4", ["old news", sighting("7", kind="jersey")])
    begun(store, FileStamp(1, 1, "abandoned")).save([sighting("abandoned news")], position=1)
    claim = begun(store, CHANGED)
    claim.save([sighting("fresh news"), sighting("8", kind="jersey")], position=2)
    assert [hit.text for hit in store.search(Search("news"))] == texts(store, "news") == ["old news"]
    assert [each.number for each in store.jerseys()] == ["7"]
    reader = store.stream(Search(order="time"))
    assert next(reader).text == "old news"
    claim.finish()
    assert [hit.text for hit in reader] == ["7"]
    assert texts(store) == ["fresh news", "8"]


def test_indexing_again_adds_no_duplicate(store):
    for _ in range(2):
        video = add_video(store, "/a.mp4", ["one", "two"])
    assert (texts(store), store.videos(), video.sightings) == (["one", "two"], [video], 2)


def test_one_of_many_workers_gets_the_claim(store):
    with ThreadPoolExecutor(6) as pool:
        claims = [
            claim for claim in pool.map(lambda n: store.claim("/a.mp4", f"worker {n}"), range(6)) if claim
        ]
    assert len(claims) == 1


def test_workers_write_side_by_side(store):
    words = [f"word{letter}{other}" for letter in "abcdefg" for other in "abcdefg"]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda n: add_video(store, f"/{n}.mp4", words[:: (-1) ** n]), range(4)))
    assert len(texts(store, "wordab")) == 4


def test_a_superseded_worker_cannot_write(store):
    first = begun(store)
    holders = []
    assert store.claim("/a.mp4", "second", holders.append) is None
    assert holders[0].owner == "first"
    assert holders[0].silent_for >= 0
    second = begun(store, owner="second")
    for write in (
        lambda: first.save([sighting("late")], position=1),
        lambda: first.fail("late"),
        first.heartbeat,
        first.finish,
        first.release,
    ):
        with pytest.raises(ClaimLostError):
            write()
    assert (texts(store), store.video("/a.mp4").holder.owner) == ([], "second")
    store.remove("/a.mp4")
    with pytest.raises(ClaimLostError):
        second.save([sighting("late")], position=1)


def test_failures_are_counted_until_the_file_changes(store):
    def state():
        video = store.video("/a.mp4")
        return video.state, video.attempts, video.error

    store.claim("/a.mp4", "me").fail("unreadable", FILE, SETTINGS)
    begun(store).fail("crashed")
    store.claim("/a.mp4", "me").release()
    assert state() == (State.FAILED, 2, "crashed")
    begun(store, CHANGED).fail("hung")
    assert state() == (State.FAILED, 1, "hung")
    begun(store, CHANGED).finish()
    assert state() == (State.DONE, 0, None)


def test_each_run_of_a_stream_is_a_recording_of_its_own(store):
    for day in (1, 2):
        with store.claim_stream("udp://239.0.0.1:1234", "me") as claim:
            claim.begin(None, {}, replace(METADATA, recorded_at=datetime(2024, 3, day, tzinfo=UTC)))
            claim.save([], [sighting("live", 30)], position=32)
    hits = store.search(Search("live", order="time"))
    assert [(hit.seen_at.day, hit.seen_at.second, hit.video.is_live) for hit in hits] == [
        (1, 30, True),
        (2, 30, True),
    ]


def test_listing(store):
    add_video(store, "/b.mp4", ["kept"])
    store.enlist(["/c.ts", "/b.mp4", "/a.mp4"])
    assert [video.name for video in store.videos()] == ["a.mp4", "b.mp4", "c.ts"]
    assert [video.name for video in store.videos("*.mp4", offset=1, limit=5)] == ["b.mp4"]
    assert [video.name for video in store.videos(state=State.WAITING, limit=1)] == ["a.mp4"]
    assert store.count_videos() == {"waiting": 2, "indexing": 0, "done": 1, "failed": 0}


def test_a_moved_video_keeps_its_index_and_replaces_what_was_there(store):
    moved = add_video(store, "/a.mp4", ["kept"])
    add_video(store, "/b.mp4", ["overwritten"])
    store.mark_missing([moved.id])
    assert store.video(moved.id).is_missing
    assert store.move("/a.mp4", "/b.mp4")
    store.touch("/b.mp4", FILE._replace(mtime_ns=5))
    [hit] = store.search(Search())
    assert (hit.text, hit.video.path, hit.video.is_missing, hit.video.file.mtime_ns) == (
        "kept",
        "/b.mp4",
        False,
        5,
    )
    assert not store.move("/a.mp4", "/c.mp4")


def test_removal_takes_all_of_one_video_and_nothing_else(store):
    add_video(store, "/a.mp4", [sighting("secret news", chip=b"x")])
    add_video(store, "/b.mp4", ["other news"])
    [gone] = store.search(Search("secret"))
    assert (store.remove("/a.mp4"), store.remove("/a.mp4")) == (True, False)
    assert (texts(store, "news"), store.chips(gone.id)) == (["other news"], None)
    assert store.search(Search("secrat")).suggestions == ()


@pytest.mark.parametrize("db", ["sqlite"], indirect=True)
def test_the_text_index_stays_in_step_with_its_table(store, db):
    add_video(store, "/a.mp4", ["replaced"])
    claim = begun(store, CHANGED)
    claim.save([sighting("the white")], [sighting("dropped")], position=1)
    claim.save([sighting("house", box=(100, 636, 400, 30))], position=2)
    claim.finish()
    with closing(sqlite3.connect(db)) as connection:
        connection.execute("CREATE VIRTUAL TABLE temp.indexed USING fts5vocab(main, token_index, instance)")
        indexed = set(connection.execute("SELECT doc, term FROM indexed"))
        rows = connection.execute("SELECT id, tokens FROM sighting_tokens").fetchall()
    assert len(rows) == 2
    assert indexed == {(row_id, token) for row_id, tokens in rows for token in tokens.split()}

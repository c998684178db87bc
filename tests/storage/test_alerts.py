"""Each new hit is reported once."""

from contextlib import contextmanager

from indexer import Index, Watcher
from storage.search.request import Search
from storage.store import Store
from tests.support.postgres import admit, postgres_database
from tests.support.sightings import FILE, METADATA, add_video, sighting


@contextmanager
def recording(store, address="udp://channel"):
    with store.claim_stream(address, "tests") as claim:
        claim.begin(None, {}, METADATA)
        yield claim


def taken(new_hits):
    return [hit.text for hit in new_hits.take()]


def test_only_what_is_stored_after_the_start(store):
    add_video(store, "/tv/old.mp4", ["Storm of the past"])
    with recording(store) as live:
        live.save([], [sighting("Storm on screen", 0, 1)], position=1)
        every, of_tv = store.new_hits(Search("storm")), store.new_hits(Search("storm", video="tv"))
        assert taken(every) == []
        live.save([sighting("Storm on screen", 0, 2), sighting("Live storm", 3)], position=5)
        add_video(store, "/tv/night.mp4", ["Storm at night", "Calm", "Storm at dawn"])
        assert taken(every) == ["Live storm", "Storm at night", "Storm at dawn"]
        assert taken(every) == []
        assert taken(of_tv) == ["Storm at night", "Storm at dawn"]


def test_a_text_that_stays_does_not_fire_again(store):
    new_hits = store.new_hits(Search("storm"))
    with recording(store) as live:
        for finished, on_screen, expected in [
            ([], [("Storm warni", 0, 1)], ["Storm warni"]),
            ([], [("Storm warning", 0.04, 100)], []),
            ([], [("Storm warning", 0.04, 200)], []),
            ([("Storm warning", 0.04, 300)], [("STORM WARNING", 300.2, 301)], []),
            ([("STORM WARNING", 300.2, 302)], [("Storm warning 2", 302, 303)], ["Storm warning 2"]),
            ([("Storm warning 2", 302, 304)], [("Storm warning 2", 310, 311)], ["Storm warning 2"]),
            ([("Storm in 0:59", 320, 321)], [("Storm in 0:58", 321, 322)], ["Storm in 0:59"]),
            ([("Storm in 0:58", 321, 322)], [("Storm in 0:57", 322, 323)], []),
        ]:
            rows = [[sighting(*each) for each in some] for some in (finished, on_screen)]
            live.save(*rows, position=on_screen[0][2])
            assert taken(new_hits) == expected, on_screen


def test_a_hit_fires_when_its_last_part_is_stored(store):
    across, together = (
        store.new_hits(Search("resigns mayor")),
        store.new_hits(Search("mayor", with_text="live")),
    )
    with recording(store) as live:
        live.save([], [sighting("MAYOR", 0, 100, box=(100, 540, 400, 56))], position=100)
        assert taken(across) == taken(together) == []
        for end in 201, 202:
            later = sighting("She resigns", 200, end), sighting("LIVE", 200, end, box=(1100, 20, 90, 30))
            live.save([], [sighting("MAYOR", 0, end, box=(100, 540, 400, 56)), *later], position=end)
            expected = (["MAYOR She resigns"], ["MAYOR"]) if end == 201 else ([], [])
            assert (taken(across), taken(together)) == expected


def test_indexing_a_video_again_fires_only_what_it_adds(store):
    add_video(store, "/a.mp4", ["Storm warnlng"])
    new_hits = store.new_hits(Search("storm"))
    add_video(store, "/a.mp4", ["Storm warning", "Storm is over"], file=FILE._replace(fingerprint="longer"))
    assert taken(new_hits) == ["Storm is over"]


def test_a_watch_outlives_an_outage_and_misses_nothing():
    notices, watcher = [], Watcher()
    watcher.on_notice = notices.append
    with postgres_database() as url, Store(url, create=True) as store, Index(url) as index:
        watch = index.watch("storm", watcher=watcher)
        add_video(store, "/before.mp4", ["Storm before"])
        admit(url, False)
        assert watch.poll() == watch.poll() == []
        admit(url, True)
        add_video(store, "/after.mp4", ["Storm after"])
        assert [hit.text for hit in watch.poll()] == ["Storm before", "Storm after"]
        assert watch.poll() == []
    assert [each.rpartition("; ")[2] for each in notices] == ["waiting for it", "the index is back"]

"""A live recording outlasts its database's outage."""

import io
import os
import sys
import threading
from dataclasses import replace

import pytest

from indexer import Index, Status, Watcher
from indexer.archive import outbox
from indexer.archive.outbox import Outbox
from indexer.scan.pipeline import Progress
from storage.errors import UnavailableError
from storage.search.request import Search
from storage.store import Store
from tests.decoding.senders import running
from tests.support.bulletin import CAPTIONS, RATE, SECONDS, SIZE
from tests.support.postgres import admit, postgres_database
from tests.support.sightings import METADATA, sighting
from tests.support.videos import write_captioned_video


@pytest.fixture(scope="module")
def url():
    with postgres_database() as url:
        yield url


@pytest.fixture
def store(url):
    with Store(url, create=True) as store:
        yield store
        admit(url, True)
        for video in store.videos():
            store.remove(video.id)


@pytest.fixture
def claim(store):
    claim = store.claim_stream("udp://feed:1", "me")
    claim.begin(None, {}, METADATA)
    return claim


def report(*finished):
    return Progress(0, 10.0, finished, (), 0)


@pytest.mark.usefixtures("store")
def test_a_recording_goes_on_through_an_outage_and_loses_nothing(url, monkeypatch):
    data = write_captioned_video(io.BytesIO(), CAPTIONS, SECONDS, SIZE, RATE, container="mpegts").getvalue()
    notices = []

    class Outage(Watcher):
        def on_position(self, position):
            if position.time in (2, SECONDS):
                admit(url, position.time == SECONDS)

        def on_notice(self, text):
            notices.append(text)

    reading, writing = os.pipe()

    def send(_):
        with os.fdopen(writing, "wb") as pipe:
            pipe.write(data)

    with running(send), os.fdopen(reading) as pipe, Index(url) as index:
        monkeypatch.setattr(sys, "stdin", pipe)
        assert index.add("-", watcher=Outage()).status is Status.INDEXED
        rows = [(hit.text, round(hit.start, 1), round(hit.end, 1)) for hit in index.sightings()]
        assert (rows, index.videos()[0].state) == ([caption[:3] for caption in CAPTIONS], "done")
    assert "holding the text" in notices[1]
    assert notices[2:] == ["stdin: the database is back"]


def test_a_commit_whose_answer_was_lost_is_not_repeated(store, claim, monkeypatch):
    def unanswered(call):
        def once(*arguments, **options):
            monkeypatch.setattr(claim, call.__name__, call)
            call(*arguments, **options)
            raise UnavailableError("the connection was lost")

        return once

    monkeypatch.setattr(claim, "save", unanswered(claim.save))
    monkeypatch.setattr(claim, "finish", unanswered(claim.finish))
    box = Outbox(claim, threading.Event(), print)
    box.put(report(sighting("once")))
    box.close(lambda: claim.finish())
    assert ([hit.text for hit in store.search(Search())], store.videos()[0].state) == (["once"], "done")


def test_beyond_its_bound_the_outbox_makes_the_scan_wait(url, store, claim, monkeypatch):
    monkeypatch.setattr(outbox, "MOST_BYTES", 5000)
    box = Outbox(claim, threading.Event(), print)
    admit(url, False)
    box.put(report(replace(sighting("first"), chip=bytes(5000))))
    scan = threading.Thread(target=box.put, args=[report(sighting("second", 5))])
    scan.start()
    scan.join(1)
    assert scan.is_alive()
    admit(url, True)
    scan.join()
    box.close(claim.finish)
    assert [hit.text for hit in store.search(Search(order="time"))] == ["first", "second"]


def test_a_stop_during_an_outage_says_what_was_lost(url, claim, monkeypatch):
    monkeypatch.setattr(outbox, "SECONDS_AFTER_STOP", 0)
    box = Outbox(claim, stop := threading.Event(), print)
    admit(url, False)
    box.put(report(sighting("one"), sighting("two", 5)))
    stop.set()
    with pytest.raises(UnavailableError, match="2 sightings could not be stored"):
        box.close(claim.finish)

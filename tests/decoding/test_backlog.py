import threading
from types import SimpleNamespace

from indexer.decoding.containers import open_file
from indexer.decoding.demuxer import Demuxer
from indexer.decoding.live import backlog as backlog_module
from indexer.decoding.live.backlog import Backlog
from indexer.decoding.live.reception import Reception
from indexer.decoding.programs import list_choices
from indexer.decoding.source import Source
from tests.decoding.forms import GROUP, RATE, encoded, number_in, plain


class Bench:
    """A backlog on a clock that the test turns. Parcels hold their number in place of a stamp."""

    def __init__(self):
        self.now = 0.0
        self.backlog = Backlog(lambda: False, lambda: self.now)

    def deliver(self, numbers, pace=1.0):
        for number in numbers:
            self.now += 1 / RATE / pace
            self.backlog.put((SimpleNamespace(size=1, is_keyframe=number % RATE == 0), number), number / RATE)

    def take(self):
        return next(iter(self.backlog))[1]


def test_a_live_source_is_sampled_less_and_then_skipped_ahead():
    bench = Bench()
    bench.deliver(range(10))
    assert (bench.backlog.is_behind(), bench.take()) == (False, 0)
    bench.deliver(range(10, 50))
    assert (bench.backlog.is_behind(), bench.take()) == (True, 1)
    bench.deliver(range(50, 110))
    assert (bench.take(), bench.backlog.is_behind()) == (100, False)
    assert bench.backlog.skipped_seconds == 98 / RATE


def test_a_source_faster_than_real_time_loses_nothing_however_long_it_waits():
    bench = Bench()
    bench.deliver(range(500), pace=20)
    bench.now += 100
    assert (bench.backlog.is_behind(), [bench.take() for _ in range(500)]) == (False, list(range(500)))


def test_a_full_backlog_holds_a_file_up_even_if_indexing_is_slower_than_real_time(monkeypatch):
    monkeypatch.setattr(backlog_module, "_MOST_PACKETS", 30)
    bench = Bench()
    feeder = threading.Thread(target=bench.deliver, args=(range(200), 1000), daemon=True)
    feeder.start()
    feeder.join(0.2)
    assert feeder.is_alive()
    taken = []
    for _ in range(60):
        bench.now += 0.5
        taken.append(bench.take())
        feeder.join(0.005)
    assert taken == list(range(60))
    assert [bench.take() for _ in range(140)] == list(range(60, 200))


def test_fewer_frames_are_passed_on_when_behind_and_they_cover_all_the_time(tmp_path, monkeypatch):
    (tmp_path / "a.ts").write_bytes(encoded(plain(30), options=GROUP))
    backlog = Backlog(lambda: False)
    monkeypatch.setattr(backlog, "is_behind", lambda: True)
    with open_file(str(tmp_path / "a.ts")) as container:
        demuxer = Demuxer(container, 0)
        source = Source(demuxer, demuxer.parcels(), list_choices(container, None)[0], fast=False)
        for parcel in source.parcels:
            backlog.put(parcel, 0)
        backlog.complete()
        frames = list(Reception(source, source.describe(None), backlog, 0, False).frames((96, 64), 10, 500))
    assert [(f.number, number_in(f)) for f in frames] == [(500 + n, n) for n in range(0, 30, 4)]
    assert [round(f.end, 3) for f in frames] == [*(round(f.time, 3) for f in frames[1:]), 11.2]

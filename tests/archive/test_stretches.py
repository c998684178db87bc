"""A file that workers scan in stretches gives the rows and warnings of one pass, whatever befalls them."""

import threading
from time import sleep

import av
import psutil
import pytest

from benchmarks.caption_signals.muxing import add_captions
from benchmarks.ticker_scenes import Crawl
from detection.geometry import Box
from indexer import Index, InputError, Options, Status, UsageError, Watcher
from indexer.archive import indexing, local
from indexer.archive.jobs import WorkerLostError
from indexer.archive.stretches import plan, schedule
from indexer.archive.stretches.scanning import scan_stretch
from indexer.archive.stretches.stretch import Stretch
from tests.archive.faults import culprit, plant
from tests.archive.test_interruptions import At
from tests.captions.material import rolling, teletext_track
from tests.support.videos import Caption, captioned_frames, write_captioned_video, write_video

SECONDS = 36
# With stretches of 12 s, the logo spans both seams. Other lines end at one, begin at one and cross one.
LINES = (
    Caption("NEWS", 0, SECONDS, (8, 2), 20),
    Caption("First", 2, 12, (8, 30), 24),
    Caption("Second", 12, 22, (8, 30), 24),
    Caption("Third", 23, 33, (8, 30), 24),
)
ITEMS = "Rates rise again", "Storm nears coast", "Talks end today", "Gold at a record"
WRAP_SECONDS = 2**33 / 90000
FAST = Options(profile="fast")


@pytest.fixture(autouse=True)
def short_stretches(monkeypatch):
    monkeypatch.setattr(plan, "SHORTEST_STRETCH", 12)
    monkeypatch.setattr(plan, "LONGEST_STRETCH", 12)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "plain.mp4"
    encoding = {"options": {"g": "4"}, "container_options": {"movflags": "faststart"}}
    return write_captioned_video(path, LINES, SECONDS, (128, 64), 2, **encoding)


class Workers:
    """Threads that scan in the place of processes, which take long to start. `act` sees each report."""

    def __init__(self):
        self.starts, self.act = [], lambda start, time, should_stop: None

    def scan_stretch(self, job, on_position, should_stop):
        def send(scanned):
            self.act(job.stretch_start, scanned.time, should_stop)
            on_position(scanned)

        self.starts.append(job.stretch_start)
        return scan_stretch(job, send, should_stop)


@pytest.fixture
def workers(monkeypatch):
    workers = Workers()
    monkeypatch.setattr(schedule, "scan_stretch", workers.scan_stretch)
    monkeypatch.setattr(local, "supervised", lambda job, _, stop, send: workers.scan_stretch(job, send, stop))
    return workers


class Times(Watcher):
    def __init__(self):
        self.seen = []

    def on_position(self, position):
        self.seen.append(position.time)


def rows(index):
    hits = list(index.sightings())
    assert not any(hit.is_provisional for hit in hits)
    return sorted((hit.start, hit.end, hit.first_frame, hit.last_frame, hit.kind, hit.text) for hit in hits)


def kind_and_text(row):
    return row[-2:]


def assert_all_lines(index, until=SECONDS):
    expected = [(each.start, min(each.end, until), each.text) for each in LINES if each.start < until]
    assert [(start, end, text) for start, end, *_, text in rows(index)] == expected


@pytest.mark.usefixtures("faulty_workers")
def test_processes_give_the_rows_of_one_pass_though_one_crashes(index, tmp_path):
    crawl = Crawl(items=ITEMS, band=Box(0, 68, 192, 28), speed=-30, head_start=100, size=18)

    def pictures():
        for number, picture in enumerate(captioned_frames(LINES, SECONDS, (192, 96))):
            crawl.draw(picture := picture.copy(), number / 25)
            yield picture

    shown = write_video(tmp_path / "shown.ts", pictures(), options={"g": "25"})
    tracks = [teletext_track(shift=16)]
    video = add_captions(shown, tmp_path / "news.ts", rolling(SECONDS), tracks, offset=WRAP_SECONDS - 15)
    with Index(tmp_path / "one pass.db") as whole:
        whole.add(video, workers=1)
        expected = rows(whole)
    assert [text for *_, kind, text in expected if kind == "ticker"] == list(ITEMS)

    plant(video, "SIGSEGV", at=19)
    outcome = index.add(video, workers=2, watcher=(times := Times()))
    assert (outcome.status, outcome.warnings, outcome.video_seconds) == (Status.INDEXED, (), SECONDS)
    # A ticker's band is measured anew in each stretch, which can move an item's entry by a frame.
    assert sorted(rows(index), key=kind_and_text) == [
        pytest.approx(row, abs=1) if "ticker" in row else row for row in sorted(expected, key=kind_and_text)
    ]
    assert times.seen == sorted(times.seen) and times.seen[-1] == SECONDS
    assert not psutil.pid_exists(culprit(video))


def test_a_stop_keeps_the_work_of_every_stretch(index, plain, workers):
    def hold(start, time, should_stop):
        while time > start + 9 and not should_stop():
            stop.wait(0.01)

    workers.act, stop = hold, threading.Event()
    assert index.add(plain, FAST, workers=3, watcher=At(27, stop.set), stop=stop).status is Status.PAUSED
    workers.act, workers.starts = lambda *_: None, []
    assert index.add(plain, workers=1).status is Status.INDEXED
    assert workers.starts[1:] == [18, 30]
    assert_all_lines(index)
    assert all(index.chips(hit.id).chip.startswith(b"\xff\xd8") for hit in index.sightings())


def test_an_idle_worker_takes_over_half_of_a_slow_stretch(index, plain, workers, monkeypatch):
    def dawdle(start, time, should_stop):
        reached[start] = time
        while (start == 0 and time > 2 and len(workers.starts) < 3) or (start and reached.get(0, 0) < 3):
            sleep(0.01)

    monkeypatch.setattr(plan, "LONGEST_STRETCH", 18)
    monkeypatch.setattr(plan, "LEAST_TO_HALVE", 15)
    monkeypatch.setattr(plan, "SEAM", 0)
    monkeypatch.setattr(Stretch, "pace", 1000)
    workers.act, reached = dawdle, {}
    index.add(plain, FAST, workers=2)
    assert workers.starts[2] == 10
    assert_all_lines(index)


def fail_at(seconds, error):
    def act(start, time, should_stop):
        if time >= seconds:
            raise error

    return act


def test_a_second_crash_fails_the_file_and_keeps_all_before_it(index, plain, workers, monkeypatch):
    monkeypatch.setattr(indexing, "CHECKPOINT_SECONDS", 0)
    workers.act = fail_at(30, WorkerLostError("crashed its worker"))
    with pytest.raises(InputError, match=r"plain\.mp4: crashed its worker"):
        index.add(plain, FAST, workers=3)
    assert index.add(plain, workers=1).resumed_from == 29
    assert_all_lines(index)


def test_what_workers_cannot_scan_is_scanned_without_them(index, plain, workers):
    workers.act = fail_at(15, OSError("no more processes"))
    assert index.add(plain, FAST, workers=3).status is Status.INDEXED
    assert_all_lines(index)


def test_damage_in_two_stretches_and_an_early_end_give_one_warning_each(index, plain, workers, tmp_path):
    with av.open(plain) as container:
        places = [packet.pos for packet in container.demux() if packet.size]
    content = bytearray(plain.read_bytes()[: places[44]])
    for frame in 7, 43:
        content[places[frame] : places[frame] + 4] = b"\xff" * 4
    (video := tmp_path / "damaged.mp4").write_bytes(content)
    damaged, truncated = index.add(video, FAST, workers=3).warnings
    assert sorted(workers.starts) == [0, 12, 24]
    assert "the first near 3." in damaged and truncated.startswith("truncated")
    expected = rows(index)
    assert index.add(video, workers=1, force=True).warnings == (damaged, truncated)
    assert rows(index) == expected


def test_the_number_of_workers_is_checked(index, plain):
    with pytest.raises(UsageError, match="workers must be from 1"):
        index.add(plain, workers=0)

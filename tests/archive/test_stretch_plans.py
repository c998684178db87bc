"""Who scans which stretch of a recording."""

import math
from contextlib import closing

import pytest

from indexer import Outcome, Settings, Status
from indexer.archive import local
from indexer.archive.files import File
from indexer.archive.jobs import Job
from indexer.archive.stretches import plan, schedule
from indexer.archive.stretches.scanning import Scanned
from indexer.archive.stretches.stretch import Phase
from indexer.decoding.info import VideoInfo
from indexer.scan.cores import free_memory, room_in_cgroups
from indexer.scan.pipeline import Progress

HOURS = 3 * 3600
USUAL = {"machine": 16, "gigabytes": 64, "height": 720, "duration": HOURS}
ASKED = {"done": 0, "cores": None, "wanted": None, "settings": Settings()}


@pytest.mark.parametrize(
    ("case", "workers", "threads"),
    [
        ({}, 16, 1),
        ({"machine": 1}, 1, 1),
        ({"machine": 2}, 2, 1),
        ({"machine": 2, "height": 1080}, 1, 2),
        ({"machine": 2, "height": 1080, "wanted": 2}, 2, 1),
        ({"machine": 2, "height": 1080, "settings": Settings(profile="sports")}, 2, 1),
        ({"wanted": 1}, 1, 16),
        ({"gigabytes": 4}, 4, 4),
        ({"gigabytes": 4, "height": 2160}, 2, 8),
        ({"gigabytes": 0}, 1, 16),
        ({"gigabytes": 8, "cores": 8}, 4, 2),
        ({"duration": 119, "wanted": 8}, 1, 16),
        ({"duration": 250}, 4, 4),
        ({"duration": None}, 1, 16),
        ({"done": HOURS - 60}, 1, 16),
        ({"settings": Settings(device="cuda")}, 1, 16),
    ],
    ids=str,
)
def test_workers_and_their_threads(monkeypatch, case, workers, threads):
    machine, gigabytes, height, duration, *asked = (USUAL | ASKED | case).values()
    monkeypatch.setattr(plan, "usable_cores", lambda: machine)
    monkeypatch.setattr(plan, "free_memory", lambda: gigabytes * 10**9)
    info = VideoInfo(
        width=height * 16 // 9, height=height, rate=25, duration=duration, codec="", container=""
    )
    assert plan.staff_for(info, *asked) == (workers, threads)


@pytest.mark.parametrize(
    ("start", "end", "workers", "starts"),
    [(0, 208, 2, [0, 104]), (0, 800, 2, [0, 200, 400, 600]), (50, 190, 8, [50, 120]), (70, 60, 2, [70])],
)
def test_where_stretches_begin(start, end, workers, starts):
    assert plan.starts_between(start, end, workers, 300) == starts


@pytest.mark.parametrize(("seconds_to_reach", "stretches"), [(1, 36), (200, 4)])
def test_a_file_that_is_slow_to_seek_in_gets_few_stretches(monkeypatch, seconds_to_reach, stretches):
    starts = []

    def scan_stretch(job, send, should_stop):
        starts.append(job.stretch_start)
        for time in range(int(job.stretch_start) + 10, HOURS + 1, 10):
            wall_seconds = seconds_to_reach + (time - job.stretch_start) / 3
            send(Scanned("", time, HOURS, Progress(0, time, (), (), time), (), wall_seconds))
            if should_stop():
                return Outcome("", Status.PAUSED)
        return Outcome("", Status.INDEXED)

    monkeypatch.setattr(plan, "LEAST_TO_HALVE", math.inf)
    monkeypatch.setattr(schedule, "scan_stretch", scan_stretch)
    monkeypatch.setattr(local, "supervised", lambda job, _, stop, send: scan_stretch(job, send, stop))
    job, reached = Job(file=File("", 0, 0), settings=Settings(), db="", run=""), 0
    with closing(schedule.Schedule(job, plan.Staff(2, 1), 0, HOURS, [])) as running:
        while running.stretches:
            running.advance(0.01)
            if running.stretches[0].phase in (Phase.HANDED_OVER, Phase.REACHED_END):
                first = running.stretches.pop(0)
                assert first.start <= reached
                reached = first.reached
    assert (len(starts), reached) == (stretches, HOURS)


def test_the_room_in_each_limited_cgroup_leaves_out_its_cache(tmp_path):
    for name, text in {
        "cgroup": "4:memory:/job\n1:cpu:/job\n0::/service/unit\n",
        "memory/job/memory.limit_in_bytes": "900\n",
        "memory/job/memory.stat": "total_cache 500\ntotal_rss 100\n",
        "service/unit/memory.max": "max\n",
        "service/memory.max": "700\n",
        "service/memory.stat": "anon 200\nfile 400\n",
    }.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert list(room_in_cgroups(tmp_path / "cgroup", tmp_path)) == [800, 500]
    assert free_memory() > 0

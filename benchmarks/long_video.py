"""Recordings of any length and size for the benchmarks of whole runs, and a way to measure such a run."""

import json
import os
import subprocess
import sys
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

import av

from indexer.sample import write_sample

_ENCODING = {"preset": "superfast", "crf": "21", "g": "50"}
# A process inherits its parent's peak of memory, so the parent has to be a small one.
_METER = """
import json, os, resource, subprocess, sys, threading, time
from pathlib import Path

def descendants(pid):
    for listing in Path(f"/proc/{pid}/task").glob("*/children"):
        for child in listing.read_text().split():
            yield from (child, *descendants(child))

def sample():
    while not time.sleep(0.5):
        try:
            pages = [Path(f"/proc/{pid}/statm").read_text().split()[1:3] for pid in descendants("self")]
        except OSError:
            continue
        own = sum(int(resident) - int(shared) for resident, shared in pages)
        totals.append((own + max((int(shared) for _, shared in pages), default=0)) * resource.getpagesize())

os.sched_setaffinity(0, json.loads(sys.argv[1]))
totals = [0]
threading.Thread(target=sample, daemon=True).start()
began = time.perf_counter()
subprocess.run(sys.argv[2:], stdout=subprocess.DEVNULL, check=True)
seconds, usage = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_CHILDREN)
peak = usage.ru_maxrss / 1024
print(seconds, usage.ru_utime + usage.ru_stime, peak, max(peak, max(totals) / 2**20))
"""


@dataclass(frozen=True, slots=True)
class Cost:
    wall_seconds: float
    cpu_seconds: float
    peak_mb: float
    """Of the largest process."""
    total_mb: float
    """The peak of all processes together, sampled twice a second. Their libraries count once."""


def run_framedex(*arguments: object, cores: Collection[int] | None = None) -> Cost:
    """As a whole process, with its workers. Needs Linux."""
    usable = json.dumps(list(cores or os.sched_getaffinity(0)))
    command = [sys.executable, "-c", _METER, usable, sys.executable, "-m", "indexer", *map(str, arguments)]
    return Cost(*map(float, subprocess.check_output(command).split()))


def short_video(folder: Path, own: Path | None) -> Path:
    """The user's video, or else the generated broadcast."""
    if own is None:
        write_sample(own := folder / "sample.mp4")
    return own


def repeat(source: Path, target: Path, seconds: float) -> Path:
    """The source's packets over and over, in Matroska, which needs no table of all of them in memory."""
    with av.open(source) as short, av.open(target, "w", format="matroska") as long:
        stream = short.streams.video[0]
        copy = long.add_stream_from_template(stream)
        assert stream.time_base
        offset, end = 0, seconds / stream.time_base
        while offset < end:
            short.seek(0)
            first, reached = None, offset
            for packet in short.demux(stream):
                if packet.dts is None or packet.pts is None:
                    continue
                first = packet.pts if first is None else first
                packet.dts, packet.pts = packet.dts - first + offset, packet.pts - first + offset
                if packet.is_keyframe and packet.pts >= end:
                    return target
                reached = max(reached, packet.pts + (packet.duration or 1))
                packet.stream = copy
                long.mux(packet)
            offset = reached
    return target


def resize(source: Path, target: Path, width: int, height: int) -> Path:
    with av.open(source) as small, av.open(target, "w") as large:
        stream = large.add_stream("libx264", small.streams.video[0].guessed_rate, _ENCODING)
        stream.width, stream.height = width, height
        for frame in small.decode(video=0):
            large.mux(stream.encode(frame.reformat(width, height, "yuv420p")))
        large.mux(stream.encode())
    return target

"""Speed and accuracy beside the peers, each as a whole process, one video at a time.

python -m benchmarks.comparison [FOLDER] [--peers PYTHON]

A video in the folder is scored too if NAME.truth.json beside it lists its lines,
each with text, start, end, box and kind.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from dataclasses import asdict
from pathlib import Path
from typing import Any

from benchmarks.accuracy import Row, shares, tally
from indexer import Index
from indexer.sample import write_sample

_PEER_PROGRAM = Path(__file__).with_name("peers.py")
_PEERS = ("rapidocr", "faster-paddle")
_SAMPLES, _SAMPLE_SECONDS = 2, 64


def measure(folder: Path | None = None, peers: Path | None = None) -> dict[str, Any]:
    """`peers` is the Python of an environment that has them; without it, only decoding is compared."""
    seconds: dict[str, float] = defaultdict(float)
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        for video in videos_in(folder or _samples(work)):
            truth = video.with_suffix(".truth.json")
            for tool in ("default", "fast", "decoding", *(_PEERS if peers else ())):
                taken, rows = _run(tool, video, work, peers)
                seconds[tool] += taken
                if truth.exists() and tool != "decoding":
                    counts[tool] += tally(json.loads(truth.read_bytes()), rows)
    return {
        tool: {"wall_seconds": round(taken, 1), "times_default": round(taken / seconds["default"], 2)}
        | (shares(counts[tool]) if tool in counts else {})
        for tool, taken in seconds.items()
    }


def _samples(work: Path) -> Path:
    (folder := work / "samples").mkdir()
    for seed in range(_SAMPLES):
        truth = write_sample(video := folder / f"{seed}.mp4", _SAMPLE_SECONDS, seed)
        video.with_suffix(".truth.json").write_text(json.dumps([asdict(line) for line in truth]))
    return folder


def videos_in(folder: Path) -> list[Path]:
    videos = sorted(path for path in folder.glob("[!.]*.*") if path.suffix.lower() not in (".json", ".txt"))
    if not videos:
        raise SystemExit(f"no videos in {folder}")
    return videos


def _run(tool: str, video: Path, work: Path, peers: Path | None) -> tuple[float, list[Row]]:
    db = work / f"{tool}.db"
    command: list[str | Path] = [
        sys.executable,
        "-m",
        "indexer",
        "index",
        video,
        "--db",
        db,
        "--profile",
        tool,
    ]
    if is_peer := tool in ("decoding", *_PEERS):
        command = [peers or sys.executable, "-P", _PEER_PROGRAM, tool, video]
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True)
    taken = time.perf_counter() - began
    if done.returncode:
        raise SystemExit(f"{tool} failed on {video}: {done.stderr.strip().rpartition(chr(10))[2]}")
    if is_peer:
        return taken, [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]
    with Index(db) as index:
        indexed = index.video(video)
        assert indexed
        return taken, [hit.to_json() for hit in index.sightings(video_id=indexed.id)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--peers", type=Path, metavar="PYTHON")
    print(json.dumps(measure(**vars(parser.parse_args())), indent=2))

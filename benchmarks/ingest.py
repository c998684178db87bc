"""How long `ingest` takes to pass over unchanged files, and how much a second core gains.

python -m benchmarks.ingest [FOLDER] [--files 10000] [--seconds 160]
"""

import argparse
import json
import os
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.long_video import repeat, run_framedex, short_video
from indexer import Index, Settings
from indexer.archive.claims import as_stored
from indexer.archive.files import File
from storage.store import Store
from storage.videos import Metadata

_FILES_IN_A_FOLDER = 100
_RECORDINGS = 4


def measure(folder: Path | None = None, files: int = 10_000, seconds: float = 160) -> dict[str, Any]:
    """The cores are compared on the folder, or else on four generated recordings of so many seconds."""
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        return _unchanged(work, files) | _scaling(work, folder or _recordings(work, seconds))


def _unchanged(work: Path, files: int) -> dict[str, Any]:
    """The files hold no video, so the run would fail if it opened one."""
    archive, db, settings = work / "unchanged", work / "unchanged.db", as_stored(Settings())
    with Store(db, create=True) as store:
        for number in range(files):
            path = archive / str(number // _FILES_IN_A_FOLDER) / f"{number}.ts"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(str(number))
            claim = store.claim(path, "benchmark")
            assert claim
            claim.begin(File.at(str(path)).stamp(), settings, Metadata(width=1280, height=720, rate=25))
            claim.finish(duration=3600)
    cost = run_framedex("ingest", archive, "--db", db)
    return {
        "unchanged_files": files,
        "unchanged_seconds": round(cost.wall_seconds, 2),
        "unchanged_cpu_seconds": round(cost.cpu_seconds, 2),
    }


def _recordings(work: Path, seconds: float) -> Path:
    (archive := work / "recordings").mkdir()
    source = short_video(work, None)
    for number in range(_RECORDINGS):
        repeat(source, archive / f"{number}.mkv", seconds)
    return archive


def _scaling(work: Path, archive: Path) -> dict[str, Any]:
    cores = sorted(os.sched_getaffinity(0))
    if len(cores) < 2:
        raise SystemExit("this benchmark needs two cores")
    one, two = (
        run_framedex("ingest", archive, "--db", work / f"{count}.db", "--settle", 0, cores=cores[:count])
        for count in (1, 2)
    )
    with Index(work / "2.db") as index:
        video_seconds = sum(video.position for video in index.videos())
    return {
        "video_seconds": round(video_seconds),
        "one_core_seconds": round(one.wall_seconds, 1),
        "two_cores_seconds": round(two.wall_seconds, 1),
        "speed_up": round(one.wall_seconds / two.wall_seconds, 2),
        "cpu_seconds_per_hour": round(two.cpu_seconds / video_seconds * 3600),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?")
    parser.add_argument("--files", type=int, default=10_000)
    parser.add_argument("--seconds", type=float, default=160)
    print(json.dumps(measure(**vars(parser.parse_args())), indent=2))

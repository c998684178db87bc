"""Peak memory at 1080p, and how memory, time and the index grow with a recording's length.

python -m benchmarks.memory [VIDEO] [--minutes 6 60]
"""

import argparse
import json
import tempfile
from pathlib import Path
from typing import Any

from benchmarks.long_video import repeat, resize, run_framedex, short_video
from indexer import Index


def measure(video: Path | None = None, minutes: tuple[float, float] = (6, 60)) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        source = short_video(folder, video)
        full_hd = _index(
            repeat(resize(source, folder / "hd.mp4", 1920, 1080), folder / "hd.mkv", min(minutes[0], 1) * 60)
        )
        short, long = (_index(repeat(source, folder / f"{each}.mkv", each * 60)) for each in minutes)
    return {
        "1080p": full_hd,
        "short": short,
        "long": long,
        "memory_growth": round(long["peak_mb"] / short["peak_mb"], 3),
        "time_growth_per_minute": round(short["times_real_time"] / long["times_real_time"], 3),
    }


def _index(video: Path) -> dict[str, float]:
    db = video.with_suffix(".db")
    cost = run_framedex("index", video, "--db", db)
    with Index(db) as index:
        [indexed] = index.videos()
    video.unlink()
    hours = indexed.position / 3600
    return {
        "minutes": round(hours * 60, 2),
        "sightings": indexed.sightings,
        "peak_mb": round(cost.peak_mb),
        "wall_seconds": round(cost.wall_seconds, 1),
        "times_real_time": round(indexed.position / cost.wall_seconds, 2),
        "cpu_seconds_per_hour": round(cost.cpu_seconds / hours),
        "index_mb_per_hour": round(db.stat().st_size / 1e6 / hours, 1),
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("video", type=Path, nargs="?", help="repeated to each length")
    parser.add_argument("--minutes", type=float, nargs=2, default=(6, 60))
    arguments = parser.parse_args()
    print(json.dumps(measure(arguments.video, tuple(arguments.minutes)), indent=2))

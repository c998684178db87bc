"""One pass over a long video against stretches side by side: the time, the memory and the rows.

python -m benchmarks.stretches [VIDEO] [--workers N]
"""

import argparse
import json
import tempfile
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import Any

from benchmarks.long_video import repeat, run_framedex, short_video
from indexer import Index

_GENERATED_SECONDS = 300


def measure(video: Path | None = None, workers: int | None = None) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        video = video or repeat(short_video(work, None), work / "long.mkv", _GENERATED_SECONDS)
        one = run_framedex("index", video, "--db", work / "one.db", "--workers", 1)
        many = run_framedex("index", video, "--db", work / "many.db", *["--workers", workers] * bool(workers))
        in_one, in_many = _rows(work / "one.db"), _rows(work / "many.db")
    return {
        "one_pass": {name: round(value, 1) for name, value in asdict(one).items()},
        "stretches": {name: round(value, 1) for name, value in asdict(many).items()},
        "speed_up": round(one.wall_seconds / many.wall_seconds, 2),
        "equal_rows": (in_one & in_many).total(),
        "only_in_one_pass": sorted((in_one - in_many).elements()),
        "only_in_stretches": sorted((in_many - in_one).elements()),
    }


def _rows(db: Path) -> Counter[str]:
    with Index(db) as index:
        return Counter(f"{hit.start:9.3f} {hit.end:9.3f} {hit.kind} {hit.text}" for hit in index.sightings())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("video", type=Path, nargs="?")
    parser.add_argument("--workers", type=int)
    print(json.dumps(measure(**vars(parser.parse_args())), indent=2, ensure_ascii=False))

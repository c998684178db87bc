"""The speed, accuracy, memory and search figures in one run. Each part is also a module with more options."""

import argparse
import json
from collections.abc import Callable
from pathlib import Path

from benchmarks import comparison, ingest, memory, search

parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
parser.add_argument("folder", type=Path, nargs="?", help="your videos, in place of generated ones")
parser.add_argument("--peers", type=Path, metavar="PYTHON", help="has rapidocr and faster-paddle")
parser.add_argument("--full", action="store_true", help="an hour of video and 5 million sightings")
arguments = parser.parse_args()
own = comparison.videos_in(arguments.folder)[0] if arguments.folder else None

parts: dict[str, Callable[[], object]] = {
    "comparison": lambda: comparison.measure(arguments.folder, arguments.peers),
    "memory": lambda: memory.measure(own, (6, 60) if arguments.full else (1, 4)),
    "ingest": lambda: ingest.measure(arguments.folder),
    "search": lambda: search.measure(5_000_000 if arguments.full else 100_000),
}
for part, measure in parts.items():
    print(json.dumps({part: measure()}, indent=2), flush=True)

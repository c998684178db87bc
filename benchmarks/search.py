"""How long a search takes in a large index.

python -m benchmarks.search --sightings 5000000 --db big.db
python -m benchmarks.search --sightings 20000000 --db postgresql://localhost/big --copy big.db

The index is filled through the product's own write path, and is reused or topped up if it is there already.
With --copy, an empty PostgreSQL index gets the rows of a SQLite one instead, repeated until they are enough.
"""

import argparse
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

from benchmarks.archive_text import RATE, SECONDS_PER_VIDEO, Archive, misread
from storage.colours import COLOURS
from storage.search.request import Search
from storage.store import Store
from storage.videos import Metadata, State

_SIGHTINGS_PER_VIDEO = 2500
_CHANNELS = 10
_FIRST_DAY = datetime(2024, 1, 1, tzinfo=UTC)


def measure(
    sightings: int = 100_000,
    db: str | None = None,
    queries: int = 100,
    only: Sequence[str] = (),
    copy: Path | None = None,
) -> dict[str, Any]:
    """Milliseconds for the first page of 50 hits, for each sort of query, and for a count."""
    archive = Archive()
    with (
        tempfile.TemporaryDirectory() as folder,
        Store(db or Path(folder, "search.db"), create=True) as store,
    ):
        if copy and not any(store.count_videos().values()):
            _copy(copy, store, sightings)
        _fill(store, archive, sightings)
        figures: dict[str, Any] = {"sightings": sum(video.sightings for video in store.videos())}
        if isinstance(store.location.target, Path):
            figures["bytes_per_sighting"] = store.location.target.stat().st_size // figures["sightings"]
        for name, draw in searches(archive).items() if queries else ():
            wanted = [draw() for _ in range(queries)]
            if not only or name in only:
                figures[name] = _timed(store, wanted)
        if queries and (not only or "count" in only):
            figures["count"] = _timed_count(store, archive)
        figures["process_seconds"] = _process_seconds(store, "search", "the")
    return figures


def _fill(store: Store, archive: Archive, sightings: int) -> None:
    for number in range(store.count_videos()[State.DONE], -(-sightings // _SIGHTINGS_PER_VIDEO)):
        hour, channel = divmod(number, _CHANNELS)
        recorded_at = _FIRST_DAY + timedelta(hours=hour)
        claim = store.claim(f"/archive/channel{channel}/{hour:06}.ts", "benchmark", lambda _: True)
        assert claim is not None
        claim.begin(
            None, {}, Metadata(width=1280, height=720, rate=RATE, recorded_at=recorded_at), restart=True
        )
        claim.save(archive.video(number, _SIGHTINGS_PER_VIDEO), position=SECONDS_PER_VIDEO)
        claim.finish()


def _copy(source: Path, store: Store, sightings: int) -> None:
    from benchmarks.bulk_load import load

    with Store(source) as original:
        videos = original.count_videos()[State.DONE]
    if not videos or isinstance(store.location.target, Path):
        sys.exit("--copy needs an index that this benchmark has filled, and a PostgreSQL URL as --db")
    rounds = -(-sightings // (videos * _SIGHTINGS_PER_VIDEO))
    url = store.location.target.set(drivername="postgresql").render_as_string(hide_password=False)
    load(source, url, rounds, -(-videos // _CHANNELS) * SECONDS_PER_VIDEO)


def searches(archive: Archive) -> dict[str, Callable[[], Search]]:
    chance = random.Random(0)
    words = archive.english.words
    rows = archive.video(0, _SIGHTINGS_PER_VIDEO)
    lines = [each.text.split() for each in rows if each.text.count(" ") > 3]
    captions = [
        (one.text.split(), other.text.split()) for one, other in pairwise(rows) if one.end == other.end
    ]

    def word() -> str:
        """As often from the ten most frequent words as from ranks 10,000 to 100,000."""
        return words[int(10 ** chance.uniform(0, 5)) - 1]

    def stretch() -> str:
        line, length = chance.choice(lines), chance.randint(2, 4)
        start = chance.randrange(len(line) - length + 1)
        return " ".join(line[start : start + length])

    def across_graphic(pick: Callable[[list[str]], str]) -> Search:
        """A word from each line of a caption. A third of the queries have one more, of any sort."""
        upper, lower = chance.choice(captions)
        picked = [pick(upper), pick(lower), *chance.sample(lower, chance.random() < 1 / 3)]
        return Search(" ".join(chance.sample(picked, len(picked))).lower())

    def jersey() -> Search:
        number = True if chance.random() < 0.1 else str(chance.randrange(100))
        return Search(jersey=number, colour=chance.choice([None, chance.choice(COLOURS)]))

    def filtered() -> Search:
        filters: list[dict[str, Any]] = [
            {"kind": "ticker"},
            {"video": "channel3"},
            {"since": "2024-01-01", "until": "2024-01-01"},
            {"region": "bottom", "min_confidence": 0.9},
            {"start": "10:00", "end": "20:00"},
        ]
        return Search(word(), **chance.choice(filters))

    return {
        "word": lambda: Search(word()),
        "common_word": lambda: Search(chance.choice(words[:30])),
        "words": lambda: Search(stretch()),
        "phrase": lambda: Search(f'"{stretch()}"'),
        "prefix": lambda: Search(word()[: chance.randint(1, 6)] + "*"),
        "jersey": jersey,
        "fuzzy": lambda: Search(misread(chance.choice([word, word, stretch])().lower(), chance), fuzzy=True),
        "by_time": lambda: Search(word(), order="time"),
        "filtered": filtered,
        "with": lambda: replace(jersey(), with_text=chance.choice(["FINAL", word()])),
        "graphic": lambda: across_graphic(partial(max, key=len)),
        "graphic_any_words": lambda: across_graphic(chance.choice),
    }


def _timed(store: Store, wanted: list[Search]) -> dict[str, float]:
    milliseconds, found = [], 0
    for search in wanted:
        started = time.perf_counter()
        found += bool(store.search(search))
        milliseconds.append((time.perf_counter() - started) * 1000)
    ranked = sorted(milliseconds)
    return {
        "median_ms": round(statistics.median(ranked), 1),
        "p95_ms": round(ranked[-(len(ranked) // 20) - 1], 1),
        "most_ms": round(ranked[-1], 1),
        "with_hits": round(found / len(wanted), 2),
    }


def _timed_count(store: Store, archive: Archive) -> dict[str, Any]:
    """Of the rarest word that is in a hundredth of the sightings, as the first videos tell."""
    sample = [
        each.text.lower() for number in range(20) for each in archive.video(number, _SIGHTINGS_PER_VIDEO)
    ]
    lines = Counter(word for text in sample for word in set(text.split()))
    word = min(
        (word for word in lines if lines[word] >= len(sample) / 100), key=lambda each: (lines[each], each)
    )
    seconds = []
    for by in "day", "folder", "kind":
        started = time.perf_counter()
        counts = store.count([Search(word)], [by])
        seconds.append(time.perf_counter() - started)
    return {
        "word": word,
        "hits": sum(each.hits for each in counts),
        "median_seconds": round(statistics.median(seconds), 2),
        "process_seconds": _process_seconds(store, "count", word),
    }


def _process_seconds(store: Store, *arguments: str) -> float:
    command = [sys.executable, "-m", "indexer", *arguments, "--db", store.location.address]
    seconds = []
    for _ in range(3):
        started = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True)
        seconds.append(time.perf_counter() - started)
    return round(statistics.median(seconds), 2)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sightings", type=int, default=100_000)
    parser.add_argument("--db", help="a file or PostgreSQL URL, kept for the next run")
    parser.add_argument("--copy", type=Path, metavar="FILE", help="a SQLite index, to load into PostgreSQL")
    parser.add_argument("--queries", type=int, default=100, help="of each sort; 0 only fills the index")
    parser.add_argument("--only", nargs="+", default=(), metavar="SORT", help="such as: graphic count")
    print(json.dumps(measure(**vars(parser.parse_args())), indent=2))

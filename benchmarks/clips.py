"""How long a reel of twenty 5 s clips takes to write.

python -m benchmarks.clips [VIDEO...]

The clips are spread evenly over the videos, which need no text. The default is the demo's 720p sample.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from indexer import Index
from indexer.decoding.video import open_video
from indexer.sample import write_sample
from storage.records import Kind, Sighting
from storage.store import Store
from storage.videos import FileStamp, Metadata

_CLIP_SECONDS = 5


def measure(videos: Sequence[Path] = (), clips: int = 20) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if not videos:
            videos = [folder / "sample.mp4"]
            write_sample(videos[0])
        with Store(folder / "clips.db", create=True) as store:
            for number in range(clips):
                # A name for each clip, or those that overlap would be joined.
                link = folder / f"{number}{videos[number % len(videos)].suffix}"
                link.symlink_to(videos[number % len(videos)].resolve())
                _add_hit(store, link, number / clips)
        with Index(folder / "clips.db") as index:
            began, cpu_began = time.perf_counter(), time.process_time()
            written = index.clips(folder / "reel.mp4", "hit", pad=0, boxes=True)
            seconds, cpu_seconds = time.perf_counter() - began, time.process_time() - cpu_began
        length = sum(clip.length for clip in written)
        return {
            "clips": len(written),
            "reel_seconds": round(length, 1),
            "seconds": round(seconds, 1),
            "cpu_seconds": round(cpu_seconds, 1),
            "share_of_length": round(seconds / length, 2),
            "megabytes": round((folder / "reel.mp4").stat().st_size / 1e6, 1),
        }


def _add_hit(store: Store, path: Path, place: float) -> None:
    """`place` runs from 0 at the video's start to 1 at its end."""
    with open_video(path) as video:
        info = video.info
    start = max((info.duration or 0) - _CLIP_SECONDS, 0) * place
    end = start + _CLIP_SECONDS
    frames = round(start * info.rate), round(end * info.rate)
    claim = store.claim(path, "benchmark")
    assert claim is not None
    metadata = Metadata(width=info.width, height=info.height, rate=info.rate, duration=info.duration)
    claim.begin(FileStamp(path.stat().st_size, 0), {}, metadata)
    claim.save(
        [Sighting("hit", start, end, *frames, (100, 100, 300, 40), Kind.OVERLAY, 1, start)], position=end
    )
    claim.finish()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("videos", type=Path, nargs="*", metavar="VIDEO")
    parser.add_argument("--clips", type=int, default=20)
    print(json.dumps(measure(**vars(parser.parse_args())), indent=2))

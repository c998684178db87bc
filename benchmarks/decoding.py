"""What framedex's decoder costs beside plain decoding with PyAV.

python -m benchmarks.decoding [FOLDER]
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from itertools import islice
from pathlib import Path
from typing import Any

import av
import cv2

from indexer.decoding.video import open_video
from indexer.sample import write_sample

_FRAMES = 50
# Codec, width, height, pixel format and options.
_FORMS = {
    "1080i.ts": ("mpeg2video", 1920, 1080, "yuv420p", {"flags": "+ildct+ilme", "bf": "2", "b": "15M"}),
    "2160p-10-bit.mkv": ("libx264", 3840, 2160, "yuv420p10le", {"preset": "superfast"}),
}


def measure(folder: str | None = None) -> dict[str, Any]:
    """CPU milliseconds for each frame of the video, on one thread."""
    cv2.setNumThreads(1)
    with tempfile.TemporaryDirectory() as scratch:
        paths = sorted(Path(folder).iterdir()) if folder else _generate(Path(scratch))
        return {path.name: _costs(path) for path in paths}


def _costs(path: Path) -> dict[str, float]:
    def plain() -> int:
        with av.open(path) as container:
            container.streams.video[0].codec_context.thread_count = 1
            return sum(1 for _ in container.decode(video=0))

    def ours(fast: bool) -> int:
        with open_video(path, threads=1, fast=fast) as video:
            return sum(1 for _ in video.frames())

    def cost(decode: Callable[[], int]) -> float:
        began = time.process_time()
        decode()
        return round(1000 * (time.process_time() - began) / frames, 2)

    frames = plain()
    return {"pyav": cost(plain), "default": cost(lambda: ours(False)), "fast": cost(lambda: ours(True))}


def _generate(folder: Path) -> list[Path]:
    write_sample(sample := folder / "720p.mp4", seconds=8)
    for name, (codec, width, height, pixels, options) in _FORMS.items():
        with av.open(sample) as source, av.open(folder / name, "w") as output:
            stream: Any = output.add_stream(codec, 25, options, width=width, height=height, pix_fmt=pixels)
            for number, frame in enumerate(islice(source.decode(video=0), _FRAMES)):
                frame.pts, frame.time_base, frame.pict_type = number, Fraction(1, 25), 0
                output.mux(stream.encode(frame))
            output.mux(stream.encode())
    return [sample, *(folder / name for name in _FORMS)]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?")
    print(json.dumps(measure(parser.parse_args().folder), indent=2))

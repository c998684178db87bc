"""Tickers and credits in random styles, through H.264 and the whole pipeline.

python -m benchmarks.tickers [FOLDER_OF_FONTS]
"""

import json
import random
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import av

from benchmarks.ticker_scenes import SEPARATORS, Crawl, Credits, Scene, clutter, film
from detection.geometry import Box
from detection.pixels import Image
from indexer.decoding.video import open_video
from indexer.sample.sprites import GOLD, NAVY, RED, WHITE
from indexer.scan.pipeline import scan
from indexer.settings import Settings
from indexer.tracking.texts import key
from indexer.tracking.ticker import TickerTracker
from indexer.tracking.window import Detection, FrameWindow

_WIDTH, _HEIGHT, _RATE = 1280, 720, 25
_SECONDS = 14
_LABEL = "NEWS"
_WORDS = (
    "ferry service resumes storm warning lifted library opens record harvest bridge repairs council vote "
    "railway delayed museum prices quickly joins a in of to 12 3.5% 2031 &"
)


def measure(fonts: Path | None = None, videos: int = 12) -> dict[str, float]:
    """Every fourth video has credits. Without a folder of fonts, all use the one that Pillow carries."""
    faces: list[str | None] = [str(path) for path in sorted(fonts.rglob("*.[ot]tf"))] if fonts else []
    tally: Counter[str] = Counter()
    errors: list[float] = []
    with tempfile.TemporaryDirectory() as folder, _timed_tracker() as costs:
        for index in range(videos):
            chance = random.Random(index)
            face = chance.choice(faces or [None])
            scene = _credits(chance, face) if index % 4 == 3 else _crawl(chance, face, index - index // 4)
            path = Path(folder) / "video.mp4"
            backdrop = clutter(_WIDTH, _HEIGHT, index)
            _encode(path, film([scene], backdrop, _SECONDS, _RATE, is_interlaced=index % 4 == 1))
            with open_video(path) as video:
                found = (row for progress in scan(video.frames(), Settings()) for row in progress.finished)
                rows = [row for row in found if row.text != _LABEL]
            truth = scene.truth(_SECONDS)
            tally.update(items=len(truth), rows=len(rows))
            for item in truth:
                if row := next((row for row in rows if key(row.text) == key(item.text)), None):
                    errors += [abs(row.start - item.start), abs(row.end - item.end)]
                    tally["whole"] += 1
    return {
        "items": tally["items"],
        "read_whole": round(tally["whole"] / tally["items"], 3),
        "rows_per_item": round(tally["rows"] / tally["items"], 3),
        "mean_time_error_seconds": round(sum(errors) / max(len(errors), 1), 3),
        "tracker_seconds_per_minute": round(sum(costs) / (videos * _SECONDS / 60), 2),
    }


def _phrase(chance: random.Random, most_words: int) -> str:
    words = _WORDS.split()
    plain = [word for word in words if len(word) > 4]
    first, last = chance.sample(plain, 2)
    return " ".join([first, *chance.sample(words, chance.randint(1, most_words - 2)), last])


def _crawl(chance: random.Random, face: str | None, index: int) -> Scene:
    """Its items have all entered before the video ends."""
    size, opacity = chance.choice([18, 24, 28, 36]), chance.choice([1, 1, 0.7, 0])
    is_dark = opacity == 0 or chance.random() < 0.5
    label, case = chance.choice(["", _LABEL]), chance.choice([str.upper, str.capitalize])
    left, pause = 160 * bool(label), chance.choice([0, 0, 2])
    speed = chance.uniform(90, 330)
    items: list[str] = []
    room = (speed * (_SECONDS - pause - 1) + _WIDTH / 2) / (0.75 * size)
    while (room := room - len(item := case(_phrase(chance, 7))) - 6) > 0:
        items.append(item)
    return Crawl(
        items=items,
        band=Box(left, 640, _WIDTH - left, 2 * size),
        speed=speed * chance.choice([-1, -1, 1]),
        head_start=_WIDTH / 2,
        separator=SEPARATORS[index % len(SEPARATORS)],
        size=size,
        face=face,
        ink=WHITE if is_dark else NAVY,
        mark_ink=GOLD if is_dark else RED,
        paper=NAVY if is_dark else WHITE,
        opacity=opacity,
        label=label,
        pause=(5, 5 + pause),
    )


def _credits(chance: random.Random, face: str | None) -> Scene:
    lines = [_phrase(chance, 4).title() for _ in range(12)]
    return Credits(
        lines=lines, area=Box(0, 0, _WIDTH, _HEIGHT), speed=chance.uniform(60, 160), size=30, face=face
    )


def _encode(path: Path, pictures: Iterable[Image]) -> None:
    with av.open(str(path), "w") as output:
        stream = output.add_stream("libx264", rate=_RATE, options={"preset": "superfast", "crf": "25"})
        stream.width, stream.height = _WIDTH, _HEIGHT
        for picture in pictures:
            output.mux(stream.encode(av.VideoFrame.from_ndarray(picture, "bgr24")))
        output.mux(stream.encode())


@contextmanager
def _timed_tracker() -> Iterator[list[float]]:
    """The processor time of each of the tracker's steps, with the reading that it does."""
    costs: list[float] = []
    step = TickerTracker.step

    def timed(tracker: TickerTracker, window: FrameWindow, detections: list[Detection]) -> list[Detection]:
        began = time.thread_time()
        rest = step(tracker, window, detections)
        costs.append(time.thread_time() - began)
        return rest

    with patch.object(TickerTracker, "step", timed):
        yield costs


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]) if len(sys.argv) > 1 else None)))

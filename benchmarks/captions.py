"""What captions add to the time of indexing, and how memory grows over a long recording with them.

python -m benchmarks.captions [time|memory] [--minutes N] [--repeats 3]
"""

import argparse
import json
import random
import tempfile
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path
from typing import Any

import av

from benchmarks.caption_signals import bitmaps, cea608, teletext
from benchmarks.caption_signals.muxing import Event, Subtitles, add_captions
from benchmarks.long_video import Cost, repeat, resize, run_framedex, short_video
from indexer import Index

_WORDS = "the bank has raised its rates again as prices rose across most of our towns this winter".split()  # noqa: SIM905
_RATE = 25
# A line of about 30 characters at this interval is as fast as people speak.
_LINE_SECONDS = 2
_FORMATS = "cea_608", "teletext", "dvb_bitmaps"


def measure_time(minutes: float = 2, repeats: int = 3) -> dict[str, Any]:
    """The generated broadcast with each format, against `--no-captions`. The best of alternating runs."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        pictures = _repeated(short_video(folder, None), folder, minutes)
        runs = {each: [_captioned(pictures, minutes, [each])] for each in _FORMATS}
        commands: dict[str, list[Any]] = {"none": [*runs["cea_608"], "--no-captions"], **runs}
        rounds = [{each: _index(*command) for each, command in commands.items()} for _ in range(repeats)]
    wall = {each: min(costs[each][0].wall_seconds for costs in rounds) for each in commands}
    cpu = {each: min(costs[each][0].cpu_seconds for costs in rounds) for each in commands}
    return {
        each: {
            "cues": rounds[0][each][1],
            "wall_seconds": round(wall[each], 2),
            "more_wall_percent": round(100 * (wall[each] / wall["none"] - 1), 1),
            "more_cpu_percent": round(100 * (cpu[each] / cpu["none"] - 1), 1),
        }
        for each in commands
    }


def measure_memory(minutes: float = 60) -> dict[str, Any]:
    """All three formats at once, for a tenth of the time and for all of it. The pictures are tiny."""
    figures = {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tiny = resize(short_video(folder, None), folder / "tiny.mp4", 32, 18)
        for length in (minutes / 10, minutes):
            cost, cues = _index(_captioned(_repeated(tiny, folder, length), length, list(_FORMATS)))
            figures[f"{length:g} minutes"] = {"cues": cues, "peak_mb": round(cost.peak_mb)}
    return figures


def _index(video: Path, *options: str) -> tuple[Cost, int]:
    """With the number of cues that were stored."""
    with tempfile.TemporaryDirectory() as folder:
        cost = run_framedex("index", video, "--db", db := Path(folder, "index.db"), *options)
        with Index(db) as index:
            return cost, sum(track.cues for track in index.tracks(video))


def _repeated(source: Path, folder: Path, minutes: float) -> Path:
    """As a transport stream."""
    long = repeat(source, folder / "long.mkv", 60 * minutes)
    with av.open(long) as matroska, av.open(target := folder / "plain.ts", "w") as stream:
        copy = stream.add_stream_from_template(matroska.streams.video[0])
        for packet in matroska.demux(video=0):
            if packet.size:
                packet.stream = copy
                stream.mux(packet)
    return target


def _captioned(pictures: Path, minutes: float, formats: list[str]) -> Path:
    lines = list(islice(_lines(), int(60 * minutes / _LINE_SECONDS)))
    frames = range(0, len(lines) * _LINE_SECONDS * _RATE, _LINE_SECONDS * _RATE)
    rolled = cea608.by_frame(dict(zip(frames, map(cea608.roll_up, lines), strict=True)))
    pairs = list(zip(lines[::2], lines[1::2], strict=False))
    tracks = []
    if "teletext" in formats:
        tracks.append(Subtitles("dvb_teletext", list(_teletext_service(pairs)), "eng"))
    if "dvb_bitmaps" in formats:
        packets = bitmaps.encoded("dvb_subtitle", pairs)
        events = [Event(2 * _LINE_SECONDS * place, data) for place, data in enumerate(packets)]
        tracks.append(Subtitles("dvb_subtitle", events, "eng"))
    target = pictures.with_name(f"{'+'.join(formats)}.ts")
    return add_captions(pictures, target, rolled if "cea_608" in formats else None, tracks, offset=1)


def _lines() -> Iterator[str]:
    chance = random.Random(0)
    return (" ".join(chance.sample(_WORDS, 6))[:32] for _ in count())


def _teletext_service(subtitles: list[tuple[str, str]]) -> Iterator[Event]:
    """As on the air, the subtitles are a small part of it: each frame carries 15 rows of other pages."""
    rows = [teletext.row(0x100, number, b"News in brief") for number in range(1, 15)]
    other_page = teletext.payload([teletext.header(0x100, is_subtitles=False), *rows])
    frames_apart = 2 * _LINE_SECONDS * _RATE
    for frame in range(len(subtitles) * frames_apart):
        place, rest = divmod(frame, frames_apart)
        data = other_page if rest else teletext.subtitle(0x888, *map(str.encode, subtitles[place]))
        yield Event(frame / _RATE, data)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["time", "memory"], nargs="?", default="time")
    parser.add_argument("--minutes", type=float, help="default: 2 for time, 60 for memory")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if arguments.part == "time":
        print(json.dumps(measure_time(arguments.minutes or 2, arguments.repeats), indent=2))
    else:
        print(json.dumps(measure_memory(arguments.minutes or 60), indent=2))

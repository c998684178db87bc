"""What the index loses in any footage, and where, judged against a thorough reading of one frame a second."""

import argparse
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import asdict, dataclass, field
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.comparison import videos_in
from detection.chips import cut_chip
from detection.detectors.neural import NeuralDetector
from detection.geometry import Box
from detection.neural.models import finding_model, reading_model
from detection.recognizers.neural import NeuralRecognizer
from detection.scales import enlarged
from indexer.cli.output import print_json, printable, warn
from indexer.decoding.frame import Frame
from indexer.decoding.video import open_video
from indexer.errors import InputError
from indexer.scan.pipeline import scan
from indexer.scan.trace import Reason, Trace
from indexer.settings import Settings
from indexer.tracking.texts import is_alike, key
from storage.records import Kind, Sighting

_LEAST_CONFIDENCE, _LEAST_LETTERS = 0.9, 3
# Seconds: how far a row's times may be off, and how long before or after a frame a decision may lie.
_SLACK, _NEARBY = 0.5, 2.5
# The furthest that a line got is where it was lost.
_PROGRESS = ("search", "pass over", "detect", "pass on", "end", "claim", "drop")


class Line(NamedTuple):
    time: float
    text: str
    box: Box


class Event(NamedTuple):
    stage: str
    event: str
    time: float
    end: float | None
    box: Box
    rule: str | None


class Events(Trace):
    def __init__(self) -> None:
        super().__init__()
        self.events: list[Event] = []

    def record(
        self,
        stage: str,
        event: str,
        time: float,
        box: Box | None = None,
        reason: Reason | None = None,
        **details: Any,
    ) -> None:
        # The jersey tracker has a search of its own, and its drops cost no line.
        if box and event in _PROGRESS and stage != "jersey":
            self.events.append(
                Event(stage, event, time, details.get("end"), box, reason.rule if reason else None)
            )


@dataclass
class Audit:
    lines: int = 0
    rows: int = 0
    lost: list[dict[str, object]] = field(default_factory=list)
    unsupported: list[dict[str, object]] = field(default_factory=list)

    def add(self, video: Path, seconds: float) -> None:
        trace = Events()
        readings: list[tuple[float, list[Line]]] = []
        with open_video(video) as opened, closing(opened.frames()) as frames:
            stretch = _reading(takewhile(lambda frame: frame.time < seconds, frames), readings)
            rows = [row for report in scan(stretch, Settings(), trace=trace) for row in report.finished]
        by_text: dict[str, list[Line]] = {}
        for line in _confirmed([lines for _, lines in readings]):
            by_text.setdefault(key(line.text), []).append(line)
        self.lines, self.rows = self.lines + len(by_text), self.rows + len(rows)
        for sights in by_text.values():
            for line in [each for each in sights if not _is_indexed(each, rows)][:1]:
                cause = _cause(line, rows, trace.events)
                self.lost.append({"video": video.name, "time": line.time, "text": line.text, "cause": cause})
        for row in rows:
            during = [lines for time, lines in readings if row.start <= time < row.end]
            if during and not any(is_alike(row.text, line.text) for lines in during for line in lines):
                self.unsupported.append(
                    {"video": video.name, "time": row.start, "text": row.text, "kind": row.kind}
                )

    def causes(self) -> dict[object, int]:
        return dict(Counter(each["cause"] for each in self.lost).most_common())


def _reading(frames: Iterable[Frame], readings: list[tuple[float, list[Line]]]) -> Iterator[Frame]:
    """Passes the frames on, and reads the one in the middle of each second."""
    detector, recognizer = NeuralDetector(finding_model("small")), NeuralRecognizer(reading_model("small"))
    for frame in frames:
        if frame.end > len(readings) + 0.5:
            scale = min(max(720 / min(frame.luma.shape), 1), 2)
            picture = frame.colour()
            detected = detector.detect(enlarged(picture, scale, sharpening=2 * (scale - 1)))
            placed = (line.transformed(1 / scale) for line in detected)
            found = ((line, recognizer.read(cut_chip(picture, line))) for line in placed)
            time = round(frame.time, 3)
            lines = [
                Line(time, reading.text, line.box)
                for line, reading in found
                if reading.confidence >= _LEAST_CONFIDENCE
            ]
            readings.append((time, lines))
        yield frame


def _confirmed(readings: list[list[Line]]) -> Iterator[Line]:
    for before, after in pairwise(readings):
        known = {key(line.text) for line in after}
        yield from (
            line for line in before if key(line.text) in known and len(key(line.text)) >= _LEAST_LETTERS
        )


def _is_indexed(line: Line, rows: list[Sighting]) -> bool:
    """Whether a search for each of its words would hit at that time, however the words are grouped."""
    spelt = [key(row.text) for row in rows if row.start - _SLACK <= line.time <= row.end + _SLACK]
    words = [word for word in map(key, line.text.split()) if len(word) >= _LEAST_LETTERS] or [key(line.text)]
    return all(any(word in text for text in spelt) for word in words)


def _cause(line: Line, rows: list[Sighting], events: list[Event]) -> str:
    for row in rows:
        if row.start <= line.time < row.end and _overlap(Box(*row.box_at(line.time)), line.box):
            fault = "cut short" if key(row.text) in key(line.text) else "read differently"
            return f"{'ticker' if row.kind is Kind.TICKER else 'line'}: {fault}"
    near = [
        each
        for each in events
        if (each.time <= line.time < each.end if each.end else abs(each.time - line.time) < _NEARBY)
        and _overlap(each.box, line.box)
    ]
    if not near:
        return "detect: not found by a sweep, and no new edges"
    last = max(near, key=lambda each: (each.stage == "link", _PROGRESS.index(each.event)))
    if last.event == "search":
        return "detect: not found in a searched region"
    return f"{last.stage}: {last.event}" + (f", {last.rule}" if last.rule else "")


def _overlap(one: Box, other: Box) -> bool:
    return max(one.share_inside(other), other.share_inside(one)) > 0.5


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.audit", description=__doc__)
    parser.add_argument("folder", type=Path, nargs="+")
    parser.add_argument("--seconds", type=float, default=math.inf, help="of each video, from its start")
    parser.add_argument("--json", action="store_true")
    arguments, audit = parser.parse_args(), Audit()
    for video in (video for folder in arguments.folder for video in videos_in(folder)):
        try:
            audit.add(video, arguments.seconds)
        except InputError as error:
            warn(error)
    if arguments.json:
        print_json(asdict(audit) | {"causes": audit.causes()})
        return
    print(f"{len(audit.lost)} of {audit.lines} lines were lost, by cause:")
    for cause, count in audit.causes().items():
        print(f"{count:6}  {cause}")
    for title, listed in (
        ("Lost lines", audit.lost),
        (f"Unsupported rows, of {audit.rows}", audit.unsupported),
    ):
        print(f"\n{title}:")
        for each in listed:
            print(*map(printable, each.values()), sep="\t")


if __name__ == "__main__":
    main()

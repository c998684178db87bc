"""How `index` and `ingest` tell what became of a file."""

import sys
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import asdict

from indexer.cli.output import clock, complain, count, note, print_json, printable, warn
from indexer.outcomes import Outcome, Status, Watcher


class _Reporter(Watcher):
    """Prints a line for each outcome, except for those whose status is `quiet`."""

    def __init__(self, as_json: bool, quiet: Collection[Status] = ()) -> None:
        self._as_json = as_json
        self._quiet = quiet

    def on_notice(self, text: str) -> None:
        note(text)

    def on_outcome(self, outcome: Outcome) -> None:
        if outcome.status in self._quiet:
            return
        for warning in outcome.warnings:
            warn(f"{outcome.video}: {warning}")
        if outcome.status is Status.FAILED:
            complain(f"{outcome.video}: {outcome.reason}")
        if self._as_json:
            times = {name: round(getattr(outcome, name), 3) for name in ("video_seconds", "wall_seconds")}
            print_json({"type": "video", **asdict(outcome), **times})
        elif outcome.status is not Status.FAILED:
            print(printable(f"{outcome.status.replace('_', ' '):<9} {outcome.video}: {_details(outcome)}"))
        sys.stdout.flush()


@contextmanager
def reporting(as_json: bool, quiet: Collection[Status] = ()) -> Iterator[Watcher]:
    """With progress bars, if a person is watching."""
    reporter = _Reporter(as_json, quiet)
    if not sys.stderr.isatty():
        yield reporter
        return
    from indexer.cli.progress import Bars

    with Bars(reporter, quiet) as bars:
        yield bars


def summary(outcomes: Collection[Outcome], wall_seconds: float) -> str:
    counts = Counter(outcome.status for outcome in outcomes)
    tally = ", ".join(f"{counts[status]:,} {status.replace('_', ' ')}" for status in Status if counts[status])
    video_seconds = sum(outcome.video_seconds for outcome in outcomes)
    work = f"; {_pace(video_seconds, wall_seconds)}" if video_seconds else ""
    return f"{count(len(outcomes), 'video')}: {tally}{work}" if outcomes else "No videos found."


def _pace(video_seconds: float, wall_seconds: float) -> str:
    took = f"{wall_seconds:.1f} s" if wall_seconds < 60 else clock(wall_seconds)
    speed = video_seconds / max(wall_seconds, 0.001)
    return f"{clock(video_seconds)} of video in {took} ({speed:.1f}x real time)"


def _details(outcome: Outcome) -> str:
    sightings = count(outcome.sightings, "sighting")
    if outcome.status is Status.INDEXED and outcome.reason:
        return f"{sightings}, {outcome.reason}"
    if outcome.status is Status.INDEXED:
        resumed = f", resumed at {clock(outcome.resumed_from)}" if outcome.resumed_from else ""
        return f"{sightings}, {_pace(outcome.video_seconds, outcome.wall_seconds)}{resumed}"
    if outcome.status is Status.PAUSED:
        reached = (outcome.resumed_from or 0) + outcome.video_seconds
        return (
            outcome.reason or f"the next run goes on from {clock(reached) if reached else 'its checkpoint'}"
        )
    return outcome.reason or sightings

"""Progress bars with speed and time left: one for each video under way, and one for the whole run."""

import threading
from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Self

from rich.live import Live
from rich.progress import (
    BarColumn,
    Progress,
    ProgressColumn,
    Task,
    TaskID,
    TaskProgressColumn,
    TextColumn,
    TimeRemainingColumn,
)
from rich.table import Column
from rich.text import Text

from indexer.cli.output import clock, console, printable
from indexer.outcomes import Outcome, Position, Status, Watcher

_NAME_WIDTH = 28


class _Pace(ProgressColumn):
    def render(self, task: Task) -> Text:
        if "files" in task.fields:
            return Text(task.fields["files"])
        return Text(clock(task.completed) + (f"  {task.speed:.1f}x" if task.speed else ""))


class _TimeLeft(TimeRemainingColumn):
    def render(self, task: Task) -> Text:
        return Text("") if task.time_remaining is None else super().render(task) + " left"


class Bars(Watcher):
    def __init__(self, reporter: Watcher, quiet: Collection[Status]) -> None:
        self._quiet = quiet
        self._reporter = reporter
        self._lock = threading.Lock()
        self._progress = Progress(
            TextColumn(
                "{task.description}", markup=False, table_column=Column(max_width=_NAME_WIDTH, no_wrap=True)
            ),
            BarColumn(),
            TaskProgressColumn(),
            _Pace(),
            _TimeLeft(),
            console=console(stderr=True),
        )
        self._tasks: dict[str, TaskID] = {}
        self._whole: TaskID | None = None
        self._sizes: Mapping[str, int] = {}
        self._counted: dict[str, float] = {}
        self._files_done = 0

    def __enter__(self) -> Self:
        self._show()
        return self

    def __exit__(self, *_: object) -> None:
        self._live.stop()

    def on_plan(self, sizes: Mapping[str, int]) -> None:
        self._sizes = sizes
        self._whole = self._progress.add_task(
            "All files", total=sum(sizes.values()), files=f"0 of {len(sizes)}"
        )

    def on_position(self, position: Position) -> None:
        with self._lock:
            if position.video in self._tasks:
                task = self._tasks[position.video]
                self._progress.update(task, completed=position.time, total=position.duration)
            elif position.time:  # Beginning here keeps what an earlier run did out of the speed.
                name = printable(Path(position.video).name)
                task = self._progress.add_task(name, total=position.duration, completed=int(position.time))
                self._tasks[position.video] = task
            if position.duration:
                self._count(position.video, min(position.time / position.duration, 1))

    def on_notice(self, text: str) -> None:
        self._reporter.on_notice(text)

    def on_outcome(self, outcome: Outcome) -> None:
        with self._lock:
            if outcome.video in self._tasks:
                self._progress.remove_task(self._tasks.pop(outcome.video))
            self._files_done += outcome.video in self._sizes
            self._count(outcome.video, 1)
            if outcome.status not in self._quiet:
                # The line may go to the same terminal by another stream, which Rich cannot see.
                self._live.stop()
                self._reporter.on_outcome(outcome)
                self._show()

    def _show(self) -> None:
        """A display that is started again would erase as many lines as it had before, so each is new."""
        self._live = Live(
            self._progress, console=self._progress.console, transient=True, redirect_stdout=False
        )
        self._live.start(refresh=True)

    def _count(self, video: str, share: float) -> None:
        if self._whole is not None and video in self._sizes:
            advance = (share - self._counted.get(video, 0)) * self._sizes[video]
            self._counted[video] = share
            self._progress.update(
                self._whole, advance=advance, files=f"{self._files_done} of {len(self._sizes)}"
            )

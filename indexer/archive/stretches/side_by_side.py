"""The reports of many stretches, as if one scan had made them."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import replace

from indexer.archive.jobs import Job
from indexer.archive.recordings import scan_pictures
from indexer.archive.replay import Seam, ended, resumed
from indexer.archive.stretches.plan import Staff
from indexer.archive.stretches.schedule import Schedule
from indexer.archive.stretches.stretch import Phase, Stretch
from indexer.decoding.video import Video
from indexer.scan.pipeline import Progress
from storage.videos import Json

_TICK_SECONDS = 0.25


class SideBySide:
    def __init__(
        self, video: Video, job: Job, staff: Staff, stored: Progress | None, ahead: Sequence[Json]
    ) -> None:
        """A resumed run gives its checkpoint as `stored`, and what `ahead` returned then."""
        self._video, self._job = video, job
        self._joined = stored or Progress(0, 0.0, (), (), 0.0)
        """The latest report, with every finished sighting that a later stretch may find again."""
        saved = list(map(Stretch.from_json, ahead))
        self._schedule = Schedule(job, staff, self._joined.replay_from, video.info.duration or 0.0, saved)
        self._stretches = self._schedule.stretches
        self._scanned = self._joined.time

    def reports(self, on_scanned: Callable[[float], None]) -> Generator[Progress, None, None]:
        """While it waits, it repeats the latest. `on_scanned` gets the seconds of all stretches together."""
        with closing(self._schedule):
            while True:
                stretch = self._stretches[0]
                yield from self._remembered(self._reports_of(stretch, on_scanned))
                if stretch.phase is not Phase.HANDED_OVER:
                    break
                del self._stretches[0]
        if stretch.error:
            raise stretch.error
        if stretch.phase is Phase.FAILED:
            yield from self._rest_in_this_process(stretch.resumes_at, on_scanned)
        else:
            yield ended(self._joined)

    def ahead(self) -> list[Json]:
        """What has been scanned and not yet reported, for a checkpoint."""
        return [each.as_json() for each in self._stretches if each.reports]

    def _reports_of(self, stretch: Stretch, on_scanned: Callable[[float], None]) -> Iterator[Progress]:
        recent = tuple(each for each in self._joined.finished if each.end > stretch.start)
        self._joined = replace(self._joined, finished=recent, replay_from=stretch.start)
        seam = Seam(self._joined)
        while stretch.reports or stretch.phase in (Phase.QUEUED, Phase.RUNNING):
            if self._schedule.advance(0 if stretch.reports else _TICK_SECONDS):
                on_scanned(self._count_scanned())
            self._video.add_warnings(stretch.faults)
            yield (
                seam.join(stretch.reports.popleft())
                if stretch.reports
                else replace(self._joined, finished=())
            )
        self._video.add_warnings(stretch.faults)
        yield from seam.close()

    def _remembered(self, reports: Iterator[Progress]) -> Iterator[Progress]:
        for report in reports:
            self._joined = replace(report, finished=self._joined.finished + report.finished)
            yield report

    def _count_scanned(self) -> float:
        """Seams count once. It never falls, even if the file turns out shorter than it claims."""
        reached = scanned = self._joined.time
        for stretch in self._stretches:
            if stretch.latest and stretch.reached > reached:
                scanned += stretch.reached - max(stretch.start, reached)
                reached = stretch.reached
        self._scanned = max(self._scanned, scanned)
        return self._scanned

    def _rest_in_this_process(self, start: float, on_scanned: Callable[[float], None]) -> Iterator[Progress]:
        """A fault of the file then raises what one pass would, and one of the workers costs only time."""
        self._stretches.clear()
        job = self._job
        with closing(scan_pictures(self._video, start, job.settings, job.threads)) as replay:
            for report in resumed(replay, replace(self._joined, replay_from=start)):
                on_scanned(max(self._scanned, report.time))
                yield report

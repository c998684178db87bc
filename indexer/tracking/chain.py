"""The trackers in the order in which they may claim a line."""

from collections.abc import Callable

from detection.geometry import Box, TextLine
from indexer.scan.engines import Engines
from indexer.scan.finding import Finder
from indexer.scan.trace import Trace
from indexer.settings import Settings
from indexer.tracking.appearance import Appearance
from indexer.tracking.jersey import JerseyTracker
from indexer.tracking.jersey.joining import belong_together
from indexer.tracking.line.tracker import LineTracker
from indexer.tracking.linking import Linker
from indexer.tracking.reading import Readers
from indexer.tracking.ticker import TickerTracker
from indexer.tracking.window import Detection, FrameWindow


class Chain:
    def __init__(
        self,
        engines: Engines,
        finder: Finder,
        settings: Settings,
        threads: int,
        is_behind: Callable[[], bool],
        is_live: bool,
        trace: Trace,
    ) -> None:
        self._recognizer, self._trace = engines.quick_recognizer, trace
        readers = Readers(engines)
        line = LineTracker(readers, finder, trace)
        ticker = self._ticker = TickerTracker(readers.for_ticker, is_live, trace)
        jersey = JerseyTracker(
            settings, lambda: [*ticker.boxes(), *line.still_boxes()], threads, is_behind, trace
        )
        self._trackers = (ticker, jersey, line)
        self._linker = Linker(belong_together, trace)

    def step(self, window: FrameWindow, searched: list[TextLine], swept: list[TextLine]) -> None:
        """Lines from region searches come first: a sweep's lower resolution merges neighbouring lines."""
        lines = [*searched, *sorted(swept, key=lambda line: -line.area)]
        detections = [Detection(window.frame, line, self._recognizer) for line in lines]
        for index, each in enumerate(detections):
            source = "region" if index < len(searched) else "sweep"
            self._trace.record(
                "detect", "detect", window.frame.time, each.box, score=each.line.score, source=source
            )
        for tracker in self._trackers:
            detections = tracker.step(window, detections)

    def boxes(self) -> list[Box]:
        """Of the text that is being followed."""
        return [box for tracker in self._trackers for box in tracker.boxes()]

    def report(self, now: float) -> tuple[list[Appearance], list[Appearance]]:
        """What has become final since the last report, and all else as it stands."""
        finished = [each for tracker in self._trackers for each in tracker.take_finished()]
        in_progress = [each for tracker in self._trackers for each in tracker.in_progress()]
        return self._linker.take(finished, in_progress, now)

    def unreported_starts(self) -> list[float]:
        """A ticker is read only once it has come some way, so `report` lacks its newest text."""
        return [track.unreported_since() for track in self._ticker.tracks if track.is_confirmed]

    def finish(self) -> list[Appearance]:
        for tracker in self._trackers:
            tracker.finish()
        return self.report(float("inf"))[0]

    def close(self) -> None:
        for tracker in self._trackers:
            tracker.close()

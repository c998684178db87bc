"""The trackers in the order in which they may claim a line."""

from collections.abc import Callable

from detection.geometry import Box, TextLine
from indexer.scan.engines import Engines
from indexer.scan.finding import Finder
from indexer.settings import Settings
from indexer.tracking.appearance import Appearance
from indexer.tracking.jersey import JerseyTracker
from indexer.tracking.merger import Merger
from indexer.tracking.scene import SceneTracker
from indexer.tracking.still import StillTracker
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
    ) -> None:
        self._recognizer = engines.quick_recognizer
        scene = SceneTracker(engines, finder)
        still = StillTracker(engines, finder, scene)
        ticker = TickerTracker(engines.recognizer, is_live)
        jersey = JerseyTracker(settings, lambda: [*ticker.bands(), *still.boxes()], threads, is_behind)
        self._places = (ticker.bands, jersey.boxes, still.boxes, scene.boxes)
        self._trackers = (ticker, jersey, still, scene)
        self._merger = Merger()

    def step(self, moment: FrameWindow, lines: list[TextLine]) -> None:
        candidates = [Detection(moment.frame, line, self._recognizer) for line in lines]
        for tracker in self._trackers:
            candidates = tracker.step(moment, candidates)

    def is_tracked(self, box: Box) -> bool:
        """Whether the box lies in lines that are being followed already."""
        return sum(box.share_inside(place) for places in self._places for place in places()) > 0.7

    def report(self, now: float) -> tuple[list[Appearance], list[Appearance]]:
        """What has become final since the last report, and all else as it stands."""
        finished = [each for tracker in self._trackers for each in tracker.take_finished()]
        in_progress = [each for tracker in self._trackers for each in tracker.in_progress()]
        return self._merger.take(finished, in_progress, now)

    def finish(self) -> list[Appearance]:
        for tracker in self._trackers:
            tracker.finish()
        return self.report(float("inf"))[0]

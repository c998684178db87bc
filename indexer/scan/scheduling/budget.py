"""Searching the regions that the scheduler picked, as far as they are new and can be afforded."""

from collections.abc import Callable

from detection.geometry import Box, TextLine
from detection.scales import fuse
from indexer.decoding.frame import Frame
from indexer.scan.finding import Finder, NewRegion
from indexer.scan.profiles import Profile
from indexer.scan.scheduling.thresholds import SCHEDULING
from indexer.scan.trace import Reason, Trace, above


class RegionBudget:
    """Counted in pixels that the detector sees."""

    def __init__(
        self,
        finder: Finder,
        profile: Profile,
        tracked_boxes: Callable[[], list[Box]],
        is_behind: Callable[[], bool],
        trace: Trace,
    ) -> None:
        self._finder, self._tracked_boxes, self._is_behind, self._trace = (
            finder,
            tracked_boxes,
            is_behind,
            trace,
        )
        self._income = profile.region_allowance
        self._balance = self._most = SCHEDULING.saved_seconds * self._income

    def search(self, frame: Frame, regions: tuple[NewRegion, ...]) -> list[TextLine]:
        """Call it for every frame."""
        earned = frame.duration * self._income / (SCHEDULING.slowdown_when_behind if self._is_behind() else 1)
        self._balance = min(self._balance + earned, self._most)
        tracked = self._tracked_boxes() if regions else []
        found: list[TextLine] = []
        for region in regions:
            if reason := region.flaw or self._objection(region, [*tracked, *(line.box for line in found)]):
                self._trace.record("schedule", "pass over", frame.time, region.core, reason)
            else:
                self._trace.record("schedule", "search", frame.time, region.area.box, scale=region.area.scale)
                self._balance -= region.area.cost
                found += self._finder.whole_lines(frame, region.area)
        return fuse(found)

    def _objection(self, region: NewRegion, known: list[Box]) -> Reason | None:
        credit = self._most if region.settled_share >= SCHEDULING.sure_settled_share else 0
        covered = above(
            "covered by known lines", sum(map(region.core.share_inside, known)), SCHEDULING.covered_share
        )
        return covered or above("region budget", region.area.cost, self._balance + credit)

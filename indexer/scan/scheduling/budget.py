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
        self._latest: list[Box] = []
        self._empty_searches: list[tuple[float, Box]] = []

    def search(self, frame: Frame, regions: tuple[NewRegion, ...]) -> list[TextLine]:
        """Call it for every frame."""
        earned = frame.duration * self._income / (SCHEDULING.slowdown_when_behind if self._is_behind() else 1)
        self._balance = min(self._balance + earned, self._most)
        tracked = self._tracked_boxes() if regions or self._latest else []
        oldest = frame.time - SCHEDULING.empty_search_seconds
        self._empty_searches = [(time, box) for time, box in self._empty_searches if time > oldest]
        self._empty_searches += [(frame.time, box) for box in self._latest if not _coverage(box, tracked)]
        found: list[TextLine] = []
        for region in regions:
            if reason := region.flaw or self._objection(region, [*tracked, *(line.box for line in found)]):
                self._trace.record("schedule", "pass over", frame.time, region.core, reason)
            else:
                self._trace.record("schedule", "search", frame.time, region.area.box, scale=region.area.scale)
                self._balance -= region.area.cost
                found += self._finder.whole_lines(frame, region.area)
        found = fuse(found)
        self._latest = [line.box for line in found if line.length > 3 * line.thickness]
        return found

    def _objection(self, region: NewRegion, known: list[Box]) -> Reason | None:
        credit = self._most if region.settled_share >= SCHEDULING.sure_settled_share else 0
        searches = sum(bool(_coverage(region.core, [box])) for _, box in self._empty_searches)
        return (
            _coverage(region.core, known)
            or above("searched here in vain", searches + 1, SCHEDULING.most_empty_searches)
            or above("region budget", region.area.cost, self._balance + credit)
        )


def _coverage(box: Box, others: list[Box]) -> Reason | None:
    return above("covered by known lines", sum(map(box.share_inside, others)), SCHEDULING.covered_share)

"""Looking at the regions that the scheduler picked, as far as they are news and can be afforded."""

from collections.abc import Callable

from detection.geometry import Box, TextLine
from detection.scales import fuse, share_covered
from indexer.scan.finding import Finder, NewRegion
from indexer.scan.moments import Searched
from indexer.scan.profiles import Profile

# A slide or a title card needs several seconds' allowance at once.
_SAVED_SECONDS = 6
_SURE_PROMISE = 0.85
# A glint that runs behind unreadable text keeps making new edges; sweeps go on watching such a place.
_MOST_VAIN_LOOKS, _VAIN_SECONDS = 3, 2.0


class Lookout:
    def __init__(
        self,
        finder: Finder,
        profile: Profile,
        is_tracked: Callable[[Box], bool],
        is_behind: Callable[[], bool],
    ) -> None:
        self._finder, self._is_tracked, self._is_behind = finder, is_tracked, is_behind
        self._income = profile.region_allowance
        self._allowance = self._most = _SAVED_SECONDS * self._income
        self._latest: list[TextLine] = []
        self._vain: list[tuple[float, Box]] = []

    def lines(self, searched: Searched) -> list[TextLine]:
        frame = searched.frame
        earned = frame.duration * self._income * (0.25 if self._is_behind() else 1)
        self._allowance = min(self._allowance + earned, self._most)
        self._vain = [(time, box) for time, box in self._vain if frame.time - time < _VAIN_SECONDS]
        long_lines = (line.box for line in self._latest if line.length > 3 * line.thickness)
        self._vain += [(frame.time, box) for box in long_lines if not self._is_tracked(box)]
        found: list[TextLine] = []
        for region in searched.regions:
            if self._is_worth_it(region, found):
                self._allowance -= region.look.cost
                found += self._finder.whole_lines(frame, region.look)
        close = self._latest = fuse(found)
        swept = searched.sweep() if searched.sweep else []
        # Seen from afar, neighbouring lines run together: the closer look has the last word.
        return close + [line for line in swept if sum(share_covered(line, other) for other in close) <= 0.5]

    def _is_worth_it(self, region: NewRegion, found: list[TextLine]) -> bool:
        # Clutter must not use up what a caption needs, so only sure regions may overdraw.
        credit = self._most if region.promise >= _SURE_PROMISE else 0
        return (
            region.look.cost <= self._allowance + credit
            and not any(region.core.share_inside(line.box) > 0.7 for line in found)
            and sum(region.core.share_inside(box) > 0.6 for _, box in self._vain) < _MOST_VAIN_LOOKS
            and not self._is_tracked(region.core)
        )

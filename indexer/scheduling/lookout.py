"""Looking at the regions that the scheduler picked, as far as they are news and can be afforded."""

from collections.abc import Callable

from detection.geometry import Box, TextLine
from detection.scales import fuse, share_covered
from indexer.finding import Finder
from indexer.moments import Searched
from indexer.profiles import Profile

# A slide or a title card needs several seconds' allowance at once.
_SAVED_SECONDS = 6
_SURE_PROMISE = 0.85


class Lookout:
    def __init__(self, finder: Finder, profile: Profile, is_behind: Callable[[], bool]) -> None:
        self._finder, self._income, self._is_behind = finder, profile.region_allowance, is_behind
        self._allowance = self._most = _SAVED_SECONDS * self._income

    def lines(self, searched: Searched, is_tracked: Callable[[Box], bool]) -> list[TextLine]:
        earned = searched.frame.duration * self._income * (0.25 if self._is_behind() else 1)
        self._allowance = min(self._allowance + earned, self._most)
        close: list[TextLine] = []
        for region in searched.regions:
            # Clutter must not use up what a caption needs, so only sure regions may overdraw.
            credit = self._most if region.promise >= _SURE_PROMISE else 0
            is_found = any(region.core.share_inside(line.box) > 0.7 for line in close)
            if region.look.cost <= self._allowance + credit and not is_found and not is_tracked(region.core):
                self._allowance -= region.look.cost
                close += self._finder.whole_lines(searched.frame, region.look)
        close = fuse(close)
        swept = searched.sweep() if searched.sweep else []
        # Seen from afar, neighbouring lines run together: the closer look has the last word.
        return close + [line for line in swept if sum(share_covered(line, other) for other in close) <= 0.5]

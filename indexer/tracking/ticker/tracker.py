"""The tracker that takes tickers and credits out of the stream of candidates."""

from detection.geometry import Box
from detection.recognizers import Recognizer
from indexer.decoding.frame import Frame
from indexer.tracking.appearance import Appearance
from indexer.tracking.ticker.crawl import Crawl
from indexer.tracking.ticker.follower import Follower
from indexer.tracking.ticker.motion import Motion, carries_surroundings, find_motion, stands_still
from indexer.tracking.ticker.roll import Roll
from indexer.tracking.window import Detection, FrameWindow

_LEAST_HEIGHT = 8
# In line heights. Shorter lines are as often numbers on shirts.
_LEAST_LENGTH = 2.2


class TickerTracker:
    def __init__(self, recognizer: Recognizer, is_live: bool = False) -> None:
        """In a live stream the newest words cannot wait to settle, and get a provisional reading."""
        self._recognizer, self._is_live = recognizer, is_live
        self._followers: list[Follower] = []
        self._finished: list[Appearance] = []
        self._frame: Frame | None = None
        self._previous_sweep: float | None = None

    def step(self, moment: FrameWindow, candidates: list[Detection]) -> list[Detection]:
        self._frame = moment.frame
        for follower in self._followers:
            # What it claims depends on where it is now, and on whether it is still there.
            follower.step(moment, is_urgent=any(_is_near(follower, each.box) for each in candidates))
        self._collect()
        lines = [candidate.box for candidate in candidates]
        # The longest line is the best measure of a band, and the surest sign of credits.
        parts = {
            candidate: self._offer(moment, candidate, lines)
            for candidate in sorted(candidates, key=lambda candidate: -candidate.box.width)
        }
        if moment.is_sweep:
            self._previous_sweep = moment.frame.time
            self._drop_doubles()
        return [part for candidate in candidates for part in parts[candidate]]

    def bands(self) -> list[Box]:
        """Where tickers run and lines of credits are at this moment."""
        return [each.box for each in self._followers if each.is_confirmed and not each.is_lost]

    def take_finished(self) -> list[Appearance]:
        finished, self._finished = self._finished, []
        return finished

    def in_progress(self) -> list[Appearance]:
        return [
            found
            for each in self._followers
            if each.is_confirmed
            for found in each.in_progress(self._is_live)
        ]

    def finish(self) -> None:
        if self._frame:
            for follower in self._followers:
                follower.end(self._frame)
        self._collect()

    def _collect(self) -> None:
        for follower in self._followers:
            if follower.is_confirmed:
                self._finished += follower.take_finished()
        self._followers = [follower for follower in self._followers if not follower.is_over]

    def _offer(self, moment: FrameWindow, candidate: Detection, lines: list[Box]) -> list[Detection]:
        """What is left of the candidate for other trackers."""
        covering = [each for each in self._followers if not each.is_over and each.covers(candidate.box)]
        follower = next((each for each in covering if not each.is_lost), None)
        if follower is None:
            follower = self._start(moment, candidate, lines)
            if follower is None:
                return [candidate]
            for replaced in covering:
                replaced.is_over = True
            self._followers.append(follower)
        elif not follower.course.is_paused and stands_still(moment, candidate.box.intersection(follower.box)):
            return [candidate]  # A label or a logo in front of the moving text.
        return [part for part in follower.take(candidate) if stands_still(moment, part.box)]

    def _drop_doubles(self) -> None:
        """Two pieces of one line may each have got a follower, and then have grown into each other."""
        kept: list[Follower] = []
        for follower in self._followers:
            box = follower.box
            is_double = any(_is_present(older) and older.box.iou(box) > 0.5 for older in kept)
            if not (is_double and _is_present(follower)):
                kept.append(follower)
        self._followers = kept

    def _start(self, moment: FrameWindow, candidate: Detection, lines: list[Box]) -> Follower | None:
        box, rolls = candidate.box, self._rolls()
        is_long = box.width >= _LEAST_LENGTH * box.height
        if box.height < _LEAST_HEIGHT or box.width < box.height or not (is_long or rolls):
            return None
        motion = find_motion(moment, box)
        if motion is None:
            return None
        joins_credits = any(_keeps_pace(roll, motion) for roll in rolls)
        others = [*lines, *(follower.box for follower in self._followers)]
        if not joins_credits and (not is_long or carries_surroundings(moment.frame, box, motion, others)):
            return None
        follower = (Crawl if motion.across else Roll)(candidate, motion, self._recognizer)
        follower.look_back(moment, self._previous_sweep)
        follower.is_confirmed |= joins_credits
        return None if follower.is_over else follower

    def _rolls(self) -> list[Roll]:
        return [each for each in self._followers if isinstance(each, Roll) and each.is_confirmed]


def _is_near(follower: Follower, box: Box) -> bool:
    own = follower.box
    return own.grown(0, 3 * own.height).intersection(box).area > 0


def _keeps_pace(roll: Roll, motion: Motion) -> bool:
    return abs(motion.down - roll.velocity) < 0.3 * abs(roll.velocity)


def _is_present(follower: Follower) -> bool:
    return not (follower.is_lost or follower.is_over)

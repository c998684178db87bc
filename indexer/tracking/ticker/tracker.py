"""The tracker that takes tickers and credits out of the stream of detections."""

from collections.abc import Callable

from detection.geometry import Box
from detection.recognizers import Recognizer
from indexer.scan.trace import NO_TRACE, Reason, Trace, above, below
from indexer.tracking.loop import Tracker
from indexer.tracking.motion import carried_share
from indexer.tracking.thresholds import MOTION
from indexer.tracking.ticker.crawl import Crawl
from indexer.tracking.ticker.roll import Roll
from indexer.tracking.ticker.scrolling import Scroll, find_scroll, stands_still
from indexer.tracking.ticker.thresholds import SCROLLING
from indexer.tracking.ticker.track import ScrollTrack
from indexer.tracking.window import Detection, FrameWindow


class TickerTracker(Tracker[ScrollTrack, Detection]):
    stage = "ticker"

    def __init__(
        self,
        recognizer: Recognizer | Callable[[], Recognizer],
        is_live: bool = False,
        trace: Trace = NO_TRACE,
    ) -> None:
        """A function gives each track its own recognizer. A live stream's newest words are read at once."""
        super().__init__(trace)
        self._new_recognizer = recognizer if callable(recognizer) else lambda: recognizer
        self._is_live = is_live
        self._previous_sweep: float | None = None
        self._lines: list[Box] = []
        self._left: dict[Detection, list[Detection]] = {}

    def boxes(self) -> list[Box]:
        """Where tickers run and lines of credits are at this moment."""
        return [track.box for track in self.tracks if track.is_confirmed and not track.is_lost]

    bands = boxes

    def observe(self, window: FrameWindow, detections: list[Detection]) -> list[Detection]:
        self._lines = [each.box for each in detections]
        for track in tuple(self.tracks):
            # What it claims depends on where it is now, and on whether it is still there.
            near = track.box.grown(0, SCROLLING.unnoticed_length * track.box.height) if detections else None
            if near and any(map(near.share_inside, self._lines)) and (reason := track.look(window)):
                self.end(track, reason)
        # The longest line is the best measure of a band, and the surest sign of credits.
        return sorted(detections, key=lambda each: -each.box.width)

    def match(self, window: FrameWindow, observation: Detection) -> ScrollTrack | None:
        return next((each for each in self.tracks if not each.is_lost and each.covers(observation.box)), None)

    def update(self, track: ScrollTrack, window: FrameWindow, observation: Detection) -> None:
        # A label or a logo may stand in front of the moving text.
        if track.offsets.is_paused or not stands_still(window, observation.box.intersection(track.box)):
            self._claim(track, window, observation)

    def start(self, window: FrameWindow, observation: Detection) -> None:
        box, rolls = (
            observation.box,
            [each for each in self.tracks if isinstance(each, Roll) and each.is_confirmed],
        )
        is_short = below("length of a scrolling line", box.width / box.height, SCROLLING.least_length)
        scroll = None if box.width < box.height or (is_short and not rolls) else find_scroll(window, box)
        if not isinstance(scroll, Scroll):
            if scroll:
                self._pass_on(box, scroll)
            return
        joins_credits = any(
            abs(scroll.velocity.imag / roll.velocity - 1) < SCROLLING.paused for roll in rolls
        )
        if not joins_credits and (reason := is_short or self._as_scenery(window, box, scroll)):
            self._pass_on(box, reason)
            return
        track = (Crawl if scroll.velocity.real else Roll)(
            observation, scroll, self._new_recognizer(), self.trace
        )
        if reason := track.backdate(window, self._previous_sweep):
            self._pass_on(box, reason)
            return
        track.is_confirmed |= joins_credits
        track.is_live = self._is_live
        for lost in [each for each in self.tracks if each.covers(box)]:
            self.end(lost, Reason("replaced by a new ticker", 0, 0))
        self.add(track, speed=abs(scroll.velocity))
        self._claim(track, window, observation)

    def unclaimed(self, window: FrameWindow, detections: list[Detection]) -> list[Detection]:
        for track in self.tracks:
            self.finished += track.take_departed()
        if window.is_sweep:
            self._previous_sweep = self.now
        left, self._left = self._left, {}
        return [part for detection in detections for part in left.get(detection, [detection])]

    def end(self, track: ScrollTrack, reason: Reason) -> None:
        track.conclude()
        super().end(track, reason)

    def _claim(self, track: ScrollTrack, window: FrameWindow, detection: Detection) -> None:
        self._left[detection] = [part for part in track.take(detection) if stands_still(window, part.box)]
        self.trace.record(self.stage, "claim", self.now, detection.box, track=track.id)

    def _pass_on(self, box: Box, reason: Reason) -> None:
        self.trace.record(self.stage, "pass on", self.now, box, reason)

    def _as_scenery(self, window: FrameWindow, box: Box, scroll: Scroll) -> Reason | None:
        """A sign in a pan or on a lorry. Other lines of text do not count, since credits move as one."""
        frame, others = window.frame, [*self._lines, *(track.box for track in self.tracks)]
        if scroll.velocity.real:
            # A ticker's row is full of text, whether or not all of it was detected.
            others = [each._replace(x=0, width=frame.bounds.width) for each in (box, *others)]
        shift = scroll.velocity * (scroll.witness.time - frame.time)
        share = carried_share(frame, scroll.witness, box, shift, box.height, others)
        return above("surroundings that move with it", share or 0, MOTION.least_carried)

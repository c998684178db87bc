"""The tracker that claims numbers on shirts."""

import math
from collections.abc import Callable

from detection.digits.reader import NumberReading
from detection.geometry import Box
from indexer.scan.trace import NO_TRACE, Reason, Trace, above, below
from indexer.settings import Settings
from indexer.tracking.jersey.cloth import Shape, shape_around
from indexer.tracking.jersey.readers import NumberReaders
from indexer.tracking.jersey.search import NumberSearch
from indexer.tracking.jersey.thresholds import JERSEYS
from indexer.tracking.jersey.track import JerseyTrack
from indexer.tracking.loop import Tracker
from indexer.tracking.motion import pinned_share
from indexer.tracking.window import Detection, FrameWindow, frame_away


class JerseyTracker(Tracker[JerseyTrack, NumberReading]):
    """It makes its own search for numbers, and claims the detections that lie on a confirmed one."""

    stage = "jersey"

    def __init__(
        self,
        settings: Settings,
        captions: Callable[[], list[Box]] = list,
        threads: int = 1,
        is_behind: Callable[[], bool] = lambda: False,
        trace: Trace = NO_TRACE,
    ) -> None:
        """`captions` gives the places of text that is known to be overlaid, which need no searching."""
        super().__init__(trace)
        self._captions, self._readers = captions, NumberReaders(settings.device)
        self._search = NumberSearch(self._readers, settings, threads, is_behind, trace)
        self._last_news = 0.0

    def observe(self, window: FrameWindow, detections: list[Detection]) -> list[NumberReading]:
        self._end_duplicates()
        if self.tracks or window.is_cut or not window.past:
            self._last_news = self.now
        is_idle = self.now - self._last_news > JERSEYS.longest_gap
        return self._search.numbers_in(window, self._taken_at, is_idle)

    def match(self, window: FrameWindow, observation: NumberReading) -> JerseyTrack | None:
        for track in self.tracks:
            place, pose = track.expected(self.now), observation.pose
            # A track on a whole player, who may pass for a number, does not explain the one on the shirt.
            is_here = place.distance(pose) < JERSEYS.same_place and place.height < 2 * pose.height
            if is_here and track.is_in_sight() and _explains(track, observation.number):
                return track
        hidden = (track for track in self.tracks if not track.is_in_sight())
        return next((track for track in hidden if track.could_be(observation, window.frame)), None)

    def update(self, track: JerseyTrack, window: FrameWindow, observation: NumberReading) -> None:
        if not track.is_in_sight():
            track.resume(window, observation)
            self.trace.record(
                self.stage, "resume", self.now, track.box, track=track.id, text=observation.number
            )

    def start(self, window: FrameWindow, observation: NumberReading) -> None:
        details = {"text": observation.number, "confidence": observation.certainty}
        if reason := above("tracks", len(self.tracks) + 1, JERSEYS.most_tracks) or _graphic(
            window, observation
        ):
            self.drop(observation.pose.box, reason, **details)
        else:
            self.add(JerseyTrack(self._readers, window, observation, self.trace), **details)

    def end(self, track: JerseyTrack, reason: Reason) -> None:
        super().end(track, reason)
        if not track.is_jersey and self.trace is not NO_TRACE:
            self.drop(track.box, track.score, track=track.id, text=track.number)

    def unclaimed(self, window: FrameWindow, detections: list[Detection]) -> list[Detection]:
        worn = self.boxes() if detections else []
        return [each for each in detections if not any(_is_on(each.box, box) for box in worn)]

    def boxes(self) -> list[Box]:
        return _boxes([track for track in self.tracks if track.is_jersey], self.now)

    def close(self) -> None:
        self._search.close()

    def _end_duplicates(self) -> None:
        """Tracks that began on a misreading, or on one digit, come to follow what another does."""
        kept: list[JerseyTrack] = []
        seen = [track for track in self.tracks if track.is_in_sight()]
        for track in sorted(seen, key=lambda each: (not each.is_jersey, -each.votes)):
            twins = (each.expected(self.now) for each in kept if each.number == track.number)
            distance = min((track.expected(self.now).distance(pose) for pose in twins), default=math.inf)
            if reason := below("heights from a track of the same number", distance, JERSEYS.same_place / 2):
                self.end(track, reason)
            else:
                kept.append(track)

    def _taken_at(self, time: float) -> list[Box]:
        lines = [box for box in self._captions() if box.width > 2.5 * box.height]
        # A track that has one digit, or is unsettled, may be wrong about what is there.
        return lines + _boxes(
            [each for each in self.tracks if each.is_settled and len(each.number) == 2], time
        )


def _boxes(tracks: list[JerseyTrack], time: float) -> list[Box]:
    return [track.expected(time).padded(0.15, 0.15).box for track in tracks if track.is_in_sight()]


def _explains(track: JerseyTrack, number: str) -> bool:
    """A track that began on a misreading must not keep the right one from starting; their rows are joined."""
    return number in track.number or (track.is_settled and len(track.number) >= len(number))


def _graphic(window: FrameWindow, reading: NumberReading) -> Reason | None:
    """Most digits in video are overlays; this spares them a track. One that starts to move is found again."""
    frame = window.frame
    others = (frame_away(frame, side, JERSEYS.baseline / 2) for side in (window.future, window.past) if side)
    share = max((pinned_share(frame, other, reading.pose.box) for other in others), default=0.0)
    reason = above("edges pinned to the screen", share, JERSEYS.pinned)
    return reason if reason and shape_around(frame, reading.pose) is not Shape.FIGURE else None


def _is_on(line: Box, number: Box) -> bool:
    """The name above a number, or an advert behind the player, is not the number's line."""
    return line.iou(number) > 0.3 or line.share_inside(number) > 0.8

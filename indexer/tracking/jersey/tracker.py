"""The tracker that claims numbers on shirts."""

from collections.abc import Callable

from detection.digits.reader import Glimpse
from detection.geometry import Box
from indexer.settings import Settings
from indexer.tracking.appearance import Appearance
from indexer.tracking.jersey.cloth import Shape, cloth_around
from indexer.tracking.jersey.joining import LONGEST_GAP, belong_together, joined
from indexer.tracking.jersey.motion import is_pinned
from indexer.tracking.jersey.readers import Readers
from indexer.tracking.jersey.search import Search
from indexer.tracking.jersey.track import JerseyTrack
from indexer.tracking.window import Detection, FrameWindow

# Bounds the work on a page full of figures; two teams and their officials fit.
_MOST_TRACKS = 32
_LONGER_THAN_A_NUMBER = 2.5
# A later piece of a sighting may be proven this many seconds after it began.
_HOLD = LONGEST_GAP + 2.5


class JerseyTracker:
    """It makes its own search for numbers, and claims the detector's candidates that lie on a proven one."""

    def __init__(
        self,
        settings: Settings,
        captions: Callable[[], list[Box]] = list,
        threads: int = 1,
        is_behind: Callable[[], bool] = lambda: False,
    ) -> None:
        """`captions` gives the places of text that is known to be overlaid, which need no searching."""
        self._captions = captions
        self._readers = Readers.on(settings.device)
        self._search = Search(self._readers, settings, threads, is_behind)
        self._tracks: list[JerseyTrack] = []
        self._held: list[Appearance] = []
        self._finished: list[Appearance] = []
        self._now = self._shot_start = 0.0

    def step(self, moment: FrameWindow, candidates: list[Detection]) -> list[Detection]:
        self._now = moment.frame.time
        if moment.is_cut:
            self._shot_start = self._now
            self._end(self._tracks)
        for track in self._tracks:
            track.follow(moment)
        self._end([track for track in self._tracks if track.is_lost(self._now)])
        for glimpse in self._search.numbers_in(moment, self._taken_at):
            self._take_up(moment, glimpse)
        worn = self.boxes() if candidates else []
        return [each for each in candidates if not any(_is_on(each.box, box) for box in worn)]

    def boxes(self) -> list[Box]:
        """Where the proven numbers are now."""
        return self._boxes([track for track in self._tracks if track.is_jersey], self._now)

    def take_finished(self) -> list[Appearance]:
        if self._held:
            following = self._following()
            ripe = [
                piece
                for piece in self._held
                if piece.end < self._now - _HOLD
                and not any(belong_together(piece, other) for other in following)
            ]
            self._held = [piece for piece in self._held if piece not in ripe]
            self._finished += ripe
        finished, self._finished = self._finished, []
        return finished

    def in_progress(self) -> list[Appearance]:
        return joined(self._held + self._following())

    def finish(self) -> None:
        self._end(self._tracks)
        self._finished, self._held = self._finished + self._held, []
        self._search.restart()

    def _following(self) -> list[Appearance]:
        return [track.appearance() for track in self._tracks if track.is_jersey]

    def _taken_at(self, time: float) -> list[Box]:
        lines = [box for box in self._captions() if box.width > _LONGER_THAN_A_NUMBER * box.height]
        # A track that has one digit, or is unproven, may be wrong about what is there.
        return lines + self._boxes(
            [track for track in self._tracks if track.is_jersey and len(track.number) == 2], time
        )

    def _boxes(self, tracks: list[JerseyTrack], time: float) -> list[Box]:
        return [
            track.expected(time).padded(0.15, 0.15).box for track in tracks if track.is_in_sight(self._now)
        ]

    def _end(self, tracks: list[JerseyTrack]) -> None:
        if tracks:
            self._held = joined(self._held + [track.appearance() for track in tracks if track.is_jersey])
            self._tracks = [track for track in self._tracks if track not in tracks]

    def _take_up(self, moment: FrameWindow, glimpse: Glimpse) -> None:
        now = self._now
        here = [
            track
            for track in self._tracks
            if track.is_in_sight(now) and track.expected(now).distance(glimpse.pose) < 0.6
        ]
        if any(_explains(track, glimpse.number) for track in here):
            return
        hidden = (track for track in self._tracks if not track.is_in_sight(now))
        if track := next((each for each in hidden if each.could_be(glimpse, now)), None):
            track.resume(moment, glimpse)
        elif len(self._tracks) < _MOST_TRACKS and not _is_graphic(moment, glimpse):
            self._tracks.append(JerseyTrack(self._readers, moment, glimpse, self._shot_start))


def _explains(track: JerseyTrack, number: str) -> bool:
    """A track that began on a misreading must not keep the right one from starting; their rows are joined."""
    return number in track.number or (track.is_jersey and len(track.number) >= len(number))


def _is_graphic(moment: FrameWindow, glimpse: Glimpse) -> bool:
    """Most digits in video are overlays; this spares them a track. One that starts to move is found again."""
    others = [*moment.future[-1:], *moment.past[:5][-1:]]
    is_still = any(is_pinned(moment.frame, other, glimpse.pose) for other in others)
    return is_still and cloth_around(moment.frame, glimpse.pose).shape is not Shape.FIGURE


def _is_on(line: Box, number: Box) -> bool:
    """The name above a number, or an advert behind the player, is not the number's line."""
    return line.iou(number) > 0.3 or line.share_inside(number) > 0.8

"""Tracking overlays: captions, subtitles, scores and logos."""

from dataclasses import replace

import cv2

from detection.geometry import Box, TextLine
from indexer.scan.engines import Engines
from indexer.scan.finding import Finder
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.glimpse import glimpse, is_worth_a_closer_look
from indexer.tracking.ink import Ink
from indexer.tracking.refusals import Refusals
from indexer.tracking.scene import SceneTracker
from indexer.tracking.spot import Spot
from indexer.tracking.still_track import Fate, StillTrack
from indexer.tracking.window import Detection, FrameWindow

# By then the scheduler has had its chance to find what replaced a line, and a short caption is still up.
_SECOND_LOOK_DELAY = 0.22
# In thicknesses of the line: boxes of one line vary less than this, and one more character adds more.
_OVERHANG = 0.4
_YOUNG_SECONDS = 0.5
_BLANK_DEVIATION = 5
_FIRST_GLIMPSE_LENIENCY = 0.12


class StillTracker:
    def __init__(self, engines: Engines, finder: Finder, scene: SceneTracker) -> None:
        """Lines pass to `scene` when they begin to move, and back when they come to rest."""
        self._engines, self._finder, self._scene = engines, finder, scene
        self._tracks: list[StillTrack] = []
        self._finished: list[Appearance] = []
        self._vacated: list[tuple[float, Spot]] = []
        self._refusals = Refusals()

    def step(self, moment: FrameWindow, candidates: list[Detection]) -> list[Detection]:
        for track in tuple(self._tracks):
            if (fate := track.follow(moment)) is not Fate.STAYS:
                self._leave(track, fate, moment)
        left = [candidate for candidate in candidates if not self._claims(candidate, moment)]
        while self._vacated and self._vacated[0][0] <= moment.frame.time:
            self._look_again(self._vacated.pop(0)[1], moment)
        return left

    def boxes(self) -> list[Box]:
        return [track.spot.box for track in self._tracks]

    def take_finished(self) -> list[Appearance]:
        finished, self._finished = self._finished, []
        return finished

    def in_progress(self) -> list[Appearance]:
        return [track.appearance() for track in self._tracks]

    def finish(self) -> None:
        for track in tuple(self._tracks):
            self._end(track)

    def _holds(self, box: Box) -> bool:
        """Whether the box adds nothing to the lines that are being tracked."""
        edge, slack = box.x, _OVERHANG * box.height
        for other in sorted(track.spot.box for track in self._rivals(box)):
            if other.x - edge > (slack if edge == box.x else box.height):
                return False
            edge = max(edge, other.right)
        return edge > box.x and box.right - edge <= slack

    def _leave(self, track: StillTrack, fate: Fate, moment: FrameWindow) -> None:
        if fate is Fate.DRIFTS:
            self._tracks.remove(track)
            line = track.spot.line.transformed(1, *track.shift)
            self._scene.adopt(track.appearance(), self._candidate(line, moment), moment)
            return
        self._end(track)
        self._vacated.append((moment.frame.time + _SECOND_LOOK_DELAY, track.spot))
        # A score or a clock keeps its box, which spares the detector and keeps it apart from its neighbours.
        if fate is Fate.CHANGES and len(track.replacement.text) == len(track.reading.text):
            successor = self._candidate(track.spot.line, moment)
            ink = track.spot.ink(moment, self._engines.binarizer)
            if track.spot.is_still(ink, moment):
                self._tracks.append(
                    StillTrack(
                        track.spot, ink, moment.frame, track.replacement, successor.chip, self._engines
                    )
                )

    def _look_again(self, spot: Spot, moment: FrameWindow) -> None:
        is_blank = cv2.meanStdDev(spot.pixels(moment.frame))[1][0, 0] < _BLANK_DEVIATION
        is_taken = any(track.spot.box.share_inside(spot.box) > 0.5 for track in self._tracks)
        if not (is_blank or is_taken or self._holds(spot.box)):
            for line in self._finder.around(moment.frame, spot.line):
                self._claims(self._candidate(line, moment), moment)

    def _claims(self, candidate: Detection, moment: FrameWindow, may_look_closer: bool = True) -> bool:
        if self._holds(candidate.box) or self._refusals.include(candidate):
            return True
        if self._scene.is_moving(candidate.box, moment.frame.time):
            return False
        spot = Spot.of(candidate)
        ink = spot.ink(moment, self._engines.binarizer)
        if not spot.is_still(ink, moment):
            return bool(self._rivals(candidate.box))
        if may_look_closer and candidate.line.is_upright and any(ink.cut_ends):
            candidate = self._candidate(_lengthened(candidate.box, *ink.cut_ends), moment)
            spot = Spot.of(candidate)
            ink = spot.ink(moment, self._engines.binarizer)
        if not (may_look_closer and self._claims_parts(candidate, moment)):
            if self._starts_track(candidate, spot, ink, moment):
                return True
            if may_look_closer and (rest := self._beside_rivals(candidate.box)):
                self._claims(self._candidate(TextLine.upright(rest), moment), moment, may_look_closer=False)
        self._refusals.add(spot, ink)
        return True

    def _starts_track(self, candidate: Detection, spot: Spot, ink: Ink, moment: FrameWindow) -> bool:
        reading, chip = glimpse(candidate, self._engines.recognizer)
        if not (ink.is_usable and texts.is_plausible(reading, _FIRST_GLIMPSE_LENIENCY)):
            return False
        track = StillTrack(spot, ink, moment.frame, reading, chip, self._engines)
        if not self._displaces_rivals(track, track.backdate(moment.past), moment):
            return False
        self._tracks.append(track)
        self._scene.give_up(candidate.box, moment.frame.time)
        return True

    def _beside_rivals(self, box: Box) -> Box | None:
        """The longest stretch of the box that no tracked line takes up, if some do and a word fits."""
        taken = sorted(track.spot.box for track in self._rivals(box))
        lefts, rights = [box.x, *(each.right for each in taken)], [*(each.x for each in taken), box.right]
        left, right = max(zip(lefts, rights, strict=True), key=lambda ends: ends[1] - ends[0])
        return Box.between(left, box.y, right, box.bottom) if taken and right - left > box.height else None

    def _claims_parts(self, candidate: Detection, moment: FrameWindow) -> bool:
        """A clear line that reads badly is often the fields of a score bug, or two rows, run together."""
        if not is_worth_a_closer_look(candidate):
            return False
        parts = [self._candidate(line, moment) for line in self._finder.closer(moment.frame, candidate.line)]
        letters = sum(
            len(texts.key(part.reading.text)) for part in parts[:12] if texts.is_plausible(part.reading)
        )
        is_no_better = len(parts) == 1 and parts[0].reading.weakest < candidate.reading.weakest + 0.2
        if not letters or is_no_better or letters < 0.6 * len(texts.key(candidate.reading.text)):
            return False
        for part in parts:
            self._claims(part, moment, may_look_closer=False)
        return True

    def _displaces_rivals(self, track: StillTrack, saw_start: bool, moment: FrameWindow) -> bool:
        """A longer line takes over from the tracks that it holds: it grew, or they were only parts of it."""
        rivals = self._rivals(track.spot.box)
        if not rivals:
            return True
        spelt = texts.key(track.reading.text)
        settled = [rival for rival in rivals if moment.frame.time - rival.start > _YOUNG_SECONDS]
        if len(spelt) <= sum(len(texts.key(rival.reading.text)) for rival in rivals):
            return False
        is_worse = track.reading.weakest < min(0.5, *(rival.reading.weakest for rival in rivals))
        if is_worse or not all(texts.is_alike(rival.reading.text, spelt) for rival in settled):
            return False
        if not saw_start:
            latest = max(rivals, key=lambda rival: rival.start)
            track.start, track.first_frame = min(
                (track.start, track.first_frame), (latest.start, latest.first_frame)
            )
        for rival in rivals:
            self._tracks.remove(rival)
            if rival.start < track.start:
                rival.conclude()
                self._finished.append(
                    replace(rival.appearance(), end=track.start, last_frame=track.first_frame - 1)
                )
        return True

    def _rivals(self, box: Box) -> list[StillTrack]:
        return [track for track in self._tracks if _share_a_line(track.spot.box, box)]

    def _candidate(self, line: TextLine, moment: FrameWindow) -> Detection:
        return Detection(moment.frame, line, self._engines.quick_recognizer)

    def _end(self, track: StillTrack) -> None:
        self._tracks.remove(track)
        track.conclude()
        self._finished.append(track.appearance())


def _lengthened(box: Box, left: bool, right: bool) -> TextLine:
    """The detector sometimes ends a line a letter early."""
    letter = 0.6 * box.height
    return TextLine.upright(Box.between(box.x - letter * left, box.y, box.right + letter * right, box.bottom))


def _share_a_line(first: Box, second: Box) -> bool:
    shared, height = first.intersection(second), min(first.height, second.height)
    return shared.height > 0.6 * height and shared.width > 0.6 * min(height, first.width, second.width)

"""One line of text that moves with the camera or with whoever carries it."""

import math
from collections.abc import Sequence
from dataclasses import replace

from detection.chips import cut_chip
from detection.geometry import Box
from detection.recognizers import NOTHING, Recognizer
from indexer.decoding.frame import Frame
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.ballot import Ballot, Vote
from indexer.tracking.motion import PatchFollower
from indexer.tracking.paths import thinned
from indexer.tracking.window import Detection, FrameWindow
from storage.records import Kind, Waypoint

_STRIDE_SECONDS = 0.11
_MOST_WAYPOINTS = 512
_MOST_VIEWS, _SAFE_LEAD = 9, 2
_RECHECK_LENIENCY = 0.2
# In thicknesses of the line.
_PATH_TOLERANCE = 0.1
_LEAST_TRAVEL = 0.25
_MOST_UPRIGHT_HEIGHT = 1.35
# A caption may slide away for this long and still be an overlay.
_EXIT_SECONDS = 0.8


class SceneTrack:
    def __init__(self, candidate: Detection, vote: Vote, earlier: Appearance | None = None) -> None:
        """`earlier` is the same line from before it began to move."""
        frame = candidate.frame
        self.ballot = Ballot(vote)
        self.start, self.first_frame = (
            (earlier.start, earlier.first_frame) if earlier else (frame.time, frame.number)
        )
        self._rested = earlier.end - earlier.start if earlier else 0.0
        self._path = list(earlier.waypoints) if earlier else []
        self._tried_at = self.moved_at = self.found_at = frame.time
        self._resting_place = candidate.box
        self.has_rested, self.is_lost = earlier is not None, False
        self.follower = PatchFollower(frame, candidate.box, 1)
        self._views: list[Vote] = []
        self._next_view, self._view_spacing = frame.time + _STRIDE_SECONDS, _STRIDE_SECONDS
        self.confirm(candidate)

    def confirm(self, candidate: Detection) -> None:
        """The detector found the line here: match against this view of it from now on."""
        self._line, self._is_cropped = candidate.line, is_cropped(candidate)
        self.thickness = min(candidate.line.thickness, candidate.line.length)
        self.follower = PatchFollower(candidate.frame, candidate.box, self.thickness, self.follower.velocity)
        self.confirmed_at, self._resting_place = candidate.frame.time, candidate.box
        self._arrive(candidate.frame)

    def backdate(self, box: Box, frames: Sequence[Frame]) -> None:
        """`frames` run back in time from the track's first, in which the line is in `box`."""
        if not frames or frames[0].number != self.first_frame:
            return
        follower = PatchFollower(frames[0], box, self.thickness)
        reached, stride = 0, 1
        while reached < len(frames) - 1:
            frame = frames[index := min(reached + stride, len(frames) - 1)]
            if follower.follow(frame):
                self._path.insert(0, _waypoint(follower, frame))
                self.start, self.first_frame = frame.time, frame.number
                if not reached:
                    self.follower.velocity = follower.velocity
                    stride = max(round(_STRIDE_SECONDS / frame.duration), 1)
                reached = index
            elif stride > 1:
                stride = 1
            else:
                break

    def follow(self, moment: FrameWindow) -> None:
        frame = moment.frame
        is_due = frame.time - self._tried_at >= _STRIDE_SECONDS * (2 if self.is_lost else 1)
        if not (is_due or moment.is_sweep or moment.is_cut or not moment.future):
            return
        self._tried_at = frame.time
        if self.follower.follow(frame, is_wary=self.is_lost or moment.is_cut):
            self._arrive(frame)
            self._keep_view(frame)
        elif not self.is_lost:
            # Go through the skipped frames, for the exact last one or for a move too fast for the stride.
            for skipped in [
                *(each for each in reversed(moment.past) if each.number > self.last_frame),
                frame,
            ]:
                if not self.follower.follow(skipped, is_wary=moment.is_cut and skipped is frame):
                    self.is_lost = True
                    break
                self._arrive(skipped)

    def recheck(self, careful: Recognizer) -> None:
        """At the end, the careful recognizer votes on more views, until the text is clear or hopeless."""
        best = self.ballot.winner
        if not texts.is_plausible(best.reading, _RECHECK_LENIENCY):
            return
        for view in [best, *self._views[::2], *self._views[1::2]]:
            if self.ballot.is_decided or self.ballot.lead >= _SAFE_LEAD:
                break
            self.ballot.add(replace(view, reading=careful.read(view.chip)))
            leader = self.ballot.winner.reading
            if not texts.is_plausible(leader) or len(texts.key(leader.text)) < 4:
                break

    def _keep_view(self, frame: Frame) -> None:
        """A few chips spread over the track's life, unread unless the vote stays open."""
        box = self.follower.box_at(frame.time)
        if frame.time < self._next_view or self.ballot.is_decided or box.share_inside(frame.bounds) < 1:
            return
        chip, origin = frame.colour(box), self._line.box
        # A slight tilt changes as the line moves, and an upright cut clips no letter.
        if origin.height > _MOST_UPRIGHT_HEIGHT * self._line.thickness:
            line = self._line.transformed(1, -origin.x, -origin.y)
            chip = cut_chip(chip, line.transformed(box.width / origin.width))
        self._views.append(Vote(NOTHING, chip, frame.time, box, self._is_cropped))
        if len(self._views) > _MOST_VIEWS:
            self._views, self._view_spacing = self._views[::2], self._view_spacing * 2
        self._next_view = frame.time + self._view_spacing

    def appearance(self) -> Appearance:
        best = self.ballot.winner
        span = Box.around(
            Box(point.x + point.width // 2, point.y + point.height // 2, 0, 0) for point in self._path
        )
        is_leaving = self.end - self.start - self._rested < min(_EXIT_SECONDS, self._rested / 2)
        is_fixed = (
            max(span.width, span.height) < _LEAST_TRAVEL * self.thickness
            and self.end - self.start > 2 * _EXIT_SECONDS
        )
        kind = Kind.OVERLAY if is_fixed or is_leaving else Kind.SCENE
        path = () if kind is Kind.OVERLAY else tuple(thinned(self._path, _PATH_TOLERANCE * self.thickness))
        times = self.start, self.end, self.first_frame, self.last_frame
        return Appearance(
            best.reading, kind, *times, best.box, best.time, best.chip, path, is_interrupted=True
        )

    def _arrive(self, frame: Frame) -> None:
        self.end, self.last_frame, self.is_lost = frame.end, frame.number, False
        if self._path and self._path[-1].time == frame.time:
            self._path.pop()
        self._path.append(_waypoint(self.follower, frame))
        tolerance = _PATH_TOLERANCE * self.thickness
        if (
            math.dist((box := self.follower.box_at(frame.time)).centre, self._resting_place.centre)
            > tolerance / 2
        ):
            self.moved_at, self._resting_place = frame.time, box
        if len(self._path) > _MOST_WAYPOINTS:
            while len(self._path) > _MOST_WAYPOINTS // 2:
                self._path, tolerance = thinned(self._path, tolerance), tolerance * 2


def is_cropped(candidate: Detection) -> bool:
    margin = 0.5 * min(candidate.line.thickness, candidate.line.length)
    return candidate.box.x < margin or candidate.box.right > candidate.frame.bounds.right - margin


def _waypoint(follower: PatchFollower, frame: Frame) -> Waypoint:
    return Waypoint(frame.time, *follower.box_at(frame.time).intersection(frame.bounds))

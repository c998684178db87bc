"""Tracking text in the world: signs, adverts and names on shirts."""

import math
from collections.abc import Callable

from detection.geometry import Box
from detection.orientation import read_any_way
from indexer.engines import Engines
from indexer.tracking import texts
from indexer.tracking.ballot import Vote
from indexer.tracking.protocol import Appearance, Candidate, Moment
from indexer.tracking.scene_track import SceneTrack

_MOST_OCCLUDED_SECONDS = 1.5
# A patch that keeps matching while the detector sees no text there is no longer text.
_MOST_UNCONFIRMED_SECONDS = 6.0
_FIRST_GLIMPSE_LENIENCY = 0.12
_SURE = 0.9


class SceneTracker:
    """Last in the chain: it takes whatever reads as text and belongs to no other tracker."""

    def __init__(self, engines: Engines, is_overlay: Callable[[Box], bool]) -> None:
        self._engines, self._is_overlay = engines, is_overlay
        self._tracks: list[SceneTrack] = []
        self._finished: list[Appearance] = []

    def adopt(self, earlier: Appearance, candidate: Candidate) -> None:
        """Carry on with a line that stood still until this frame."""
        vote = Vote(earlier.reading, earlier.chip, earlier.best_time, earlier.box, _is_cropped(candidate))
        self._tracks.append(SceneTrack(candidate, vote, earlier))

    def step(self, moment: Moment, candidates: list[Candidate]) -> list[Candidate]:
        now = moment.frame.time
        for track in tuple(self._tracks):
            track.follow(moment)
            is_stale = now - track.confirmed_at > _MOST_UNCONFIRMED_SECONDS and moment.is_sweep
            has_come_to_rest = track.end > now and self._is_overlay(track.follower.box_at(now))
            if is_stale or has_come_to_rest or now - track.end > _MOST_OCCLUDED_SECONDS:
                self._end(track)
        for candidate in sorted(candidates, key=lambda each: -each.box.area):
            self._place(candidate, moment)
        return []

    def take_finished(self) -> list[Appearance]:
        finished, self._finished = self._finished, []
        return finished

    def in_progress(self) -> list[Appearance]:
        return [track.appearance() for track in self._tracks if _is_believable(track)]

    def finish(self) -> None:
        for track in tuple(self._tracks):
            self._end(track)

    def _place(self, candidate: Candidate, moment: Moment) -> None:
        now = moment.frame.time
        expected = [(track, track.follower.box_at(now)) for track in self._tracks]
        for track, box in expected:
            is_settled = track.ballot.is_decided and not track.is_lost and not _has_digits(track)
            if is_settled and box.iou(candidate.box) > 0.8:
                track.confirm(candidate)
                return
        reading, chip = (
            read_any_way(candidate.chip, self._engines.quick_recognizer)
            if candidate.line.thickness > 1.5 * candidate.line.length
            else (candidate.reading, candidate.chip)
        )
        vote = Vote(reading, chip, now, candidate.box, _is_cropped(candidate))
        matches = [(track, box) for track, box in expected if _continues(track, box, vote)]
        if matches:
            track, box = min(matches, key=lambda match: math.dist(match[1].centre, candidate.box.centre))
            track.ballot.add(vote)
            if track.confirmed_at < now and (track.is_lost or candidate.box.area > 0.6 * box.area):
                track.confirm(candidate)
        elif texts.is_plausible(reading, _FIRST_GLIMPSE_LENIENCY) and len(texts.key(reading.text)) > 1:
            for replaced in [track for track, box in expected if box.iou(candidate.box) > 0.6]:
                self._end(replaced)
            self._tracks.append(track := SceneTrack(candidate, vote))
            track.backdate(candidate, moment.past)

    def _end(self, track: SceneTrack) -> None:
        self._tracks.remove(track)
        track.recheck(self._engines.recognizer)
        if _is_believable(track):
            self._finished.append(track.appearance())


def _continues(track: SceneTrack, expected: Box, vote: Vote) -> bool:
    is_alike = texts.is_alike(track.ballot.winner.reading.text, vote.reading.text)
    if track.is_lost:
        reach = max(expected.width, expected.height) + 3 * track.thickness * (vote.time - track.end)
        return is_alike and math.dist(expected.centre, vote.box.centre) < reach
    if is_alike:
        return max(expected.share_inside(vote.box), vote.box.share_inside(expected)) > 0.4
    return (
        expected.iou(vote.box) > 0.5
        and min(vote.reading.weakest, track.ballot.winner.reading.weakest) < _SURE
    )


def _is_believable(track: SceneTrack) -> bool:
    """Leaves and crowds spell something now and then, but not twice, and not with confidence at length."""
    reading = track.ballot.winner.reading
    is_long_and_sure = len(texts.key(reading.text)) > 3 and reading.weakest >= _SURE
    return is_long_and_sure or track.ballot.agreeing > 1


def _has_digits(track: SceneTrack) -> bool:
    """A clock or a score in the scene changes without looking much different."""
    return any(map(str.isdigit, track.ballot.winner.reading.text))


def _is_cropped(candidate: Candidate) -> bool:
    margin = 0.3 * min(candidate.line.thickness, candidate.line.length)
    return candidate.box.x < margin or candidate.box.right > candidate.frame.bounds.right - margin

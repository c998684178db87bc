"""Tracking text in the world: signs, adverts and names on shirts."""

import math
from itertools import islice

from detection.geometry import Box
from indexer.scan.engines import Engines
from indexer.scan.finding import Finder
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.ballot import Vote
from indexer.tracking.glimpse import glimpse, is_worth_a_closer_look
from indexer.tracking.scene_track import SceneTrack, is_cropped
from indexer.tracking.window import Detection, FrameWindow

_MOST_OCCLUDED_SECONDS = 1.5
# A patch that keeps matching while the detector sees no text there is no longer text.
_MOST_UNCONFIRMED_SECONDS = 6.0
_FIRST_GLIMPSE_LENIENCY = 0.18
_SURE = 0.9
_ENTRANCE_SECONDS, _FADE_SECONDS = 0.9, 0.65
_REST_SECONDS = 1.5
_VOTE_SPACING = 0.4
_LONGER = 1.03
_MOST_CLOSER_LOOKS = 2


class SceneTracker:
    """Last in the chain: it takes whatever reads as text and belongs to no other tracker."""

    def __init__(self, engines: Engines, finder: Finder) -> None:
        self._engines, self._finder = engines, finder
        self._tracks: list[SceneTrack] = []
        self._finished: list[Appearance] = []

    def adopt(self, earlier: Appearance, candidate: Detection, moment: FrameWindow) -> None:
        """Carry on with a line that stood still until this frame."""
        vote = Vote(earlier.reading, earlier.chip, earlier.best_time, earlier.box, is_cropped(candidate))
        self._tracks.append(track := SceneTrack(candidate, vote, earlier))
        track.backdate(earlier.box, [frame for frame in moment.past if frame.number <= earlier.first_frame])

    def is_moving(self, box: Box, now: float) -> bool:
        """Whether the line here has moved lately, and for longer than a caption takes to slide in."""
        return any(
            now - track.moved_at < _REST_SECONDS and not _may_be_arriving(track, now)
            for track in self._at(box, now)
        )

    def give_up(self, box: Box, now: float) -> None:
        """The line here has come to rest, or was an overlay caught while it faded or slid in."""
        for track in self._at(box, now):
            if _may_be_arriving(track, now):
                self._tracks.remove(track)
            else:
                self._end(track)

    def step(self, moment: FrameWindow, candidates: list[Detection]) -> list[Detection]:
        now = moment.frame.time
        for track in tuple(self._tracks):
            track.follow(moment)
            is_stale = moment.is_sweep and now - track.confirmed_at > _MOST_UNCONFIRMED_SECONDS
            if is_stale or now - track.end > _MOST_OCCLUDED_SECONDS:
                self._end(track)
        unplaced = [
            each for each in sorted(candidates, key=lambda c: -c.box.area) if not self._place(each, moment)
        ]
        doubtful = filter(is_worth_a_closer_look, unplaced) if moment.is_sweep else ()
        for candidate in islice(doubtful, _MOST_CLOSER_LOOKS):
            for line in self._finder.closer(moment.frame, candidate.line):
                self._place(Detection(moment.frame, line, candidate.recognizer), moment)
        return []

    def boxes(self) -> list[Box]:
        """Of the lines that are known to move."""
        moving = (
            track for track in self._tracks if not track.is_lost and not _may_be_arriving(track, track.end)
        )
        return [track.follower.box_at(track.end) for track in moving]

    def take_finished(self) -> list[Appearance]:
        finished, self._finished = self._finished, []
        return finished

    def in_progress(self) -> list[Appearance]:
        return [track.appearance() for track in self._tracks if _is_believable(track)]

    def finish(self) -> None:
        for track in tuple(self._tracks):
            self._end(track)

    def _at(self, box: Box, now: float) -> list[SceneTrack]:
        places = ((track, track.follower.box_at(now)) for track in self._tracks if not track.is_lost)
        return [track for track, at in places if max(at.share_inside(box), box.share_inside(at)) > 0.6]

    def _place(self, candidate: Detection, moment: FrameWindow) -> bool:
        """False where the candidate neither continues a track nor reads as text."""
        now = moment.frame.time
        expected = [(track, track.follower.box_at(now)) for track in self._tracks]
        for track, box in expected:
            if not track.is_lost and box.iou(candidate.box) > 0.75 and _needs_no_vote(track, candidate):
                track.confirm(candidate)
                return True
        reading, chip = glimpse(candidate)
        vote = Vote(reading, chip, now, candidate.box, is_cropped(candidate))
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
            track.backdate(candidate.box, [moment.frame, *moment.past])
        else:
            return False
        return True

    def _end(self, track: SceneTrack) -> None:
        self._tracks.remove(track)
        track.recheck(self._engines.recognizer)
        if _is_believable(track):
            self._finished.append(track.appearance())


def _may_be_arriving(track: SceneTrack, now: float) -> bool:
    is_young = now - track.start < _ENTRANCE_SECONDS or now - track.found_at < _FADE_SECONDS
    return is_young and not track.has_rested


def _needs_no_vote(track: SceneTrack, candidate: Detection) -> bool:
    won = track.ballot.winner.box
    is_longer = candidate.box.width / candidate.box.height > won.width / won.height * _LONGER
    is_settled = track.ballot.is_decided and not is_longer and not _has_digits(track)
    return is_settled or candidate.frame.time - track.ballot.last_time < _VOTE_SPACING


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
    is_long = len(texts.key(reading.text)) > 3
    is_sure = reading.weakest >= _SURE or (reading.confidence >= _SURE and track.ballot.resembling > 2)
    return (is_long and is_sure) or track.ballot.agreeing > 1


def _has_digits(track: SceneTrack) -> bool:
    """A clock or a score in the scene changes without looking much different."""
    return any(map(str.isdigit, track.ballot.winner.reading.text))

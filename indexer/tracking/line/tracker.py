"""The tracker of overlays and scene text: last in the chain, it takes whatever reads as text."""

import math
from collections.abc import Iterator

import cv2

from detection.geometry import Box, TextLine
from indexer.scan.finding import Finder
from indexer.scan.trace import Reason, Trace, below
from indexer.tracking import texts
from indexer.tracking.line.candidates import Candidate, corrected
from indexer.tracking.line.extent import are_halves, rejoined
from indexer.tracking.line.rejected import RejectedCache
from indexer.tracking.line.rivals import adds_nothing, contest, share_a_line
from indexer.tracking.line.track import LineTrack
from indexer.tracking.loop import Tracker
from indexer.tracking.reading import Readers
from indexer.tracking.thresholds import LINES, LINKING, READINGS, STROKES
from indexer.tracking.window import Detection, FrameWindow


class LineTracker(Tracker[LineTrack, Candidate]):
    stage = "line"

    def __init__(self, readers: Readers, finder: Finder, trace: Trace) -> None:
        super().__init__(trace)
        self._readers, self._finder, self._rejected = readers, finder, RejectedCache()
        self._vacated: list[tuple[float, TextLine]] = []
        self._recounted: list[TextLine] = []
        self._closer_searches = 0

    def boxes(self) -> list[Box]:
        present = (each for each in self.tracks if not (each.position.is_lost or each.is_arriving(self.now)))
        return [track.position.box_at(self.now) for track in present]

    def still_boxes(self) -> list[Box]:
        return [track.box for track in self.tracks if track.is_still]

    def observe(self, window: FrameWindow, detections: list[Detection]) -> Iterator[Candidate]:
        def at(line: TextLine) -> Candidate:
            detection = Detection(window.frame, line, self._readers.engines.quick_recognizer)
            return Candidate(window, detection, self._readers)

        self._closer_searches = 0
        # A score or a clock keeps its box, which spares the detector and keeps it apart from its neighbours.
        while self._recounted:
            if (candidate := at(self._recounted.pop())).mask:
                self._start_track(candidate)
        yield from (Candidate(window, detection, self._readers) for detection in rejoined(detections))
        while self._vacated and self._vacated[0][0] <= self.now:
            line = self._vacated.pop(0)[1]
            box = line.box.intersection(window.frame.bounds)
            is_blank = cv2.meanStdDev(window.frame.luma[box.slices])[1][0, 0] < STROKES.noise / 2
            if not (is_blank or self._still_in(box)):
                yield from map(at, self._finder.around(window.frame, line))

    def match(self, window: FrameWindow, observation: Candidate) -> LineTrack | None:
        box = observation.box
        if (rivals := self._still_in(box)) and adds_nothing(box, [track.box for track in rivals]):
            nearest = max(rivals, key=lambda track: track.box.iou(box))
            # Another box may read better than a doubtful line, or than a thick one that spans two rows.
            is_alike = nearest.position.thickness < LINES.same_size * box.height
            if nearest.box.iou(box) > LINES.same_box or (
                is_alike and all(each.transcript.is_sure for each in rivals)
            ):
                return nearest
        if any(each.transcript.is_sure and each.box.share_inside(box) > LINES.inside for each in rivals):
            # A moving line that touches a still one must not take its letters.
            return None
        moving = [track for track in self.tracks if not track.is_still]
        moving.sort(key=lambda track: math.dist(track.position.box_at(self.now).centre, box.centre))
        return next((track for track in moving if self._continues(track, observation)), None)

    def update(self, track: LineTrack, window: FrameWindow, observation: Candidate) -> None:
        if track.is_arriving(self.now) and observation.mask:
            self._discard(
                track, Reason("seconds fading or sliding in", self.now - track.found_at, LINES.arrival)
            )
            self.start(window, observation)
            for successor in self._still_in(observation.box):
                successor.inherit_start(track)
        else:
            needs_vote = not track.is_still and self._needs_vote(track, observation.box)
            track.confirm(observation.detection, observation.reader.first if needs_vote else None)

    def start(self, window: FrameWindow, observation: Candidate) -> None:
        if reason := self._rejected.look_up(observation.detection):
            self.drop(observation.box, reason)
            return
        box = observation.box
        near = (
            each for each in self._shown_still() if share_a_line(each.box, box) or are_halves(each.box, box)
        )
        known = [each.full_box for each in near if texts.worth(each.transcript.reading) > 2]
        may_search = observation.mask or (window.is_sweep and self._closer_searches < LINES.closer_searches)
        self._closer_searches += not observation.mask and observation.reader.first.weakest < READINGS.unsure
        candidates = corrected(observation, known, self._finder if may_search else None)
        new = (
            each
            for each in candidates
            if not any(each.box.iou(box) > LINES.same_box and adds_nothing(each.box, [box]) for box in known)
        )
        started = [track for candidate in new if (track := self._start_track(candidate))]
        for track in started:
            if track in self.tracks and (result := contest(track, started, self.tracks)):
                for loser in result.losers:
                    self._replace(loser, result.winners, result.reason)
        is_kept = any(
            each in self.tracks and each.box.iou(observation.box) > LINES.same_box for each in started
        )
        if observation.mask and not is_kept:
            self._rejected.add(observation.mask)

    def unclaimed(self, window: FrameWindow, detections: list[Detection]) -> list[Detection]:
        return []

    def end(self, track: LineTrack, reason: Reason) -> None:
        track.conclude()
        super().end(track, reason)
        self._rejected.forget(track.box)
        if track.span.end >= self.now - 2 * LINES.stride:
            self._vacated.append((self.now + LINES.second_search, track.position.line))
            if texts.is_other_number(track.transcript.reading.text, track.transcript.latest.text):
                self._recounted.append(track.position.line)

    def _start_track(self, candidate: Candidate) -> LineTrack | None:
        reading = candidate.reader.first
        reason = candidate.reader.objection or below(
            "legibility", texts.legibility(reading), READINGS.legible
        )
        if not (reason or candidate.mask):
            reason = below("letters in a moving line", len(texts.key(reading.text)), 2)
        if reason:
            self.drop(candidate.box, reason, text=reading.text, confidence=reading.confidence)
            return None
        track = LineTrack(candidate, self._readers.engines.binarizer, self.boxes, self.trace)
        track.backdate(candidate.window)
        self.add(track, text=reading.text, since=track.span.start, still=track.is_still)
        return track

    def _replace(self, loser: LineTrack, winners: list[LineTrack], reason: Reason) -> None:
        """The loser keeps only the time before the winners began."""
        for winner in winners:
            winner.inherit_start(loser)
        span = loser.span
        start, first_frame = min((each.span.start, each.span.first_frame) for each in winners)
        if span.start >= start - LINKING.together:
            self._discard(loser, reason, rivals=[each.id for each in winners])
        else:
            span.end, span.last_frame = min((span.end, span.last_frame), (start, first_frame - 1))
            loser.conclude()
            super().end(loser, reason)

    def _discard(self, track: LineTrack, reason: Reason, **details: object) -> None:
        self.tracks.remove(track)
        self.drop(track.box, reason, track=track.id, text=track.transcript.reading.text, **details)

    def _continues(self, track: LineTrack, candidate: Candidate) -> bool:
        position, box = track.position, candidate.box
        expected, known = position.box_at(self.now), track.transcript.reading
        if position.is_lost:
            reach = max(expected[2:]) + LINKING.speed * position.thickness * (self.now - track.span.end)
            is_near = math.dist(expected.centre, box.centre) < reach
        else:
            is_near = max(expected.share_inside(box), box.share_inside(expected)) > 1 - LINES.inside
        if not is_near or not self._needs_vote(track, box):
            return is_near
        reading = candidate.reader.first
        is_misread = not (position.is_lost or (texts.is_sure(known) and texts.is_sure(reading)))
        return texts.is_alike(known.text, reading.text) or (is_misread and expected.iou(box) > 0.5)

    def _needs_vote(self, track: LineTrack, box: Box) -> bool:
        transcript, best = track.transcript, track.transcript.best.box
        if track.position.is_lost or track.position.box_at(self.now).iou(box) <= LINES.same_box:
            return True
        is_longer = box.width / box.height > best.width / best.height + LINES.overhang
        # A clock or a score in the scene changes without looking much different.
        may_change = texts.has_digits(transcript.reading.text)
        is_decided = transcript.is_sure and transcript.agreeing > 1
        return (is_longer or may_change or not is_decided) and self.now - transcript.voted_at >= LINES.rest

    def _still_in(self, box: Box) -> list[LineTrack]:
        return [track for track in self._shown_still() if share_a_line(track.box, box)]

    def _shown_still(self) -> list[LineTrack]:
        return [track for track in self.tracks if track.is_still and track.position.seen.time == self.now]

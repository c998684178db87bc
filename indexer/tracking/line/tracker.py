"""The tracker of overlays and scene text: last in the chain, it takes whatever reads as text."""

import math
from collections.abc import Iterator
from functools import lru_cache

import cv2

from detection.geometry import Box, TextLine
from indexer.scan.finding import Finder
from indexer.scan.trace import Reason, Trace, below
from indexer.tracking import texts
from indexer.tracking.line.extent import completed, fields
from indexer.tracking.line.mask import StrokeMask
from indexer.tracking.line.rejected import RejectedCache
from indexer.tracking.line.track import LineTrack
from indexer.tracking.loop import Tracker
from indexer.tracking.reading import LineReader, Readers
from indexer.tracking.thresholds import LINES, LINKING, READINGS, STROKES
from indexer.tracking.window import Detection, FrameWindow


class LineTracker(Tracker[LineTrack, Detection]):
    stage = "line"

    def __init__(self, readers: Readers, finder: Finder, trace: Trace) -> None:
        super().__init__(trace)
        self._readers, self._finder, self._binarizer = readers, finder, readers.engines.binarizer
        self._rejected = RejectedCache()
        self._vacated: list[tuple[float, TextLine]] = []
        self._successors: list[TextLine] = []
        self._closer_searches = 0
        # Matching and starting both need these for a detection.
        self._mask_of, self._reader_of = lru_cache(8)(self._make_mask), lru_cache(8)(self._make_reader)

    def boxes(self) -> list[Box]:
        return [
            track.position.box_at(self.now)
            for track in self.tracks
            if not (track.position.is_lost or self._may_be_arriving(track))
        ]

    def still_boxes(self) -> list[Box]:
        return [track.box for track in self.tracks if track.is_still]

    def observe(self, window: FrameWindow, detections: list[Detection]) -> Iterator[Detection]:
        self._window, self._closer_searches = window, 0
        # A score or a clock keeps its box, which spares the detector and keeps it apart from its neighbours.
        while self._successors:
            self._start_track(self._detection(self._successors.pop()), needs_mask=True)
        yield from detections
        while self._vacated and self._vacated[0][0] <= self.now:
            line = self._vacated.pop(0)[1]
            box = line.box.intersection(window.frame.bounds)
            is_blank = cv2.meanStdDev(window.frame.luma[box.slices])[1][0, 0] < STROKES.noise / 2
            if not (is_blank or self._still_in(box)):
                yield from map(self._detection, self._finder.around(window.frame, line))

    def match(self, window: FrameWindow, observation: Detection) -> LineTrack | None:
        box = observation.box
        if (rivals := self._still_in(box)) and _adds_nothing(box, [track.box for track in rivals]):
            nearest = max(rivals, key=lambda track: track.box.iou(box))
            is_doubtful = any(not texts.is_sure(track.transcript.reading) for track in rivals)
            if not is_doubtful or nearest.box.iou(box) > LINES.same_box:
                return nearest
        moving = [track for track in self.tracks if not track.is_still]
        moving.sort(key=lambda track: math.dist(track.position.box_at(self.now).centre, box.centre))
        return next((track for track in moving if self._continues(track, observation)), None)

    def update(self, track: LineTrack, window: FrameWindow, observation: Detection) -> None:
        if not track.is_still and self._may_be_arriving(track) and self._mask_of(observation):
            self._discard(
                track, Reason("seconds fading or sliding in", self.now - track.found_at, LINES.arrival)
            )
            self.start(window, observation)
        else:
            needs_vote = not track.is_still and self._needs_vote(track, observation)
            track.confirm(observation, self._reader_of(observation) if needs_vote else None)

    def start(self, window: FrameWindow, observation: Detection) -> None:
        if reason := self._rejected.look_up(observation):
            self.drop(observation.box, reason)
            return
        mask, detection = self._mask_of(observation), observation
        parts: list[TextLine] = []
        if mask and detection.line.is_upright and detection.box.width > detection.box.height:
            detection = self._completed(detection, mask)
            boxes = fields(self._mask_of(detection) or mask, window)
            parts = [TextLine.upright(box, detection.line.score) for box in boxes if len(boxes) > 1]
        is_overlaid = len(parts) > 2 and self._is_overlaid(parts)
        is_doubtful = self._reader_of(detection).first.weakest < READINGS.unsure
        if is_overlaid or texts.is_sure(self._reader_of(detection).first):
            parts = parts if is_overlaid else []
        elif is_doubtful and not parts and self._deserves_closer_search(detection, mask is not None):
            self._closer_searches += mask is None
            parts = self._finder.closer(window.frame, detection.line)
        started = [] if is_overlaid else self._start_track(detection)
        for part in map(self._detection, parts):
            started += self._start_track(part)
        for track in sorted(started, key=lambda track: -track.box.area):
            self._resolve_rivals(track, started)
        if mask and not any(
            track in self.tracks and track.box.iou(mask.box) > LINES.same_box for track in started
        ):
            self._rejected.add(mask)

    def unclaimed(self, window: FrameWindow, detections: list[Detection]) -> list[Detection]:
        self._mask_of.cache_clear()
        self._reader_of.cache_clear()
        return []

    def end(self, track: LineTrack, reason: Reason) -> None:
        track.transcript.settle()
        super().end(track, reason)
        self._rejected.forget(track.box)
        if track.is_still and track.span.end >= self.now - LINES.stride:
            self._vacated.append((self.now + LINES.second_search, track.position.line))
            latest, text = track.transcript.latest, track.transcript.reading.text
            if not track.position.vanished and len(latest.text) == len(text) and latest.text != text:
                self._successors.append(track.position.line)

    def _start_track(self, detection: Detection, needs_mask: bool = False) -> list[LineTrack]:
        mask = self._mask_of(detection)
        if needs_mask and not mask:
            return []
        reader = self._reader_of(detection)
        reading = reader.first
        reason = below("legibility", texts.legibility(reading), READINGS.legible)
        if reason := reason or (
            None if mask else below("letters that move", len(texts.key(reading.text)), 2)
        ):
            self.drop(detection.box, reason, text=reading.text, confidence=reading.confidence)
            return []
        track = LineTrack(self._window, detection, mask, reader, self._binarizer, self.boxes, self.trace)
        track.backdate(self._window)
        self.add(track, text=reading.text, since=track.span.start, still=track.is_still)
        return [track]

    def _resolve_rivals(self, track: LineTrack, started: list[LineTrack]) -> None:
        """Of a line and the tracks that are parts of it, keep the side that reads better."""
        if track not in self.tracks:
            return
        rivals = [
            each for each in self.tracks if not each.position.is_lost and _share_a_line(each.box, track.box)
        ]
        whole = max(rivals, key=lambda each: each.box.width * min(each.box.height, 2 * each.box.width))
        parts = [
            each
            for each in self.tracks
            if each is not whole
            and not each.position.is_lost
            and each.box.share_inside(whole.box) > LINES.inside
        ]
        if track is not whole and track not in parts:
            whole, parts = (
                track,
                [
                    each
                    for each in rivals
                    if each is not track and each.box.share_inside(track.box) > LINES.inside
                ],
            )
        if not parts:
            return
        for each in (whole, *parts):
            if each.is_still and not texts.is_sure(each.transcript.reading):
                each.transcript.settle()
        lead = texts.worth(whole.transcript.reading) - sum(
            max(texts.worth(each.transcript.reading), 0) for each in parts
        )
        needed = READINGS.better if whole in started and not set(parts) <= set(started) else -READINGS.better
        # A moving line that crosses a still one is no part of it.
        is_mixed = any(
            each.is_still != whole.is_still and each.found_at < self.now - LINES.arrival for each in parts
        )
        winners, losers = ([whole], parts) if lead > needed and not is_mixed else (parts, [whole])
        for loser in losers:
            self._replace(loser, winners, Reason("a rival reads better", abs(lead), abs(needed)))

    def _replace(self, loser: LineTrack, winners: list[LineTrack], reason: Reason) -> None:
        span = loser.span
        for winner in winners:
            is_alike = texts.is_alike(winner.transcript.reading.text, loser.transcript.reading.text)
            if is_alike and not winner.saw_start and span.start < winner.span.start:
                winner.span.start, winner.span.first_frame = span.start, span.first_frame
                winner.features = loser.features | winner.features
        start, first_frame = min((each.span.start, each.span.first_frame) for each in winners)
        if span.start >= start - LINKING.together:
            self._discard(loser, reason, rivals=[each.id for each in winners])
            return
        span.end, span.last_frame = min((span.end, span.last_frame), (start, first_frame - 1))
        loser.transcript.settle()
        super().end(loser, reason)

    def _discard(self, track: LineTrack, reason: Reason, **details: object) -> None:
        self.tracks.remove(track)
        self.drop(track.box, reason, track=track.id, text=track.transcript.reading.text, **details)

    def _completed(self, detection: Detection, mask: StrokeMask) -> Detection:
        box = completed(mask, self._window)
        if box.width - detection.box.width < 2:
            return detection
        longer = self._detection(TextLine.upright(box, detection.line.score))
        is_worse = texts.worth(longer.reading) < texts.worth(detection.reading) - 2 * READINGS.better
        # Marks that spell nothing are background, unless they only widen a tight margin.
        is_worse |= (
            longer.reading.text == detection.reading.text
            and box.width - detection.box.width > 1.5 * box.height
        )
        return detection if is_worse or not self._mask_of(longer) else longer

    def _is_overlaid(self, parts: list[TextLine]) -> bool:
        """Whether a plate lies over the middle of an older line."""
        if len(parts) != 3:
            return False
        detections = list(map(self._detection, parts))
        middle = detections[1].chip
        is_plate = middle[len(middle) // 16 :][:2].std(axis=(0, 1)).max() < STROKES.noise / 2
        return bool(is_plate) and all(len(texts.key(each.reading.text)) > 2 for each in detections)

    def _deserves_closer_search(self, detection: Detection, is_still: bool) -> bool:
        """A clear line that reads badly is often the fields of a score bug, or two rows, run together."""
        line = detection.line
        # A long line that is unreadable throughout is in another script.
        is_foreign = (
            line.length > STROKES.short_line * line.thickness
            and texts.legibility(detection.reading) < READINGS.neutral
        )
        is_affordable = is_still or (self._window.is_sweep and self._closer_searches < LINES.closer_searches)
        return line.score >= LINES.clear_detection and is_affordable and not is_foreign

    def _continues(self, track: LineTrack, detection: Detection) -> bool:
        position, box = track.position, detection.box
        expected, known = position.box_at(self.now), track.transcript.reading
        if position.is_lost:
            reach = max(expected[2:]) + LINKING.speed * position.thickness * (self.now - track.span.end)
            is_near = math.dist(expected.centre, box.centre) < reach
        else:
            is_near = max(expected.share_inside(box), box.share_inside(expected)) > 1 - LINES.inside
        if not is_near or not self._needs_vote(track, detection):
            return is_near
        reading = self._reader_of(detection).first
        is_misread = not (position.is_lost or (texts.is_sure(known) and texts.is_sure(reading)))
        return texts.is_alike(known.text, reading.text) or (is_misread and expected.iou(box) > 0.5)

    def _needs_vote(self, track: LineTrack, detection: Detection) -> bool:
        transcript, box, best = track.transcript, detection.box, track.transcript.best.box
        if track.position.is_lost or track.position.box_at(self.now).iou(box) <= LINES.same_box:
            return True
        is_longer = box.width / box.height > best.width / best.height + LINES.overhang
        # A clock or a score in the scene changes without looking much different.
        may_change = any(map(str.isdigit, transcript.reading.text))
        is_decided = texts.is_sure(transcript.reading) and transcript.agreeing > 1
        return (is_longer or may_change or not is_decided) and self.now - transcript.voted_at >= LINES.rest

    def _may_be_arriving(self, track: LineTrack) -> bool:
        return not track.has_rested and self.now - track.found_at < LINES.arrival

    def _still_in(self, box: Box) -> list[LineTrack]:
        return [
            track
            for track in self.tracks
            if track.is_still and track.position.seen is self._window.frame and _share_a_line(track.box, box)
        ]

    def _detection(self, line: TextLine) -> Detection:
        return Detection(self._window.frame, line, self._readers.engines.quick_recognizer)

    def _make_mask(self, detection: Detection) -> StrokeMask | None:
        mask = StrokeMask(self._window, detection.line, self._binarizer)
        return mask if mask.is_usable else None

    def _make_reader(self, detection: Detection) -> LineReader:
        return self._readers.for_line(detection, self._mask_of(detection) is not None)


def _adds_nothing(box: Box, known: list[Box]) -> bool:
    edge, slack = box.x, LINES.overhang * box.height
    for other in sorted(known):
        if other.x - edge > (slack if edge == box.x else box.height):
            return False
        edge = max(edge, other.right)
    return box.right - edge <= slack


def _share_a_line(first: Box, second: Box) -> bool:
    shared, height = first.intersection(second), min(first.height, second.height)
    return min(shared.height / height, shared.width / min(height, first.width, second.width)) > LINES.inside

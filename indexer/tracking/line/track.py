"""One line of overlay or scene text, with the evidence for what it is."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from detection.binarizers import Binarizer
from detection.geometry import Box
from detection.recognizers import Reading
from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason, Trace, above
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.line.candidates import Candidate
from indexer.tracking.line.kinds import LEAST_SECONDS, classified
from indexer.tracking.line.mask import StrokeMask
from indexer.tracking.line.position import Position
from indexer.tracking.line.transcript import Transcript, View
from indexer.tracking.motion import carried_share
from indexer.tracking.paths import Span
from indexer.tracking.scores import ramp
from indexer.tracking.thresholds import LINES, READINGS, STROKES
from indexer.tracking.window import Detection, FrameWindow, chip_of
from storage.records import Kind


class LineTrack:
    def __init__(
        self, candidate: Candidate, binarizer: Binarizer, other_lines: Callable[[], list[Box]], trace: Trace
    ) -> None:
        self.id, self._trace = trace.new_track_id(), trace
        self._binarizer, self._other_lines = binarizer, other_lines
        frame, line, box, mask = candidate.window.frame, candidate.line, candidate.box, candidate.mask
        self.transcript = Transcript(candidate.reader, candidate.detection, trace, self.id)
        self.span = Span(frame, box, min(line.thickness, line.length) / 10)
        self.position = Position(frame, line, mask, self.span, self.transcript)
        self.found_at = self.detected_at = self._measured_at = frame.time
        self._measured_shift, self._measured_frame = 0j, frame
        self.has_rested = mask is not None
        self._is_interrupted = mask is None or mask.contrast < STROKES.faint_contrast
        self.features = {
            "detector score": line.score,
            "tilted": float(not line.is_upright),
            "size": self.position.thickness / min(frame.luma.shape),
            "off centre": abs(box.centre[0] - frame.bounds.centre[0]) / frame.bounds.width,
        }
        self.saw_start = False

    @property
    def box(self) -> Box:
        return self.position.box

    @property
    def is_still(self) -> bool:
        return self.position.mask is not None

    def is_arriving(self, now: float) -> bool:
        """Whether it may be a caption that was found while it faded or slid in."""
        return not self.has_rested and now - self.found_at < LINES.arrival

    def inherit_start(self, other: "LineTrack") -> None:
        """A line whose start lies beyond the window began when the worse track of it did."""
        is_alike = texts.is_alike(self.transcript.reading.text, other.transcript.reading.text)
        if is_alike and not self.saw_start and other.span.start < self.span.start:
            self.span.start, self.span.first_frame = other.span.start, other.span.first_frame
            self.features = other.features | self.features

    def conclude(self) -> None:
        if self.span.end - self.span.start >= LEAST_SECONDS or not self.span.start:
            self.transcript.settle()

    def backdate(self, window: FrameWindow) -> None:
        """Move the start back to the first frame that shows the line, as far as the window reaches."""
        earlier, past = self.position.reversed(), window.past
        for index, (later, frame) in enumerate(pairwise([window.frame, *past])):
            is_cut = later.time == window.shot_start
            if earlier.advance(frame, past[index + 1 : index + 9], is_cut, False) or earlier.is_lost:
                self.saw_start = True
                is_other_text = earlier.mask is not None and texts.is_sure(self.transcript.latest)
                self.features["appears in place"] = float(earlier.vanished or is_other_text)
                break
        if earlier.mask and self.saw_start:
            self._backdate_reveal(earlier, [frame for frame in past if frame.time < self.span.start])
        if self.span.start == window.shot_start:
            self.features["appears in place"] = 0
        elif self.span.start < window.shot_start and earlier.mask:
            self.features["outlasts a cut"] = 1
        if earlier.seen is not window.frame and not self.saw_start:
            self._note_drift(
                abs(earlier.shift) + (earlier.mask.drift(earlier.seen, earlier.box) if earlier.mask else 0)
            )
        if earlier.mask is None and earlier.seen is not window.frame:
            self._measure(earlier.seen, window.frame, earlier.box, -earlier.shift)
            if not self.is_still:
                self.position.velocity = -earlier.shift / (window.frame.time - earlier.seen.time)
                self.position.anchor(window.frame, self.position.line, None)

    def _backdate_reveal(self, earlier: Position, frames: Sequence[Frame]) -> None:
        """A line that is typed or wiped on began with its first letter."""
        assert earlier.mask
        shown = earlier.mask.revealed(frames[0], earlier.box) if frames else 0
        if not shown:
            return
        begun = self.transcript.reader.read_quickly(chip_of(frames[0], earlier.line))
        spelt = "".join(each for each, certainty in texts.characters(begun) if certainty >= READINGS.neutral)
        if not texts.is_start_of(spelt, self.transcript.reading.text):
            return
        grew_at = self.span.start
        for later, frame in pairwise(frames):
            if grew_at - later.time > LINES.typing_pause:
                return
            if (before := earlier.mask.revealed(frame, earlier.box)) < shown:
                self.span.extend(later, earlier.box)
                shown, grew_at, self.features["appears in place"] = before, later.time, 1
            if not shown:
                return
        self.saw_start = False

    def follow(self, window: FrameWindow) -> Reason | None:
        frame, position, was_still = window.frame, self.position, self.is_still
        reason = position.advance(frame, window.future, window.is_cut, window.is_sweep)
        if reason or position.is_lost:
            if position.seen is (window.past[0] if window.past else None) or position.is_lost:
                self._note_loss(window, reason)
            return reason
        if position.seen is not frame:
            return None
        self.features["vanishes in place"] = 0
        if window.is_cut and self.is_still:
            self.features["outlasts a cut"] = 1
        self.transcript.sample(frame, position.line, self.is_still)
        if frame.time - self._measured_at >= LINES.rest:
            self._measure_since_last(window)
        if was_still != self.is_still:
            self._trace.record("line", "moves" if was_still else "rests", frame.time, self.box, track=self.id)
        undetected = frame.time - self.detected_at if window.is_sweep and not self.is_still else 0
        return above("seconds undetected", undetected, LINES.most_undetected)

    def _note_loss(self, window: FrameWindow, reason: Reason | None) -> None:
        position, latest = self.position, self.transcript.latest
        is_replaced = self.is_still and not position.vanished and texts.is_sure(latest)
        is_replaced &= texts.key(latest.text) not in texts.key(self.transcript.reading.text)[:-1]
        is_at_cut = position.seen.time < window.shot_start <= position.seen.end + LINES.stride
        self.features["vanishes in place"] = float((position.vanished or is_replaced) and not is_at_cut)
        self.features["ends at a cut"] = float(is_at_cut)
        self._is_interrupted |= not (self.is_still and (position.vanished or is_replaced))

    def _measure_since_last(self, window: FrameWindow) -> None:
        frame, position = window.frame, self.position
        shift, before = position.shift - self._measured_shift, self._measured_frame
        if self.features.get("measurements", 0) < READINGS.votes:
            self._note_drift(abs(shift) + (position.mask.drift(frame, self.box) if position.mask else 0))
        # A page that is scrolled moves as one, but by whole pixels and straight up or down.
        if shift and not (self.is_still and abs(shift.real) < 1):
            self._measure(before, frame, self.box.moved(-shift.real, -shift.imag), shift)
        self._measured_at, self._measured_shift, self._measured_frame = frame.time, position.shift, frame
        is_whole = position.line.box.share_inside(frame.bounds.grown(1, 1)) == 1
        if not self.is_still and frame.time - position.moved_at >= LINES.rest and is_whole:
            mask = StrokeMask(window, position.line, self._binarizer)
            if mask.is_usable:
                position.anchor(frame, position.line, mask)
                self.has_rested = True

    def _measure(self, before: Frame, after: Frame, box: Box, shift: complex) -> None:
        thickness = self.position.thickness
        if abs(shift) > thickness / 4 and self.features.get("carried", 0) < 0.5:
            share = carried_share(
                before,
                after,
                box,
                shift,
                thickness,
                [
                    each.moved(-shift.real * lag, -shift.imag * lag)
                    for each in self._other_lines()
                    for lag in (0, 1)
                ],
            )
            self._keep_most("carried", share or 0.0)

    def _note_drift(self, pixels: float) -> None:
        """Keeps the mean, so that sliding in counts for little against a long stay."""
        count = self.features["measurements"] = self.features.get("measurements", 0) + 1
        mean = self.features.get("drifts", 0)
        self.features["drifts"] = (
            mean + (ramp(pixels, LINES.least_drift, 2 * LINES.least_drift) - mean) / count
        )

    def _keep_most(self, feature: str, value: float) -> None:
        self.features[feature] = max(self.features.get(feature, 0), value)

    def confirm(self, detection: Detection, reading: Reading | None) -> None:
        """The detector found the line again. A moving line is matched against this view from now on."""
        frame, box = detection.frame, detection.box
        if reading:
            self.transcript.add(reading, View(detection.chip, frame.time, box))
        if frame.time > self.detected_at:
            self.detected_at, self.features["detected again"] = frame.time, 1
            self._keep_most("detector score", detection.line.score)
            if not self.is_still and (self.position.is_lost or box.area > LINES.inside * self.box.area):
                moved_at = self.position.moved_at
                self.position.anchor(frame, detection.line, None)
                self.position.moved_at = moved_at

    def appearances(self) -> list[Appearance]:
        span, transcript, best = self.span, self.transcript, self.transcript.best
        features = self.features | {"agreeing readings": transcript.agreeing}
        times = span.start, span.end, span.first_frame, span.last_frame
        seen = best.box, best.time, transcript.chip, span.path
        piece = Appearance(
            transcript.reading, Kind.SCENE, *times, *seen, None, self._is_interrupted, self.id, features
        )
        return [classified(piece)]

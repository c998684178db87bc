"""One line of overlay or scene text."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from detection.binarizers import Binarizer
from detection.geometry import Box
from detection.recognizers import Reading
from indexer.decoding.frame import Frame
from indexer.scan.trace import NO_TRACE, Reason, Trace
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.line.candidates import Candidate
from indexer.tracking.line.evidence import Evidence
from indexer.tracking.line.kinds import classified, flickers, overlay_score
from indexer.tracking.line.mask import StrokeMask
from indexer.tracking.line.position import Position
from indexer.tracking.line.transcript import Transcript, View
from indexer.tracking.motion import ALL_TONES
from indexer.tracking.paths import Span
from indexer.tracking.thresholds import LINES, READINGS
from indexer.tracking.window import Detection, FrameWindow
from storage.records import Kind

_LOW_LETTERS = frozenset("acemnorsuvwxz .,")


class LineTrack:
    def __init__(
        self, candidate: Candidate, binarizer: Binarizer, other_lines: Callable[[], list[Box]], trace: Trace
    ) -> None:
        self.id, self._trace, self._binarizer = trace.new_track_id(), trace, binarizer
        frame, line, mask = candidate.window.frame, candidate.line, candidate.mask
        self.transcript = Transcript(candidate.reader, candidate.detection, trace, self.id)
        self.span = Span(frame, candidate.box, min(line.thickness, line.length) / 10)
        # A still line is matched only when it changes, and then its ink may have changed too.
        tones = ALL_TONES if mask else candidate.strokes.tones
        self.position = Position(frame, line, mask, self.span, self.transcript, tones)
        self._evidence = Evidence(frame, line, other_lines)
        self.found_at = self._detected_at = self._reviewed_at = frame.time
        self._has_rested, self._saw_start = mask is not None, False
        self._kind: Kind | None = None

    @property
    def box(self) -> Box:
        return self.position.box

    @property
    def full_box(self) -> Box:
        """With room for capitals, which the detector leaves out around a word such as "once"."""
        is_low = _LOW_LETTERS.issuperset(self.transcript.reading.text)
        return self.box.grown(0, is_low * self.box.height / 5)

    @property
    def is_still(self) -> bool:
        return self.position.mask is not None

    def is_arriving(self, now: float) -> bool:
        """Whether it may be a caption that was found while it faded or slid in."""
        return not self._has_rested and now - self.found_at < LINES.arrival

    def backdate(self, window: FrameWindow) -> None:
        """Move the start back to the first frame that shows the line, as far as the window reaches."""
        earlier, past = self.position.reversed(), window.past
        for index, (later, frame) in enumerate(pairwise([window.frame, *past])):
            if (
                earlier.advance(frame, past[index + 1 :], later.time == window.shot_start, False)
                or earlier.is_lost
            ):
                self._saw_start = True
                self._backdate_reveal(earlier, [each for each in past if each.time < self.span.start])
                break
        self._evidence.note_start(window, earlier, self.span.start)
        if not self.is_still and earlier.seen is not window.frame:
            self.position.velocity = -earlier.shift / (window.frame.time - earlier.seen.time)
            self.position.anchor(window.frame, self.position.line, None)

    def inherit_start(self, other: "LineTrack") -> None:
        """A line began when a worse track of it did, unless it was seen to replace a still one."""
        is_alike = texts.is_alike(self.transcript.reading.text, other.transcript.reading.text)
        if is_alike and not (self._saw_start and other.is_still) and other.span.start < self.span.start:
            self.span.start, self.span.first_frame = other.span.start, other.span.first_frame
            for feature in "appears in place", "outlasts a cut":
                self._evidence.keep_most(feature, other._evidence.features.get(feature, 0))

    def follow(self, window: FrameWindow) -> Reason | None:
        frame, position, was_still = window.frame, self.position, self.is_still
        was_covered = position.is_covered
        reason = position.advance(frame, window.future, window.is_cut, window.is_sweep)
        if position.is_covered and not was_covered:
            self._trace.record("line", "covered", frame.time, self.box, track=self.id)
        if reason or position.is_lost:
            self._evidence.note_loss(window, position)
        if reason or position.seen is not frame:
            return reason
        self._evidence.note_sight(window, position)
        # A clock changes as little as a sign that is being covered does.
        position.may_be_covered = not (
            self._evidence.is_graphic or texts.has_digits(self.transcript.reading.text)
        )
        self.transcript.sample(frame, position.line, self.is_still)
        if frame.time - self._reviewed_at >= LINES.rest:
            self._review(window)
        if was_still != self.is_still:
            self._trace.record("line", "moves" if was_still else "rests", frame.time, self.box, track=self.id)
        return None

    def confirm(self, detection: Detection, reading: Reading | None) -> None:
        """The detector found the line again. A moving line is matched against this view from now on."""
        frame, box, position = detection.frame, detection.box, self.position
        if reading:
            self.transcript.add(reading, View(detection.chip, frame.time, box))
        if frame.time > self._detected_at:
            self._detected_at = frame.time
            self._evidence.keep_most("detected again", 1)
            self._evidence.keep_most("detector score", detection.line.score)
            if not self.is_still and (position.is_lost or box.area > LINES.inside * self.box.area):
                position.anchor(frame, detection.line, None)

    def conclude(self) -> None:
        if not flickers(self.span.start, self.span.end):
            self.transcript.settle()

    def appearances(self) -> list[Appearance]:
        span, transcript, best = self.span, self.transcript, self.transcript.best
        piece = Appearance(
            transcript.reading,
            Kind.SCENE,
            *(span.start, span.end, span.first_frame, span.last_frame),
            *(best.box, best.time, transcript.chip, span.path),
            is_interrupted=self._evidence.is_unsteady or not self.position.left_in_place,
            track=self.id,
            features=self._evidence.features | {"agreeing readings": transcript.agreeing},
        )
        return [classified(piece)]

    def _review(self, window: FrameWindow) -> None:
        """Go back to the stroke mask if the line has come to rest, and note a change of kind."""
        frame, position = window.frame, self.position
        self._reviewed_at = frame.time
        is_whole = position.line.box.share_inside(frame.bounds.grown(1, 1)) == 1
        rest = LINES.unsteady_rest if self._evidence.is_unsteady else LINES.rest
        if not self.is_still and frame.time - position.moved_at >= rest and is_whole:
            mask = StrokeMask(window, position.line, self._binarizer)
            if mask.is_usable:
                position.anchor(frame, position.line, mask)
                self._has_rested = True
        for piece in self.appearances() if self._trace is not NO_TRACE else ():
            if piece.kind is not self._kind:
                self._kind, score = piece.kind, overlay_score(piece)
                self._trace.record(
                    "line", "kind", frame.time, self.box, score, track=self.id, kind=piece.kind
                )

    def _backdate_reveal(self, earlier: Position, frames: Sequence[Frame]) -> None:
        """A line that is typed or wiped on began with its first letter."""
        if not (earlier.mask and frames and (shown := earlier.mask.revealed(frames[0], earlier.box))):
            return
        begun = self.transcript.read_at(frames[0], earlier.line)
        spelt = "".join(each for each, certainty in texts.characters(begun) if certainty >= READINGS.neutral)
        if not texts.is_start_of(spelt, self.transcript.reading.text):
            return
        for later, frame in pairwise(frames):
            if self.span.start - later.time > LINES.typing_pause:
                return
            if (before := earlier.mask.revealed(frame, earlier.box)) < shown:
                self.span.extend(later, earlier.box)
                shown, earlier.left_in_place = before, True
            if not shown:
                return
        self._saw_start = False

"""Following one line through the frames, forwards or backwards in time."""

from collections.abc import Sequence
from copy import copy

from detection.geometry import Box, TextLine
from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason, above
from indexer.tracking import texts
from indexer.tracking.line.mask import Presence, StrokeMask
from indexer.tracking.line.transcript import Transcript
from indexer.tracking.motion import Match, PatchFollower, Tones
from indexer.tracking.paths import Span
from indexer.tracking.thresholds import LINES, MOTION
from indexer.tracking.window import frame_away


class Position:
    """A still line is watched in every frame by its stroke mask. A moving one is matched less often."""

    def __init__(
        self,
        frame: Frame,
        line: TextLine,
        mask: StrokeMask | None,
        span: Span,
        transcript: Transcript,
        tones: Tones,
    ) -> None:
        self._tones = tones
        self._span, self._transcript, self.moved_at = span, transcript, frame.time
        self.velocity = self.shift = self._resting_shift = 0j
        """`shift` is how far the line has come since it was found."""
        self.left_in_place = False
        """Whether it vanished, or was replaced, where it stood, as a caption does."""
        self.may_be_covered = False
        """Whether it may be a sign, in front of which people pass."""
        self.is_covered = False
        """Whether something hides a part of it in this frame."""
        self.anchor(frame, line, mask)

    def anchor(self, frame: Frame, line: TextLine, mask: StrokeMask | None) -> None:
        """Compare with this view of the line from now on."""
        self.line, self.box, self.mask = line, line.box.intersection(frame.bounds), mask
        self.thickness = min(line.thickness, line.length)
        self._anchor_line, self._anchor_shift = line, self.shift
        self._follower = PatchFollower(frame, self.box, self.thickness, self.velocity, self._tones)
        self.seen, self.is_lost, self._tried_at = frame, False, frame.time
        self._whole_at = frame.time
        self._skipped: list[Frame] = []
        self._span.extend(frame, self.box)

    def reversed(self) -> "Position":
        """A twin that goes back in time. What it learns about the mask's background holds for both."""
        twin = copy(self)
        twin._follower, twin._skipped = copy(self._follower), []
        return twin

    def box_at(self, time: float) -> Box:
        return self.box if self.mask else self._follower.box_at(time)

    def advance(self, frame: Frame, ahead: Sequence[Frame], is_cut: bool, is_urgent: bool) -> Reason | None:
        """`ahead` are the frames beyond this one. A reason if the line has gone for good."""
        if self.mask:
            reason = self._watch(self.mask, frame, frame_away(frame, ahead, LINES.stride))
        else:
            reason = self._match(frame, is_cut, is_urgent or is_cut or not ahead)
        unseen = 0 if self._skipped else abs(frame.time - self.seen.time)
        return reason or above("seconds out of sight", unseen, LINES.most_hidden)

    def _watch(self, mask: StrokeMask, frame: Frame, neighbour: Frame) -> Reason | None:
        presence = mask.compare(frame, neighbour, self.box)
        is_changed = presence in (Presence.DOUBTFUL, Presence.GONE)
        self.is_covered = is_changed and self.may_be_covered and mask.is_partly_covered(frame, self.box)
        if presence is Presence.HIDDEN:
            return None
        if self.is_covered:
            # A wipe begins in the same way, but does not last.
            self.seen = frame
            if abs(frame.time - self._whole_at) > LINES.arrival:
                self._span.extend(frame, self.box)
            return None
        if is_changed:
            if (presence is Presence.GONE or mask.has_lost_strokes) and (match := self._find_moved(frame)):
                return self._move(mask, frame, neighbour, match)
            if presence is Presence.GONE:
                self.left_in_place = True
                return mask.change
            if reason := self._check(frame, self.line, mask.has_firm_doubt):
                return reason
            mask.forgive(frame, self.box, texts.turns_on_strokes(self._transcript.reading.text))
            if not mask.is_usable:
                self.anchor(frame, self.line, None)
        self.seen, self._whole_at = frame, frame.time
        self._span.extend(frame, self.box)
        return None

    def _check(self, frame: Frame, line: TextLine, is_firm: bool = True) -> Reason | None:
        reason = self._transcript.check(frame, line, is_firm)
        self.left_in_place = reason is not None and self._transcript.is_replaced
        return reason

    def _find_moved(self, frame: Frame) -> Match | None:
        centre, template = complex(*self.box.centre), self._follower.template
        match = template.find(frame, centre, self.thickness, LINES.jump * self.thickness)
        distance = abs(match.centre - centre)
        if match.score < MOTION.good_match or distance < self._least_shift:
            return None
        # A twin that was there before, such as the other team's 0, is not this line.
        is_far = distance > self.thickness / 2
        was_there = (
            is_far and template.find(self.seen, match.centre, 0, 0).score > match.score - LINES.least_shift
        )
        return None if was_there else match

    def _move(self, mask: StrokeMask, frame: Frame, neighbour: Frame, match: Match) -> Reason | None:
        box = self._follower.template.box(match.centre)
        line = self.line.transformed(1, box.x - self.box.x, box.y - self.box.y)
        is_inside = box.share_inside(frame.bounds) == 1
        is_exact = is_inside and mask.compare(frame, neighbour, box) is Presence.SHOWN
        # A centred caption also shifts when it changes by a letter.
        if not is_exact and (reason := self._check(frame, line)):
            return reason
        velocity = (match.centre - complex(*self.box.centre)) / (frame.time - self.seen.time)
        self._arrive(frame, match)
        if not is_exact:
            self.velocity = velocity if abs(velocity) < LINES.jump * self.thickness / LINES.stride else 0j
            self.anchor(frame, line, None)
        return None

    def _match(self, frame: Frame, is_cut: bool, is_urgent: bool) -> Reason | None:
        elapsed = abs(frame.time - self._tried_at)
        is_fast = not self.is_lost and abs(self.velocity) * elapsed > self.thickness
        if elapsed < LINES.stride * (1 + self.is_lost) and not (is_urgent or is_fast):
            self._skipped.append(frame)
            return None
        self._tried_at, skipped, self._skipped = frame.time, self._skipped, []
        if self._find(frame, is_wary=self.is_lost or is_cut) or self.is_lost:
            return None
        # Go through the skipped frames, for the exact last one or for a move too fast for the stride.
        before = self._follower.match.score
        self.is_lost = not (
            skipped and all(self._find(each, is_cut and each is frame) for each in (*skipped, frame))
        )
        self.left_in_place |= (
            self.is_lost and self._is_slow and before - self._follower.attempt.score > MOTION.least_match
        )
        return (
            Reason("match with the line", self._follower.attempt.score, MOTION.good_match)
            if self.left_in_place
            else None
        )

    def _find(self, frame: Frame, is_wary: bool) -> bool:
        # Reading settles a poor match of a slow line, which may be noisy, or gone from its background.
        may_read = self._is_slow and not self.is_lost and self._transcript.is_sure
        if self._follower.follow(frame, is_wary or may_read):
            self._arrive(frame, self._follower.match)
            return True
        if not may_read or self._follower.attempt.score < MOTION.least_match / 2:
            return False
        attempt, box = self._follower.attempt, self._follower.box_at(frame.time)
        if attempt.score >= MOTION.least_match:
            box = self._follower.template.box(attempt.centre, self._follower.match.zoom)
        line = self.line.transformed(1, box.x - self.box.x, box.y - self.box.y)
        if box.share_inside(frame.bounds) < LINES.inside or self._check(frame, line):
            return False
        self.shift += complex(box.x - self.box.x, box.y - self.box.y)
        self.velocity /= 2
        self.anchor(frame, line, None)
        return True

    def _arrive(self, frame: Frame, match: Match) -> None:
        template = self._follower.template
        corner = match.centre - template.centre * match.zoom
        self.line = self._anchor_line.transformed(match.zoom, round(corner.real), round(corner.imag))
        self.box = template.box(match.centre, match.zoom).intersection(frame.bounds)
        self.shift = self._anchor_shift + match.centre - template.centre
        self.seen, self.velocity = frame, self._follower.velocity
        self.is_lost = self.left_in_place = False
        if abs(self.shift - self._resting_shift) > self._least_shift:
            self.moved_at, self._resting_shift = frame.time, self.shift
        self._span.extend(frame, self.box)

    @property
    def _is_slow(self) -> bool:
        return abs(self.velocity) * LINES.stride < self.thickness / 4

    @property
    def _least_shift(self) -> float:
        return max(LINES.least_shift * self.thickness, 0.5)

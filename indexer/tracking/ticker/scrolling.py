"""Whether a detected line slides along one axis of the screen, judged from two frames."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.scan.trace import Reason, above, below
from indexer.tracking.motion import Template, pinned_share
from indexer.tracking.thresholds import LINES, MOTION, STROKES
from indexer.tracking.ticker.thresholds import SCROLLING
from indexer.tracking.window import FrameWindow, frame_away


class Scroll(NamedTuple):
    velocity: complex
    """Pixels a second, along one axis."""
    witness: Frame
    """The other frame."""


def find_scroll(window: FrameWindow, box: Box) -> Scroll | Reason | None:
    """None for a line that stands still, and a reason for one that moves but does not scroll."""
    frame = window.frame
    witness = _witness(frame, window.future, LINES.stride)
    if witness.time - frame.time < LINES.stride / 2:
        witness = _witness(frame, window.past, LINES.stride)
    # Near the picture's sides, the part would leave before the other frame.
    middle = box.intersection(frame.bounds.grown(-frame.bounds.width / 4, 0))
    part = _most_changed_part(frame, witness, middle if middle.width > box.width / 3 else box)
    if pinned_share(frame, witness, part) > 1 - STROKES.calm_share:
        return None
    template, seconds = Template(frame, part, box.height), witness.time - frame.time
    reach = abs(seconds) * box.height
    match = max(
        template.find(witness, template.centre, SCROLLING.fastest_crawl * reach, 0),
        template.find(witness, template.centre, 0, SCROLLING.fastest_roll * reach),
        key=lambda each: each.score,
    )
    length = abs(match.centre - template.centre) / box.height
    if reason := below("scroll speed", length / abs(seconds), SCROLLING.slowest):
        return reason
    if length < SCROLLING.telling_shift and window.past:
        witness = _witness(frame, window.past, abs(seconds) * SCROLLING.telling_shift / length)
        seconds, reach = witness.time - frame.time, 2 * SCROLLING.telling_shift * box.height
        match = template.find(witness, template.centre, reach, reach)
    shift = match.centre - template.centre
    aside, along = sorted((abs(shift.real) / box.height, abs(shift.imag) / box.height))
    return (
        below("scroll match", match.score, MOTION.least_match)
        or above("drift across the scroll", aside, SCROLLING.most_aside)
        or below("scroll length", along, SCROLLING.telling_shift / 2)
        or Scroll((shift.real if abs(shift.real) > abs(shift.imag) else shift.imag * 1j) / seconds, witness)
    )


def stands_still(window: FrameWindow, box: Box) -> bool:
    other = _witness(window.frame, window.past or window.future, LINES.rest)
    share = pinned_share(window.frame, other, _most_changed_part(window.frame, other, box))
    return other is not window.frame and share >= STROKES.least_stillness


def _witness(frame: Frame, others: Sequence[Frame], seconds: float) -> Frame:
    near = [other for other in others if abs(other.time - frame.time) <= SCROLLING.longest_step]
    return frame_away(frame, near, seconds)


def _most_changed_part(frame: Frame, other: Frame, box: Box) -> Box:
    length = SCROLLING.patch_length * box.height
    if not 0 < length < box.width:
        return box
    change = np.cumsum(
        cv2.absdiff(frame.luma[box.slices], other.luma[box.slices]).sum(axis=0, dtype=np.int64)
    )
    return Box(box.x + int((change[length:] - change[:-length]).argmax()), box.y, length, box.height)

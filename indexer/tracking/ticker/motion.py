"""Whether a detected line slides along one axis of the screen by itself, judged from two frames."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.tracking.ticker.course import LONGEST_STEP_SECONDS
from indexer.tracking.ticker.patch import Found, Patch, shrunk
from indexer.tracking.window import FrameWindow

# Speeds are in line heights a second, and lengths in line heights.
_SLOWEST, _FASTEST_CRAWL, _FASTEST_ROLL = 0.3, 40, 16
_PATCH_LENGTH = 7
_TELLING_SHIFT = 0.25
_MOST_DRIFT_ASIDE = 0.04
_SURROUNDINGS = 4

_BASELINE_SECONDS, _STANDING_SECONDS = 0.15, 0.4
# Text with no band behind it matches no better than this over busy footage.
_LEAST_LIKENESS = 0.5
# Grey levels, on average, by which noise alone sets two frames apart.
_NOISE = 2.5


class Motion(NamedTuple):
    """Pixels a second; one of the two is zero."""

    across: float
    down: float
    witness: Frame
    """The other frame."""


def find_motion(moment: FrameWindow, box: Box) -> Motion | None:
    frame = moment.frame
    witness = _frame_away(frame, moment.future, _BASELINE_SECONDS)
    if witness is None or witness.time - frame.time < _BASELINE_SECONDS / 2:
        witness = _frame_away(frame, moment.past, _BASELINE_SECONDS)
    if witness is None or (part := _most_changed_part(frame, witness, box)) is None:
        return None
    patch, seconds = Patch(frame, part), witness.time - frame.time
    found = _search_both_axes(patch, witness, abs(seconds) * box.height)
    shift = max(abs(found.across), abs(found.down)) / box.height
    if found.likeness < _LEAST_LIKENESS or shift < _SLOWEST * abs(seconds):
        return None
    if shift < _TELLING_SHIFT:
        witness = _frame_away(frame, moment.past, abs(seconds) * _TELLING_SHIFT / shift) or witness
        seconds, reach = witness.time - frame.time, 2 * _TELLING_SHIFT * box.height
        found = patch.find(witness, (-reach, reach), (-reach, reach))
    aside, along = sorted((abs(found.across) / box.height, abs(found.down) / box.height))
    if found.likeness < _LEAST_LIKENESS or aside > _MOST_DRIFT_ASIDE or along < _TELLING_SHIFT / 2:
        return None
    if abs(found.across) > abs(found.down):
        return Motion(found.across / seconds, 0, witness)
    return Motion(0, found.down / seconds, witness)


def carries_surroundings(frame: Frame, box: Box, motion: Motion, lines: Sequence[Box]) -> bool:
    """True of a sign in a pan or on a lorry. Other lines of text do not count, since credits move as one."""
    factor, seconds = max(box.height // 8, 1), motion.witness.time - frame.time
    across, down = motion.across * seconds, motion.down * seconds
    inner = frame.bounds.intersection(frame.bounds.moved(-across, -down))
    area = box.grown(_SURROUNDINGS * box.height, _SURROUNDINGS * box.height).intersection(inner)
    columns, rows = area.width // (2 * box.height), area.height * 3 // (2 * box.height)
    if min(columns, rows) < 1:
        return False
    here = shrunk(frame, area, factor)
    is_clear = np.ones_like(here)
    for line in lines:
        # A ticker's row is full of text, whether or not all of it was detected.
        taken = Box(area.x, line.y, area.width, line.height) if across else line
        taken = taken.grown(abs(across), abs(down) + factor).intersection(area)
        is_clear[taken.moved(-area.x, -area.y).scaled(1 / factor).slices] = 0
    if_still, if_carried, clear = (
        cv2.resize(errors * is_clear, (columns, rows), interpolation=cv2.INTER_AREA)
        for errors in (
            cv2.absdiff(here, shrunk(motion.witness, area, factor)),
            cv2.absdiff(here, shrunk(motion.witness, area.moved(across, down), factor)),
            1,
        )
    )
    carried = np.count_nonzero((if_still > _NOISE * clear) & (if_carried < 0.5 * if_still) & (clear > 0.5))
    left_behind = np.count_nonzero(
        (if_carried > _NOISE * clear) & (if_carried > 0.8 * if_still) & (clear > 0.5)
    )
    return bool(carried > max(0.4 * left_behind, 0.1 * np.count_nonzero(clear > 0.5)))


def stands_still(moment: FrameWindow, box: Box) -> bool:
    other = _frame_away(moment.frame, moment.past or moment.future, _STANDING_SECONDS)
    return other is not None and _most_changed_part(moment.frame, other, box) is None


def _frame_away(frame: Frame, others: Sequence[Frame], seconds: float) -> Frame | None:
    """The nearest that is so far away, or else the furthest."""
    found = None
    for other in others:
        away = abs(other.time - frame.time)
        if 0 < away <= LONGEST_STEP_SECONDS:
            found = other
        if away >= seconds:
            break
    return found


def _most_changed_part(frame: Frame, other: Frame, box: Box) -> Box | None:
    """A detector may join a ticker to the label beside it, so only a part is tested."""
    if min(box.width, box.height) < 2:
        return None
    rows = slice(box.y + box.height // 4, box.bottom - box.height // 4, max(box.height // 10, 1))
    here, there = (each.luma[rows, box.x : box.right] for each in (frame, other))
    change = np.cumsum(cv2.absdiff(here, there).sum(axis=0, dtype=np.int64))
    length = min(_PATCH_LENGTH * box.height, box.width - 1)
    changes = change[length:] - change[:-length]
    start = int(changes.argmax())
    contrast = cv2.meanStdDev(here[:, start : start + length])[1].item()
    if changes[start] / (length * len(here)) < max(_NOISE, 0.15 * contrast):
        return None
    return Box(box.x + start, box.y, length, box.height)


def _search_both_axes(patch: Patch, frame: Frame, height_seconds: float) -> Found:
    reach = _FASTEST_CRAWL * height_seconds
    crawled = patch.find(frame, (-reach, reach), (0, 0))
    if crawled.likeness > 0.9 and abs(crawled.down) < _MOST_DRIFT_ASIDE * patch.box.height:
        return crawled
    reach = _FASTEST_ROLL * height_seconds
    return max(crawled, patch.find(frame, (0, 0), (-reach, reach)), key=lambda found: found.likeness)

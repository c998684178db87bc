"""Correcting the detector's box for a still line: it may end early, or take in text on another plate."""

from dataclasses import replace
from itertools import pairwise

import cv2
import numpy as np

from detection.geometry import Box, TextLine
from indexer.tracking.line.mask import StrokeMask
from indexer.tracking.thresholds import LINES, STROKES
from indexer.tracking.window import Detection, FrameWindow, frame_away


def rejoined(detections: list[Detection]) -> list[Detection]:
    """The detector may break a long line in the middle, even inside a word."""
    lines: list[Detection] = []
    for each in detections:
        if (
            index := next(
                (
                    i
                    for i, line in enumerate(lines)
                    if each.line.is_upright and line.line.is_upright and are_halves(line.box, each.box)
                ),
                None,
            )
        ) is None:
            lines.append(each)
        else:
            whole = TextLine.upright(Box.around([each.box, lines[index].box]), each.line.score)
            lines[index] = replace(each, line=whole)
    return lines


def are_halves(one: Box, other: Box) -> bool:
    left, right = sorted((one, other))
    whole = Box.around([left, right])
    return (
        is_one_size(whole.height, min(left.height, right.height))
        and -whole.height < right.x - left.right < LINES.overhang * whole.height
        and whole.width > 2 * STROKES.short_line * whole.height
    )


def is_one_size(thickness: float, other: float) -> bool:
    return max(thickness, other) < LINES.same_size * max(min(thickness, other), LINES.tiny)


def completed(mask: StrokeMask, window: FrameWindow) -> Box:
    """The box, lengthened over any still marks in the line's own ink that continue it."""
    box, frame, height = mask.box, window.frame, mask.letter_height
    row = Box(box.x % mask.step, box.y, frame.bounds.width, box.height).intersection(frame.bounds)
    levels = mask.levels_in(frame, row)
    sides = [frame_away(frame, side, LINES.stride) for side in (window.past, window.future) if side] or [
        frame
    ]
    change = np.minimum.reduce([cv2.absdiff(levels, mask.levels_in(side, row)) for side in sides])
    is_ink = levels > mask.ink_level - mask.contrast / 2
    _, labels, stats, _ = cv2.connectedComponentsWithStats(is_ink.view(np.uint8))
    x, y, width, tall, area = stats.T
    moved = np.bincount(labels.ravel(), (change > STROKES.noise).ravel())
    strong = np.bincount(labels.ravel(), (levels > mask.ink_level - mask.contrast / 4).ravel())
    is_mark = (y > 0) & (y + tall < len(levels)) & (width < 4 * height) & (moved < area / 2) & (strong > 0)
    marks = list(zip(x[is_mark].tolist(), (x + width)[is_mark].tolist(), tall[is_mark].tolist(), strict=True))
    start, stop = box.x // mask.step, box.right // mask.step
    if not (inside := [mark for mark in marks if mark[1] > start and mark[0] < stop]):
        return box
    left = -_reach(-min(inside)[0], [(-end, -begin, size) for begin, end, size in marks], height)
    right = _reach(max(end for _, end, _ in inside), marks, height)
    margin = height / 4
    left_end = (left - margin) * mask.step if left <= start + 1 else box.x
    right_end = (right + margin) * mask.step if right >= stop - 1 else box.right
    return Box.between(left_end, box.y, right_end, box.bottom).intersection(frame.bounds)


def _reach(end: int, marks: list[tuple[int, int, int]], height: int) -> int:
    """How far marks continue a line to the right. A small one may be a stop, but must be close."""
    for left, right, size in sorted(marks):
        if left - end <= (STROKES.word_gap if size > height / 2 else 0.5) * height:
            end = max(end, right)
    return end


def fields(mask: StrokeMask, window: FrameWindow) -> list[Box]:
    """The box, cut where the ground changes both above and below the letters: at the side of a plate."""
    box, reach = mask.box, max(mask.letter_height * mask.step // 2, 3)
    if mask.letter_height * mask.step > box.height - 4:
        return [box]
    picture = window.frame.colour(box).astype(np.float32)
    rim = max(box.height // 8, 1)
    steps = []
    for rows in (picture[rim // 2 :][:rim], picture[::-1][rim // 2 :][:rim]):
        sides = np.lib.stride_tricks.sliding_window_view(rows.mean(axis=0), min(reach, box.width), axis=0)
        low, high = sides.min(axis=2), sides.max(axis=2)
        # How far apart the ranges of colour are on the two sides of each column, beyond a blurred border.
        before, after = slice(None, -reach - 2), slice(reach + 2, None)
        steps.append(np.maximum(low[after] - high[before], low[before] - high[after]).max(axis=1))
    step = np.minimum(*steps)
    cuts = [0, box.width]
    for column in np.argsort(-step)[: np.count_nonzero(step > 2 * STROKES.noise)].tolist():
        if min(abs(column + reach + 1 - cut) for cut in cuts) > box.height / 2:
            cuts.append(column + reach + 1)
    return [Box(box.x + left, box.y, right - left, box.height) for left, right in pairwise(sorted(cuts))]

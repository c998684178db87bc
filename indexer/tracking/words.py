"""Joining the words of an overlay that the detector boxed one by one, as it does in wide lettering."""

from dataclasses import replace

import cv2
import numpy as np

from detection.pixels import Floats, Image
from detection.recognizers import Reading
from detection.scripts.bidi import in_other_order
from indexer.scan.trace import Trace
from indexer.tracking import texts
from indexer.tracking.appearance import Appearance
from indexer.tracking.thresholds import LINES, LINKING
from storage.records import Kind


def join_words(pieces: list[Appearance], trace: Trace) -> list[Appearance]:
    """Neighbours in a row that look alike and come and go together become one line."""
    lines: list[Appearance] = []
    for piece in sorted(pieces, key=lambda each: each.box.x):
        index = next((i for i, line in enumerate(lines) if _goes_on_with(line, piece)), None)
        if index is None:
            lines.append(piece)
        else:
            line = lines[index] = _joined(lines[index], piece)
            tracks = [line.track, piece.track]
            trace.record(
                "link", "join", line.start, line.box, track=line.track, tracks=tracks, text=line.reading.text
            )
    return sorted(lines, key=lambda line: (line.start, line.box.y, line.box.x))


def _goes_on_with(left: Appearance, right: Appearance) -> bool:
    if not (left.kind is right.kind is Kind.OVERLAY and abs(left.end - right.end) <= LINKING.together):
        return False
    # The words of a live caption arrive one by one.
    typing = LINES.typing_pause * len(left.reading.text.split()) * right.features.get("appears in place", 0)
    before, after = left.box_at(right.start), right.box_at(right.start)
    height = max(before.height, after.height)
    return (
        -LINKING.together <= right.start - left.start <= max(typing, LINKING.together)
        and height < 1.5 * min(before.width, after.width) + height / 2
        and before.intersection(after._replace(x=before.x)).height > LINES.same_box * height
        and -height / 2 < after.x - before.right < LINES.overhang * height
        and not (left.reading.text[-1].isdigit() and right.reading.text[0].isdigit())
        and np.abs(_extremes(left.chip) - _extremes(right.chip)).max() < LINKING.colour_difference
    )


def _extremes(chip: Image) -> Floats:
    """The dark and the light colour, which are those of the ink and of its plate or outline."""
    extremes: Floats = np.percentile(chip.reshape(-1, 3), (4, 96), axis=0)
    return extremes


def _joined(left: Appearance, right: Appearance) -> Appearance:
    before, after = (texts.characters(in_other_order(each.reading)) for each in (left, right))
    drawn, certainties = zip(*before, (" ", 1.0), *after, strict=True)
    confidence = min(left.reading.confidence, right.reading.confidence)
    height, added = len(left.chip), right.box_at(right.start).right - left.box_at(right.start).right
    rest = cv2.resize(right.chip, (max(round(right.chip.shape[1] * height / len(right.chip)), 1), height))
    return replace(
        left,
        reading=in_other_order(Reading("".join(drawn), confidence, certainties)),
        box=left.box._replace(width=left.box.width + added),
        path=tuple(point._replace(width=point.width + added) for point in left.path),
        chip=np.hstack([left.chip, rest]),
    )

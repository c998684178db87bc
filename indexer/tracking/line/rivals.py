"""Deciding between tracks that claim the same ink: a line, and the tracks that are parts of it."""

from typing import NamedTuple

from detection.geometry import Box
from indexer.scan.trace import Reason, above
from indexer.tracking import texts
from indexer.tracking.line.track import LineTrack
from indexer.tracking.thresholds import LINES, READINGS


class Contest(NamedTuple):
    winners: list[LineTrack]
    losers: list[LineTrack]
    reason: Reason


def contest(track: LineTrack, started: list[LineTrack], tracks: list[LineTrack]) -> Contest | None:
    """For a track just started. A close call settles doubtful readings, and a tie keeps the older side."""
    # A moving line that crosses a still one is no part of it.
    present = [
        each
        for each in tracks
        if not each.position.is_lost and (each.is_still == track.is_still or each.is_arriving(track.found_at))
    ]
    holders = [each for each in present if track.box.share_inside(each.box) > LINES.inside]
    whole = max(holders, key=lambda each: max(each.box[2:]), default=track)
    parts = [
        each for each in present if each is not whole and each.box.share_inside(whole.box) > LINES.inside
    ]
    if not parts:
        return None
    is_one_word = whole.transcript.is_sure and " " not in whole.transcript.reading.text
    for part in () if is_one_word else parts:
        # A box that is much thicker than a whole line inside it spans two rows.
        if (
            _is_clear(part)
            and max(part.box[2:]) > max(whole.box[2:]) / 2
            and (
                reason := above(
                    "thickness of a line over its part",
                    whole.position.thickness / min(part.full_box[2:]),
                    LINES.same_size,
                )
            )
        ):
            return Contest(parts, [whole], reason)
    has_grown = all(
        texts.is_start_of(each.transcript.reading.text, whole.transcript.reading.text) for each in parts
    )
    if not (has_grown and whole in started) and _is_close(_weigh(whole, parts, whole in started)):
        for each in (whole, *parts):
            if each.is_still and not each.transcript.is_sure:
                each.transcript.settle()
    reason = _weigh(whole, parts, whole in started)
    return (
        Contest([whole], parts, reason)
        if reason.value > reason.threshold
        else Contest(parts, [whole], reason)
    )


def _weigh(whole: LineTrack, parts: list[LineTrack], is_new: bool) -> Reason:
    # Parts that overlap would count the same letters twice.
    distinct = [each for each in parts if not any(_lies_along(each.box, other.box) for other in parts)]
    readings = [each.transcript.reading for each in sorted(distinct, key=lambda each: each.box)]
    is_bridge = not whole.transcript.is_sure and sum(map(_is_clear, distinct)) > 1
    needed = READINGS.much_better if is_bridge else READINGS.better
    lead = texts.lead(whole.transcript.reading, readings)
    return Reason("lead of a line over its parts", lead, needed if is_new else -READINGS.better)


def _lies_along(box: Box, longer: Box) -> bool:
    return box.width < longer.width and share_a_line(box, longer) and adds_nothing(box, [longer])


def _is_close(lead: Reason) -> bool:
    """Whether careful readings could turn the result."""
    return abs(lead.value - lead.threshold) < READINGS.close_contest


def _is_clear(track: LineTrack) -> bool:
    return texts.legibility(track.transcript.reading) >= READINGS.sure


def share_a_line(first: Box, second: Box) -> bool:
    shared, height = first.intersection(second), min(first.height, second.height)
    return min(shared.height / height, shared.width / min(height, first.width, second.width)) > LINES.inside


def adds_nothing(box: Box, known: list[Box]) -> bool:
    """Whether the known boxes cover this one from end to end."""
    edge, slack = box.x, LINES.overhang * box.height
    for other in sorted(known):
        if other.x - edge > (slack if edge == box.x else box.height):
            return False
        edge = max(edge, other.right)
    return box.right - edge <= slack

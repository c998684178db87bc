"""Evidence that a number is worn. An inspection costs milliseconds, so a track has only a few."""

from dataclasses import dataclass
from typing import NamedTuple

from detection.digits.reader import NumberReading
from detection.geometry import Box
from indexer.decoding.frame import Frame
from indexer.tracking.camera import own_motion
from indexer.tracking.jersey.cloth import Cloth, cloth_around
from indexer.tracking.jersey.readers import NumberReaders
from indexer.tracking.jersey.thresholds import JERSEYS
from indexer.tracking.motion import Template, pinned_share

# What the general recognizer makes of stripes, seams and arms.
_STROKES = set("1Iil|!/\\()[]{}jJ ")


class View(NamedTuple):
    frame: Frame
    reading: NumberReading


@dataclass(frozen=True, slots=True)
class Inspection:
    cloth: Cloth
    is_pinned: bool
    screen_motion: float
    """In heights."""
    own_motion: float
    """In heights, against the scenery."""


def inspect(view: View, other: View) -> Inspection:
    """`other` shows the same number a moment earlier or later."""
    frame, pose, later = view.frame, view.reading.pose, other.reading.pose
    box, height = pose.padded(0.1, 0.1).box.intersection(frame.bounds), pose.height
    # The model's poses are too rough for motion, so the pixels are matched.
    template = Template(frame, box, height)
    guess = template.centre + complex(later.x - pose.x, later.y - pose.y)
    shift = template.find(other.frame, guess, height / 2, height / 2).centre - template.centre
    body = Box.between(pose.x - 2 * height, pose.y - 2.6 * height, pose.x + 2 * height, pose.y + 5.5 * height)
    pinned = is_pinned(view, other)
    own = 0 if pinned else own_motion(frame, other.frame, box, shift, body)
    return Inspection(cloth_around(frame, pose), pinned, abs(shift) / height, own / height)


def is_pinned(view: View, other: View) -> bool:
    return pinned_share(view.frame, other.frame, view.reading.pose.box) > JERSEYS.pinned


def is_in_line(readers: NumberReaders, view: View) -> bool:
    """Whether other characters stand beside the number, as in a clock, a price or an advert."""
    line, number = readers.read_line(view.frame, view.reading.pose.padded(1.5, 0.2)), view.reading.number
    sure = [
        each for each, certainty in zip(line.text, line.certainties, strict=True) if certainty > JERSEYS.sure
    ]
    bold = "".join(character for character in sure if character not in _STROKES)
    if len(bold) <= 2 and (bold.isdigit() or not bold):
        return False  # At most the other half of a number.
    return len(bold) > len(number.replace("1", "")) and len(sure) > len(number)

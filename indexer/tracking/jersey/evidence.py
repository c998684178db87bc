"""A close inspection of a number in one frame. It costs several milliseconds, so a track has only a few."""

from dataclasses import dataclass

from detection.digits.general import CHIP_HEIGHT, GeneralReader
from detection.digits.pose import Pose
from detection.digits.reader import NUMBERS, Glimpse, window_around
from indexer.decoding.frame import Frame
from indexer.tracking.jersey.cloth import Cloth, cloth_around
from indexer.tracking.jersey.motion import is_pinned, moves_alone
from indexer.tracking.jersey.views import view_of

# How far to either side, in heights, the next character of a line would be seen whole.
_LINE_REACH = 1.5
_SURE_CHARACTER = 0.8
# What the general recognizer makes of stripes, seams and arms.
_STROKES = set("1Iil|!/\\()[]{}jJ ")


@dataclass(frozen=True, slots=True)
class Evidence:
    number: str
    cloth: Cloth
    is_pinned: bool
    """To the screen."""
    moves_alone: bool
    """Against the background."""
    is_in_line: bool
    """Other characters stand beside it."""
    second_opinion: float
    """The general recognizer's chance for the same number."""


def inspect(
    general: GeneralReader, frame: Frame, glimpse: Glimpse, other: Frame, other_pose: Pose
) -> Evidence:
    """`other` is a frame a moment away, with the number's pose in it."""
    pose = glimpse.pose
    pinned = is_pinned(frame, other, pose)
    is_in_line = _is_in_line(general, frame, glimpse)
    opinion = 0.0
    if not is_in_line:
        chances = general.chances(view_of(frame, window_around(pose), CHIP_HEIGHT))
        opinion = float(chances[NUMBERS.index(glimpse.number)])
    is_alone = not pinned and moves_alone(frame, pose, other, other_pose)
    return Evidence(glimpse.number, cloth_around(frame, pose), pinned, is_alone, is_in_line, opinion)


def _is_in_line(general: GeneralReader, frame: Frame, glimpse: Glimpse) -> bool:
    reading = general.recognizer.read(view_of(frame, glimpse.pose.padded(_LINE_REACH, 0.2), CHIP_HEIGHT))
    sure = [
        each
        for each, chance in zip(reading.text, reading.certainties, strict=True)
        if chance > _SURE_CHARACTER
    ]
    bold = "".join(character for character in sure if character not in _STROKES)
    if len(bold) <= 2 and (bold.isdigit() or not bold):
        return False  # At most the other half of a number.
    return len(bold) > len(glimpse.number.replace("1", "")) and len(sure) > len(glimpse.number)

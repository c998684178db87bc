"""Following a number from frame to frame, forwards or backwards."""

from functools import partial

import cv2

from detection.digits.pose import Pose
from detection.digits.reader import Glimpse, completed, window_around, windows_for_pair
from indexer.decoding.frame import Frame
from indexer.tracking.jersey.readers import Readers
from indexer.tracking.jersey.tally import is_part
from indexer.tracking.motion import PatchFollower

_LEAST_PRESENCE = 0.5
# To be taken up again without a match of its pixels, the number itself must be read.
_LEAST_CHANCE_UNMATCHED = 0.4
_SURE = 0.85
_WIDEST_DIGIT = 0.85
# The general reader takes ten times as long, so a trail asks it this often, and less if it does not help.
_CONSULTATIONS, _WORTH_CONSULTING = 12, 0.1
# Against a height that changes slowly, so that a trail cannot swell from the number to the whole player.
_MOST_GROWTH, _HEIGHT_RATE = 1.5, 0.25
# Grey levels. Half of the number on a much lighter or darker shirt is another player's whole number.
_MOST_TONE_CHANGE, _TONE_RATE = 70, 0.1
# In heights. The model reads best, and judges size best, in the middle of its window.
_OFF_CENTRE = 0.15


class Trail:
    """Matching pixels says where to look; the digit model says whether the number is there, and how."""

    def __init__(self, readers: Readers, frame: Frame, pose: Pose) -> None:
        self._readers, self._consultations = readers, _CONSULTATIONS
        self._tone, self._usual_height = _tone(frame, pose), pose.height
        self._settle(frame, pose, 0j)

    def expected(self, time: float) -> Pose:
        x, y = self._follower.box_at(time).centre
        return self.pose.transformed(1, x - self._anchor[0], y - self._anchor[1])

    def follow(self, frame: Frame, number: str) -> Glimpse | None:
        is_matched = self._follower.follow(frame)
        expected = self.expected(frame.time)
        if expected.box.share_inside(frame.bounds) < 0.5:
            return None
        glimpse = self._read(frame, expected, number)
        if not self._is_same(glimpse, number, is_matched):
            return None
        change = _tone(frame, glimpse.pose) - self._tone
        if glimpse.number == number:
            self._tone += _TONE_RATE * change
        elif abs(change) > _MOST_TONE_CHANGE:
            return None
        self.move_to(frame, glimpse.pose)
        return glimpse

    def move_to(self, frame: Frame, pose: Pose) -> None:
        elapsed = frame.time - self.time
        moved = complex(pose.x - self.pose.x, pose.y - self.pose.y)
        is_matched = self._follower.time == frame.time or not elapsed
        self._settle(frame, pose, self._follower.velocity if is_matched else moved / elapsed)

    def _settle(self, frame: Frame, pose: Pose, velocity: complex) -> None:
        box = pose.padded(0.15, 0.1).box.intersection(frame.bounds)
        self._follower, self._anchor = PatchFollower(frame, box, pose.height, velocity), box.centre
        self.pose, self.time = pose, frame.time
        self._usual_height += _HEIGHT_RATE * (pose.height - self._usual_height)

    def _read(self, frame: Frame, expected: Pose, number: str) -> Glimpse:
        look = partial(self._readers.look, frame)
        (glimpse,) = look([window_around(expected)])
        if glimpse.presence >= _LEAST_PRESENCE and expected.distance(glimpse.pose) > _OFF_CENTRE:
            glimpse = max(glimpse, *look([window_around(glimpse.pose)]), key=lambda each: each.certainty)
        if glimpse.presence >= _LEAST_PRESENCE and len(glimpse.number) == 1:
            return completed(glimpse, look(windows_for_pair(glimpse.pose)))
        if glimpse.certainty < _LEAST_CHANCE_UNMATCHED and expected.width < _WIDEST_DIGIT * expected.height:
            # A second digit that comes out of hiding makes the narrow window look like part of a word.
            glimpse = max(glimpse, *look(windows_for_pair(expected)), key=lambda each: each.certainty)
        is_doubtful = glimpse.presence > _WORTH_CONSULTING and glimpse.certainty < _SURE
        if is_doubtful and self._consultations and len(number) == len(glimpse.number) == 2:
            glimpse = self._readers.reconsider(frame, glimpse)
            self._consultations -= 1 if glimpse.certainty >= _SURE else min(3, self._consultations)
        return glimpse

    def _is_same(self, glimpse: Glimpse, number: str, is_matched: bool) -> bool:
        growth, read = glimpse.pose.height / self._usual_height, glimpse.number
        if glimpse.presence < _LEAST_PRESENCE or not 1 / _MOST_GROWTH < growth < _MOST_GROWTH:
            return False
        if read == number or is_part(read, number) or is_part(number, read):
            return is_matched or glimpse.certainty >= _LEAST_CHANCE_UNMATCHED
        return is_matched and (glimpse.certainty < _SURE or bool(set(read) & set(number)))


def _tone(frame: Frame, pose: Pose) -> float:
    pixels = frame.luma[window_around(pose).box.intersection(frame.bounds).slices]
    return cv2.mean(pixels)[0] if pixels.size else 0.0

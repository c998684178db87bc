"""Following a number from frame to frame, forwards or backwards."""

from functools import partial

import cv2

from detection.digits.pose import Pose
from detection.digits.reader import NumberReading, completed, is_part, window_around, windows_for_pair
from indexer.decoding.frame import Frame
from indexer.tracking.jersey.readers import NumberReaders
from indexer.tracking.jersey.thresholds import JERSEYS
from indexer.tracking.motion import PatchFollower


def is_alike(one: str, other: str) -> bool:
    return one == other or is_part(one, other) or is_part(other, one)


class NumberFollower:
    """Matching pixels says where to look; the digit model says whether the number is there, and how."""

    def __init__(self, readers: NumberReaders, frame: Frame, pose: Pose) -> None:
        self._readers = readers
        self._tone, self._usual_height = _tone(frame, pose), pose.height
        self._restart(frame, pose, 0j)

    def expected(self, time: float) -> Pose:
        x, y = self._patch.box_at(time).centre
        return self.pose.transformed(1, x - self._anchor[0], y - self._anchor[1])

    def follow(self, frame: Frame, number: str) -> NumberReading | None:
        is_matched = self._patch.follow(frame)
        expected = self.expected(frame.time)
        if expected.box.share_inside(frame.bounds) < 0.5:
            return None
        reading = self._read(frame, expected)
        if is_matched and reading.presence < JERSEYS.sure and reading.number == number and len(number) == 2:
            # The digit model doubts some real lettering, such as digits with a line inside each stroke.
            second = self._readers.second_opinion(frame, reading.pose)
            reading = max(reading, second, key=lambda each: each.certainty * (each.number == number))
        if not (self._is_same(reading, number, is_matched) and self.has_same_tone(frame, reading.pose)):
            return None
        if reading.number == number:
            self._tone += (_tone(frame, reading.pose) - self._tone) / 4
        self.move_to(frame, reading.pose)
        return reading

    def has_same_tone(self, frame: Frame, pose: Pose) -> bool:
        return abs(_tone(frame, pose) - self._tone) <= JERSEYS.most_tone_change

    def move_to(self, frame: Frame, pose: Pose) -> None:
        elapsed = frame.time - self.time
        moved = complex(pose.x - self.pose.x, pose.y - self.pose.y)
        is_matched = self._patch.time == frame.time or not elapsed
        self._restart(frame, pose, self._patch.velocity if is_matched else moved / elapsed)

    def _restart(self, frame: Frame, pose: Pose, velocity: complex) -> None:
        """Cloth folds and turns, so the patch is taken anew from each frame in which the number is read."""
        box = pose.padded(0.15, 0.1).box.intersection(frame.bounds)
        self._patch, self._anchor = PatchFollower(frame, box, pose.height, velocity), box.centre
        self.pose, self.time = pose, frame.time
        self._usual_height += (pose.height - self._usual_height) / 4

    def _read(self, frame: Frame, expected: Pose) -> NumberReading:
        read = partial(self._readers.read, frame)
        (reading,) = read([window_around(expected)])
        if reading.presence >= JERSEYS.likely and len(reading.number) == 1:
            return completed(read, reading)
        if reading.certainty < JERSEYS.likely and expected.width < 0.85 * expected.height:
            # A second digit that comes out of hiding makes a narrow window look like part of a word.
            return max(reading, *read(windows_for_pair(expected)), key=lambda each: each.certainty)
        return reading

    def _is_same(self, reading: NumberReading, number: str, is_matched: bool) -> bool:
        growth = reading.pose.height / self._usual_height
        if reading.presence < JERSEYS.likely or max(growth, 1 / growth) > JERSEYS.most_growth:
            return False
        if is_alike(reading.number, number):
            return True
        return is_matched and (reading.certainty < JERSEYS.sure or bool(set(reading.number) & set(number)))


def _tone(frame: Frame, pose: Pose) -> float:
    pixels = frame.luma[window_around(pose).box.intersection(frame.bounds).slices]
    return cv2.mean(pixels)[0] if pixels.size else 0.0

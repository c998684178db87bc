"""From proposed places to the numbers that stand there."""

from collections.abc import Sequence

from detection.digits.pose import Pose
from detection.digits.reader import NumberReading, ReadWindows, completed, window_around

# The presence that a first, loosely framed reading needs to earn a second.
_PROMISING = 0.2
# In heights: two readings this close are of the same digits, and of the same number.
_SAME_DIGITS, _SAME_NUMBER = 0.15, 0.6


def spot(read: ReadWindows, places: Sequence[Pose]) -> list[NumberReading]:
    """The numbers at the places, or of which the places are one digit, each once.

    The reading of a place that shows no number is returned too, with a certainty near zero.
    """
    # Wide enough to show most of a second digit on either side.
    first = read([Pose(place.x, place.y, 1.8 * place.height, 1.5 * place.height) for place in places])
    promising = _apart([each for each in first if each.presence >= _PROMISING], _SAME_DIGITS)
    framed = read([window_around(each.pose) for each in promising])
    whole = [
        completed(read, each) if len(each.number) == 1 and each.certainty >= _PROMISING else each
        for each in framed
    ]
    return _apart(whole, _SAME_NUMBER) + [each for each in first if each.presence < _PROMISING]


def _apart(readings: list[NumberReading], least_distance: float) -> list[NumberReading]:
    kept: list[NumberReading] = []
    # A number is preferred to one of its digits.
    for reading in sorted(readings, key=lambda each: -each.certainty * len(each.number)):
        near = (other for other in kept if reading.pose.distance(other.pose) < least_distance)
        # A whole player may pass for a number, and must not hide the surer one on the shirt.
        if all(other.pose.growth(reading.pose) > 2 and other.certainty < reading.certainty for other in near):
            kept.append(reading)
    return kept

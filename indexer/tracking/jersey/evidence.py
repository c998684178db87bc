"""All that is known of one track, as the features of the jersey score."""

import math
from collections import deque
from collections.abc import Sequence
from statistics import fmean, median

from detection.digits.reader import NUMBERS, NumberReading
from detection.pixels import Floats
from indexer.scan.trace import Reason
from indexer.tracking.jersey.cloth import Shape
from indexer.tracking.jersey.colour import is_skin
from indexer.tracking.jersey.inspection import Inspection, View, inspect, is_in_line, is_pinned
from indexer.tracking.jersey.readers import NumberReaders
from indexer.tracking.jersey.thresholds import JERSEY_SCORE, JERSEYS
from indexer.tracking.jersey.votes import NumberVotes
from indexer.tracking.scores import ramp


class Evidence:
    def __init__(self, readers: NumberReaders) -> None:
        self._readers, self.votes = readers, NumberVotes()
        self.inspections: deque[Inspection] = deque(maxlen=JERSEYS.inspections)
        self._inspected: deque[float] = deque(maxlen=JERSEYS.inspections)
        self._opinions: deque[Floats] = deque(maxlen=JERSEYS.inspections)
        self._compared = self._pinned = 0
        self._lines: list[bool] = []

    def add(self, view: View, others: Sequence[View]) -> None:
        self.votes.add(view.reading)
        if other := _a_moment_from(view, others):
            self._compared += 1
            self._pinned += is_pinned(view, other)

    def score(self, best: NumberReading) -> Reason:
        return JERSEY_SCORE.of(self._features(best))

    def inspect(self, views: Sequence[View], number: str, is_jersey: bool) -> bool:
        """Inspects the clearest of the latest views. False if none is new, or the votes are too few."""
        fresh = [
            each for each in views if each.reading.number == number and each.frame.time not in self._inspected
        ]
        if not fresh or self.votes.count(number) < (1 if len(number) == 2 else 2):
            return False
        view = max(fresh, key=lambda each: each.reading.certainty)
        if not (other := _a_moment_from(view, views)):
            return False
        self._inspected.append(view.frame.time)
        self.inspections.append(inspect(view, other))
        self._consult(view, is_jersey)
        return True

    def _consult(self, view: View, is_jersey: bool) -> None:
        """The head and the reading of the line are slow, so they are made only where they can decide."""
        hoped = self._features(view.reading) | {"votes": 1, "clarity": 1}
        opinion = min(hoped["second opinion"] + 1 / (len(self._opinions) + 1), 1)
        is_known = is_jersey and len(self._opinions) >= JERSEYS.inspections / 2
        if is_known or JERSEY_SCORE.shortfall(hoped | {"second opinion": opinion, "in a line of text": 0}):
            return
        reading = self._readers.second_opinion(view.frame, view.reading.pose)
        self._opinions.append(reading.presence * reading.probabilities)
        self.votes.add_second_opinion(self._opinions[-1])
        hoped = self._features(view.reading) | {"votes": 1, "clarity": 1, "in a line of text": 0}
        if len(self._lines) < JERSEYS.line_readings and not JERSEY_SCORE.shortfall(hoped):
            self._lines.append(is_in_line(self._readers, view))

    def _features(self, best: NumberReading) -> dict[str, float]:
        if not self.inspections:
            return self._legibility(best)
        pinned, in_line = self._pinned / max(self._compared, 1), fmean(self._lines or [0])
        return self._legibility(best) | wornness(self.inspections, pinned, in_line)

    def _legibility(self, best: NumberReading) -> dict[str, float]:
        number = best.number
        opinions = sorted((float(each[NUMBERS.index(number)]) for each in self._opinions), reverse=True)
        # A turning player shows the number well in only some frames, but one frame alone may mislead.
        opinion = fmean(opinions[: max(len(opinions) // 2, 2)]) if len(opinions) > 1 else 0.8 * sum(opinions)
        return {
            "votes": ramp(math.log2(self.votes.count(number) + 1e-9), 0, 4),
            "clarity": ramp(best.certainty, 0.8, 0.99),
            "agreement": ramp(self.votes.agreement(number), 0.2, 0.8),
            "second opinion": opinion,
            "lone digit": len(number) == 1,
            "like a stripe or a letter": number in ("1", "11") or number.startswith("0"),
            "small": ramp(best.pose.height, 18, 9),
            "leaning": ramp(abs(best.pose.lean), 0.3, 0.7),
        }


def _a_moment_from(view: View, views: Sequence[View]) -> View | None:
    """The one against which the view's motion is best measured."""
    gaps = [(abs(each.frame.time - view.frame.time), each) for each in views]
    far_enough = [(gap, each) for gap, each in gaps if gap >= JERSEYS.baseline / 4]
    return min(far_enough, key=lambda pair: abs(pair[0] - JERSEYS.baseline))[1] if far_enough else None


def wornness(inspections: Sequence[Inspection], pinned: float, in_line: float) -> dict[str, float]:
    """`pinned` is a share of all readings: a graphic is first noticed, and so inspected, as it slides."""
    # Even a player whom the camera follows sways on the screen. A graphic does not.
    moving = [0 if each.is_pinned else ramp(each.screen_motion, 0.02, 0.08) for each in inspections]
    # The scenery's motion is measured less exactly in a fast pan.
    alone = [ramp(each.own_motion - each.screen_motion / 8, 0.04, 0.16) for each in inspections]
    by_itself = min(fmean(map(min, moving, alone)), 1 - pinned)
    cloths = [each.cloth for each in inspections]
    figures = [each.shape is Shape.FIGURE for each in cloths]
    torso = fmean(figures)
    # A player who has moved and then stands still is no less a wearer. One inspection alone may mislead.
    signs = [min(a, b, 1 - pinned) + figure for a, b, figure in zip(moving, alone, figures, strict=True)]
    wearer = max(by_itself + torso, _best_run(signs))
    return {
        "moves by itself": by_itself,
        "moves with the scenery": fmean(max(a - b, 0) for a, b in zip(moving, alone, strict=True)),
        "pinned": math.sqrt(pinned),
        # Motion and shape show the same thing, so the second adds less.
        "on a torso": torso * (1 - 0.6 * by_itself),
        "no sign of a wearer": ramp(wearer, 0.7, 0.2),
        "on a plate or page": fmean(each.shape in (Shape.PLATE, Shape.PAGE) for each in cloths),
        # What is read beside a torso is an advert behind it.
        "in a line of text": in_line * ramp(torso, 0.4, 0),
        "on a wide ground": median(each.spread for each in cloths),
        "on skin": fmean(is_skin(each.colour) for each in cloths),
    }


def _best_run(values: Sequence[float]) -> float:
    """The highest mean of several in a row; 0 if there are too few."""
    length = JERSEYS.inspections // 2
    return max((fmean(values[end - length : end]) for end in range(length, len(values) + 1)), default=0)

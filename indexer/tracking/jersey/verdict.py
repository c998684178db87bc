"""Weighing the evidence: is this a number, and is it worn?"""

from collections.abc import Sequence
from statistics import fmean, median

from indexer.tracking.jersey.cloth import Shape
from indexer.tracking.jersey.evidence import Evidence
from indexer.tracking.jersey.tally import Tally

# The votes that prove a number, by how many digits it has. Many things look like one digit for a moment,
# and a leading 0 is more often the letter O.
_ENOUGH_VOTES = {1: 6.0, 2: 1.7}
_LEAST_AGREEMENT = 0.5
_LEAST_OPINION, _GOOD_OPINION, _SURE_OPINION = 0.35, 0.7, 0.9
# Where the general reader stays unsure, as it does of letters too, the votes must be this many times enough.
_AMPLE_SURPLUS = 5
# Pixels. Smaller digits are misread more often, so they need more votes.
_CLEAR_HEIGHT = 18
# In Lab, as `Cloth` measures it; less is a crease or a shadow.
_LEAST_CONTRAST = 25
# In heights of the number, and as a share of the inspections.
_LEAST_TRAVEL, _LEAST_ALONE = 0.3, 0.4


def is_promising(tally: Tally, height: float) -> bool:
    """Whether the number has been read often enough to be worth an inspection."""
    return _surplus(tally, height) >= 0.5


def is_jersey(tally: Tally, evidence: Sequence[Evidence], height: float, travel: float) -> bool:
    """`travel` is how far the number has ranged over the screen, in its heights."""
    surplus = _surplus(tally, height)
    if surplus < 1 or tally.agreement < _LEAST_AGREEMENT:
        return False
    return _is_confirmed(tally.winner, evidence, surplus) and _is_worn(evidence, travel)


def _surplus(tally: Tally, height: float) -> float:
    """The winner's votes over those that it needs."""
    number = tally.winner
    needed = _ENOUGH_VOTES[1 if number.startswith("0") else len(number)] * max(_CLEAR_HEIGHT / height, 1) ** 3
    return tally.votes(number) / needed


def _is_confirmed(number: str, evidence: Sequence[Evidence], surplus: float) -> bool:
    opinions = [each.second_opinion for each in evidence if each.number == number]
    if len(number) == 1 or number.startswith("0"):
        return len(opinions) >= 2 and median(opinions) >= _GOOD_OPINION
    if len(opinions) == 1:
        return opinions[0] >= _SURE_OPINION and evidence[-1].moves_alone
    best = fmean(sorted(opinions)[-2:] or [0])
    return best >= _GOOD_OPINION or (best >= _LEAST_OPINION and surplus >= _AMPLE_SURPLUS)


def _is_worn(evidence: Sequence[Evidence], travel: float) -> bool:
    if fmean(each.is_in_line for each in evidence) > 0.3:
        return False
    if median(each.cloth.contrast for each in evidence) < _LEAST_CONTRAST:
        return False
    if fmean(each.cloth.shape in (Shape.PLATE, Shape.PAGE) for each in evidence) >= 0.5:
        return False
    if fmean(each.cloth.shape is Shape.FIGURE for each in evidence) > 0.5:
        return True
    return travel >= _LEAST_TRAVEL and fmean(each.moves_alone for each in evidence) >= _LEAST_ALONE

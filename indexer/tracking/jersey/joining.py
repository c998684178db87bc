"""Which finished pieces are one stretch in which a number is worn."""

import math

from indexer.tracking.appearance import Appearance
from indexer.tracking.jersey.colour import colour_distance
from indexer.tracking.jersey.follower import is_alike
from indexer.tracking.jersey.thresholds import JERSEYS


def belong_together(one: Appearance, other: Appearance) -> bool:
    gap = -one.overlap(other)
    if gap > JERSEYS.longest_gap:
        return False
    time = max(one.start, other.start) - gap / 2
    here, there = one.box_at(time), other.box_at(time)
    distance = math.dist(here.centre, there.centre) / max(here.height, there.height)
    number, other_number = one.reading.text, other.reading.text
    if not (is_alike(number, other_number) or (gap < 0 and distance < JERSEYS.same_place)):
        return False
    colours = one.background_colour, other.background_colour
    # Shade changes a shirt's colour by up to twice as much as folds do.
    if colours[0] and colours[1] and colour_distance(colours[0], colours[1]) > 2:
        return False
    # The same number may stand on the back and on a sleeve, two heights apart.
    return distance < (2 if number == other_number else 1) + JERSEYS.speed * max(gap, 0)

"""The thresholds of the jersey tracker, with their units and reasons. A height is that of the number."""

from dataclasses import dataclass

from indexer.tracking.scores import Score


@dataclass(frozen=True, slots=True)
class SearchEffort:
    interval: float
    """Seconds between searches for numbers that no track follows; 1.5 times that above `area`."""
    idle_factor: int
    """On that interval, once a shot has shown no number for `longest_gap`."""
    area: int
    """Pixels. The frame is halved until it has no more, and digits must then be 9 px tall."""
    moving_area: int
    """Pixels that may be searched at twice that resolution, where things move against the camera."""
    least_proposal: float
    """Probability from which a place is ranked."""
    most_places: int
    """That the digit model is shown in one search."""
    least_certainty: float
    """Of a first reading of two digits, to start a track. A lone digit needs the square root."""


EFFORTS = {
    "fast": SearchEffort(4.0, 1, 480 * 272, 0, 0.7, 6, 0.7),
    "default": SearchEffort(1 / 3, 2, 480 * 272, 0, 0.7, 6, 0.7),
    "sports": SearchEffort(0.16, 1, 960 * 544, 400_000, 0.25, 36, 0.3),
}


@dataclass(frozen=True, slots=True)
class Jerseys:
    most_tracks: int = 32
    """Bounds the work on a page full of figures. Two teams and their officials fit."""
    unchanged: float = 1.5
    """Grey levels. A place that has changed less since the last search is not read again."""
    moving_share: float = 0.04
    """Of the pixels around a point that have moved against the camera, if a player is there."""
    new_stride: float = 0.03
    """Seconds between readings of a new track, which may have only a third of a second to be confirmed."""
    stride: float = 0.075
    """The same for a jersey. It is twice as long for an older track that is still unconfirmed."""
    probation: int = 16
    """Readings for which a track is new."""
    patience: float = 1.0
    """Seconds out of sight that end a jersey's track: it may pass behind another player."""
    brief_patience: float = 0.3
    """The same for an unconfirmed track, and for following one backwards."""
    longest_gap: float = 2.0
    """Seconds between two pieces of one row, while the player is turned away."""
    speed: float = 5.0
    """Heights a second that a hidden player may run."""
    same_place: float = 0.6
    """Heights between two readings of the same number."""
    most_growth: float = 1.5
    """Factor on the usual height, so that a track cannot swell from the number to the whole player."""
    most_tone_change: float = 70
    """Grey levels. A number on a much lighter or darker shirt is another player's."""
    likely: float = 0.45
    """Probability from which a reading continues a track."""
    sure: float = 0.85
    """Probability from which a character is believed."""
    whole_share: float = 0.15
    """Of the votes for its digits alone, which a pair needs to be taken for the whole number."""
    whole_votes: float = 4.0
    """Votes that are enough for this, however long one digit was hidden."""
    share_with_one: float = 0.5
    """Of the votes for a lone digit, which that digit with a 1 needs. An arm beside it passes for a 1."""
    baseline: float = 0.24
    """Seconds over which motion is measured."""
    longest_pause: float = 1.0
    """Seconds between inspections. Before that, each pause is half of the track's age."""
    inspections: int = 8
    """The latest so many are weighed."""
    line_readings: int = 3
    """Of the strip around a number. One alone may miss blurred letters, or take limbs for some."""
    pinned: float = 0.8
    """Share of a number's edges that stay on their pixels, if it is a graphic."""
    same_colour: float = 20
    """Distance in Lab, with lightness at under half its weight, between two parts of one cloth."""


JERSEYS = Jerseys()

PLACE_SCORE = Score("place score", 1.0, {"proposal": 1, "contrast": 2, "size": 1.5, "motion": 2.5})
"""Ranks the proposed places. The proposal is a logit; the other features run from 0 to 1."""

JERSEY_SCORE = Score(
    "jersey score",
    5.6,
    {
        "votes": 2.5,
        "clarity": 1,
        "agreement": 1,
        "second opinion": 3,
        "lone digit": -1.2,
        "like a stripe or a letter": -1,
        "small": -1,
        "leaning": -1,
        "on skin": -2,
        "moves by itself": 2,
        "on a torso": 2.5,
        "no sign of a wearer": -2.7,
        "moves with the scenery": -1,
        "pinned": -2.5,
        "on a wide ground": -0.7,
        "on a plate or page": -6,
        "in a line of text": -5,
    },
)
"""A track that reaches this is a jersey. Every feature runs from 0 to 1."""

"""The thresholds of tracking, with their units and reasons. A thickness is the height of a line's box."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Motion:
    template_thickness: int = 16
    """Pixels. Letters are still distinct at this size, and matching costs little."""
    least_match: float = 0.5
    """Correlation. Text with no plate matches no better over busy footage."""
    good_match: float = 0.72
    """Correlation that is needed after a cut or a loss, when a chance likeness is more probable."""
    least_contrast_kept: float = 0.35
    """Share of the template's. Correlation ignores contrast, and would accept faint grain."""
    least_visible: float = 0.4
    """Share of a patch that must be inside the picture."""
    least_reach: float = 0.6
    """Thicknesses around the predicted place that are searched."""
    speed: float = 4.0
    """Thicknesses a second by which that search widens."""
    zoom_step: float = 1.04
    edge_noise: float = 0.1
    """Share of the strongest edge by which coding changes an edge that has not moved."""
    surroundings: float = 4.0
    """Thicknesses around a line in which the scenery's motion is measured."""
    corners: int = 60
    least_corners: int = 6
    least_carried: float = 0.3
    """Share of the corners around a line that move with it, if it is part of the scenery."""


@dataclass(frozen=True, slots=True)
class Strokes:
    """For the stroke mask of a line that stands still."""

    watched_thickness: int = 32
    """Pixels. A larger line is watched at every second or third pixel."""
    noise: int = 14
    """Grey levels by which coding changes a still picture."""
    least_contrast: int = 10
    """Grey levels between the ink and the ground."""
    faded: float = 0.2
    """Share of its contrast under which a fading line has gone."""
    change: float = 0.3
    """Share of the contrast by which a pixel changes when a stroke comes or goes."""
    smallest_stroke: float = 0.009
    """Share of a square as tall as the letters: the least change that can make another character."""
    smallest_letter: float = 0.06
    """The same, for a line of words whose background has raised false alarms."""
    most_false_alarms: int = 5
    """Each costs a reading. After these, the ground of a line of words is no longer watched."""
    short_line: float = 6
    """Thicknesses. A shorter line is cheap to read, and may be a score whose 5 becomes a 6 by one stroke."""
    calm_share: float = 0.1
    """Of the ground. If less than this changes, the line is on a plate."""
    most_lost: float = 0.25
    """Share of the strokes. Background is never that much of a mask."""
    most_covered: float = 0.6
    """Share of a sign's length. With more behind a player, what is left is another text."""
    least_stillness: float = 0.6
    """Share of the strokes' rims that is unchanged just before or just after."""
    word_gap: float = 0.7
    """Letter heights. Ink further from the end of a line is not part of it."""


@dataclass(frozen=True, slots=True)
class Lines:
    """For following overlays and scene text."""

    stride: float = 0.095
    """Seconds between looks at a moving line, and over which a new stroke must hold."""
    rest: float = 0.4
    """Seconds without motion after which a line is watched by its stroke mask again."""
    unsteady_rest: float = 1.8
    """The same for a line that shakes, and so often seems to rest for a moment."""
    least_shift: float = 0.02
    """Thicknesses, and at least half a pixel. A smaller shift is noise."""
    least_drift: float = 0.07
    """Pixels. A graphic stays within this, and a camera at rest seldom does."""
    drift_measurements: int = 12
    """Enough to tell a line that drifts from one that only slid in."""
    jump: float = 3
    """Thicknesses that a line may scroll from one frame to the next."""
    most_hidden: float = 1.8
    """Seconds for which a line may be covered, or have the colour of its background."""
    arrival: float = 0.65
    """Seconds that a caption takes to fade or slide in."""
    second_search: float = 0.13
    """Seconds after a line has gone. A short caption that replaced it is still up."""
    typing_pause: float = 0.9
    """Seconds. A line that grows again within this is still being revealed."""
    same_box: float = 0.7
    """Intersection over union of two detections of one line."""
    same_size: float = 1.45
    """Ratio of the thicknesses of two detections of one line."""
    tiny: int = 10
    """Pixels. A box as thin as this tells little of its letters' size, and cannot hold two rows."""
    overhang: float = 0.4
    """Thicknesses. Boxes of one line vary less than this, and one more character adds more."""
    inside: float = 0.6
    """Share of a box that lies in another of which it is a part."""
    clear_detection: float = 0.8
    """The detector's score for a line that is text even if it reads badly."""
    closer_searches: int = 2
    """In one frame, of moving lines that read badly."""


@dataclass(frozen=True, slots=True)
class Readings:
    """Certainties run from 0 to 1."""

    legible: float = 0.62
    """Mean certainty of a first reading that starts a track. Later readings are better."""
    unsure: float = 0.6
    """A character below this may differ between two readings of the same text."""
    neutral: float = 0.75
    """A character at this certainty neither adds to a reading's worth nor takes from it."""
    sure: float = 0.92
    """A reading whose weakest letter has this needs no further vote."""
    plain: float = 0.97
    """A quick reading of Latin text whose every mark has this needs no careful one."""
    better: float = 0.4
    """Sure characters by which a reading must beat those of the lines that it replaces."""
    much_better: float = 2
    """The same for a doubtful reading that joins sure ones: what lies between two fields is often a logo."""
    close_contest: float = 3
    """Sure characters by which careful readings may change such a lead."""
    alike: float = 75
    """Percent of the shorter text that is found in the longer."""
    quick_weight: float = 0.3
    """Of the quick recognizer's vote, against the careful one's."""
    spacing: float = 0.15
    """Seconds between the first chips that are kept of a line."""
    chips: int = 8
    """Kept for each track, spread over its life."""
    careful_readings: int = 3
    """At most, for a still line. A moving one, whose views differ more, may have one more."""
    votes: int = 12
    """The best readings of a track that are kept."""


@dataclass(frozen=True, slots=True)
class Linking:
    """For joining the finished pieces of a sighting, and dropping fragments."""

    longest_gap: float = 2.5
    """Seconds for which a line that was lost from view may stay away."""
    hold: float = 5
    """Seconds that a piece waits: that gap, and the time that it takes to find the next piece."""
    glitch: float = 0.11
    """Seconds. A flash or damaged frames this brief do not end a caption."""
    speed: float = 4
    """Thicknesses a second that hidden scene text may travel."""
    passing: float = 0.5
    """Seconds for which part of a line may show by itself, just before or after the whole."""
    during: float = 0.6
    """Share of a fragment's time for which the whole line is shown too."""
    together: float = 0.1
    """Seconds within which the words of one line come and go."""
    colour_difference: int = 40
    """Levels of any channel between the inks, or the grounds, of words in one line."""


MOTION, STROKES, LINES, READINGS, LINKING = Motion(), Strokes(), Lines(), Readings(), Linking()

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


MOTION = Motion()

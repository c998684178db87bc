"""How hard each profile looks."""

from dataclasses import dataclass

_SWEEP_AREA = 640 * 352


@dataclass(frozen=True, slots=True, kw_only=True)
class JerseySearch:
    interval: float
    """Seconds between searches for numbers on shirts."""
    area: int = 320 * 180
    """Pixels that the frame is resized to. Digits must then be 8 px tall."""
    most_enlargement: float = 1.0
    most_patches: int = 16
    """How many digit-shaped patches the digit model is shown in one search."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Profile:
    sweep_interval: float
    """Seconds between searches of the whole frame, while they find moving text."""
    idle_interval: float
    """The same while they find none; a multiple of `sweep_interval`."""
    sweep_area: int = _SWEEP_AREA
    """Pixels that the frame is resized to for a sweep."""
    sweeps_after_cuts: bool = True
    region_allowance: float = 1.5 * _SWEEP_AREA
    """Pixels that the detector may be given for each second of video, besides sweeps."""
    jerseys: JerseySearch = JerseySearch(interval=1.0)


PROFILES = {
    "fast": Profile(
        sweep_interval=6.0, idle_interval=6.0, sweeps_after_cuts=False, region_allowance=0.5 * _SWEEP_AREA
    ),
    "default": Profile(sweep_interval=1.0, idle_interval=2.0),
    "sports": Profile(
        sweep_interval=0.48,
        idle_interval=0.48,
        sweep_area=960 * 544,
        jerseys=JerseySearch(interval=0.16, area=854 * 480, most_enlargement=1.3, most_patches=160),
    ),
}

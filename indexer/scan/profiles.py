"""How hard each profile looks."""

from dataclasses import dataclass

_SWEEP_AREA = 640 * 352


@dataclass(frozen=True, slots=True, kw_only=True)
class Profile:
    sweep_interval: float
    """Seconds between searches of the whole frame, while they find moving text."""
    idle_interval: float
    """The same while they find none; a multiple of `sweep_interval`."""
    sweep_area: int = _SWEEP_AREA
    """Pixels that the frame is resized to for a sweep."""
    sweeps_after_cuts: bool = True
    fine_interval: float | None = 12.0
    """Seconds between sweeps at full resolution, besides one in each shot. None for no such sweeps."""
    fine_area: int = 1280 * 720
    """Pixels that the frame is resized to for those."""
    tick: float = 0.12
    """Edges must hold still from one tick to the next, so any caption of a little over two ticks is found."""
    reads_twice: bool = True
    """Whether the careful recognizer checks what the quick one doubts."""
    looks_closer: bool = True
    """Whether a line that reads badly is searched again for the lines that it may consist of."""
    region_allowance: float = 1.5 * _SWEEP_AREA
    """Pixels that the detector may be given for each second of video, besides sweeps."""


PROFILES = {
    "fast": Profile(
        sweep_interval=6.0,
        idle_interval=6.0,
        sweeps_after_cuts=False,
        fine_interval=None,
        tick=0.2,
        reads_twice=False,
        looks_closer=False,
        region_allowance=0.5 * _SWEEP_AREA,
    ),
    "default": Profile(sweep_interval=1.0, idle_interval=2.0),
    "sports": Profile(
        sweep_interval=1.0,
        idle_interval=1.0,
        sweep_area=854 * 480,
    ),
}

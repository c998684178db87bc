"""The thresholds of scheduling, with their units and reasons."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Scheduling:
    sample_area: int = 640 * 360
    """Pixels of the luma sample in which edges are compared from tick to tick."""
    noise: int = 10
    """Grey levels. Coding noise on a still caption stays under this."""
    least_contrast: int = 48
    """Grey levels across an edge. Legible text has more; fainter text is left to sweeps."""
    forgotten_change: int = 32
    """Grey levels by which a pixel must change before its edge can count as new again."""
    least_density: int = 22
    """Of 255: about a tenth of the pixels around a block are new edges."""
    least_settled_share: float = 0.55
    """In moving foliage a few edges hold still by chance; in a caption most of them do."""
    sure_settled_share: float = 0.85
    """A patch this still may overdraw the budget, so that clutter cannot use up what a caption needs."""
    least_new_pixels: int = 16
    least_corners: float = 5
    """Density of corners. The borders of plates and buildings have edges, but few corners."""
    most_patches: int = 48
    covered_share: float = 0.7
    """Of a patch, lying in lines that are known already."""
    saved_seconds: float = 6
    """Of the budget that can be saved up. A slide or a title card needs several seconds' worth at once."""
    cut_change: float = 16
    """Mean change in grey levels. A fast pan reaches it too, but not from one frame to the next."""
    cut_ratio: float = 2.5
    """Times the recent mean change."""
    least_sweep_gap: float = 0.45
    """In sweep intervals."""
    least_fine_gap: float = 2.5
    """Seconds between sweeps at full resolution, which bounds their cost in quick cutting."""
    ticker_share: float = 0.85
    """Of a row's length that a ticker's items fill. Advert boards leave wider gaps."""
    changed_pixels: int = 40
    """Of the sample. With fewer, the picture is the one that was swept last."""
    slowdown_when_behind: int = 4
    """How many times less a live scan searches while it lags."""


SCHEDULING = Scheduling()

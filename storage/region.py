"""A part of the picture, as users name it."""

import math
from typing import NamedTuple

_THIRD = 1 / 3
_NAMED = {
    "top": (0, 0, 1, _THIRD),
    "bottom": (0, 1 - _THIRD, 1, _THIRD),
    "left": (0, 0, _THIRD, 1),
    "right": (1 - _THIRD, 0, _THIRD, 1),
}


class Region(NamedTuple):
    """In fractions of the picture where no figure is above 1, else in pixels."""

    x: float
    y: float
    width: float
    height: float

    @classmethod
    def parse(cls, text: str) -> "Region":
        """Raises ValueError."""
        if named := _NAMED.get(text.strip().lower()):
            return cls(*named)
        try:
            x, y, width, height = figures = [float(part) for part in text.split(",")]
        except ValueError:
            raise ValueError(
                f"the region {text!r} is none of {', '.join(_NAMED)} or x,y,width,height"
            ) from None
        if not math.isfinite(sum(figures)) or min(x, y) < 0 or min(width, height) <= 0:
            raise ValueError(f"the region {text!r} needs a corner that is not negative and a size above 0")
        return cls(x, y, width, height)

    @property
    def is_fractional(self) -> bool:
        return max(self) <= 1

"""The part of the picture that a user wants indexed."""

import math
from dataclasses import dataclass

from detection.geometry import Box
from indexer.errors import UsageError

_THIRD = 1 / 3
_NAMED = {
    "top": (0, 0, 1, _THIRD),
    "bottom": (0, 1 - _THIRD, 1, _THIRD),
    "left": (0, 0, _THIRD, 1),
    "right": (1 - _THIRD, 0, _THIRD, 1),
}


@dataclass(frozen=True, slots=True)
class Region:
    """In fractions of the picture where no figure is above 1, else in pixels."""

    x: float
    y: float
    width: float
    height: float

    def within(self, picture: Box) -> Box:
        is_fractional = max(self.x, self.y, self.width, self.height) <= 1
        across, down = (picture.width, picture.height) if is_fractional else (1, 1)
        right, bottom = self.x + self.width, self.y + self.height
        return Box.between(self.x * across, self.y * down, right * across, bottom * down).intersection(
            picture
        )


def parse_region(text: str) -> Region:
    if named := _NAMED.get(text.strip().lower()):
        return Region(*named)
    try:
        x, y, width, height = figures = [float(part) for part in text.split(",")]
    except ValueError:
        raise UsageError(f"the region {text!r} is none of {', '.join(_NAMED)} or x,y,width,height") from None
    if not math.isfinite(sum(figures)) or min(x, y) < 0 or min(width, height) <= 0:
        raise UsageError(f"the region {text!r} needs a corner that is not negative and a size above 0")
    return Region(x, y, width, height)

"""Times and lengths of time as people type them."""

import math
import re

_NUMBER = r"(\d+(?:\.\d*)?|\.\d+)"
_WITH_UNITS = re.compile(rf"(?:{_NUMBER}d)?(?:{_NUMBER}h)?(?:{_NUMBER}m(?:in)?)?(?:{_NUMBER}s)?")
_UNITS = 86400, 3600, 60, 1


def seconds_in(time: str | float) -> float:
    """From `90`, `1:30`, `0:01:30.5`, `90s`, `1m30s`, `6h` or `2d`. Raises ValueError."""
    bare = re.sub(r"(?<=[a-z])\s+|\s+(?=[a-z])", "", str(time).strip().lower())
    with_units = bare and _WITH_UNITS.fullmatch(bare)
    try:
        figures = [float(each) for each in (with_units.groups("0") if with_units else bare.split(":", 2))]
    except ValueError:
        figures = [math.nan]
    seconds = sum(figure * unit for figure, unit in zip(figures, _UNITS[-len(figures) :], strict=True))
    if min(figures) < 0 or not math.isfinite(seconds):
        raise ValueError(f"the time {time!r} is not like 90, 1:30, 1m30s or 6h")
    return seconds

"""Lengths of time as people type them."""

import re

from indexer.errors import UsageError

_NUMBER = r"(\d{1,9}(?:\.\d*)?|\.\d+)"
_WITH_UNITS = re.compile(rf"(?:{_NUMBER}d)?(?:{_NUMBER}h)?(?:{_NUMBER}m(?:in)?)?(?:{_NUMBER}s)?")
_CLOCK = re.compile(rf"(?:(?:(\d{{1,9}}):)?(\d{{1,9}}):)?{_NUMBER}")
_UNITS = 86400, 3600, 60, 1


def parse_seconds(text: str) -> float:
    """From `90`, `1:30`, `0:01:30.5`, `90s`, `1m30s`, `6h` or `2d`."""
    bare = re.sub(r"(?<=[a-z])\s+|\s+(?=[a-z])", "", text.strip().lower())
    found = _CLOCK.fullmatch(bare) or _WITH_UNITS.fullmatch(bare)
    if not bare or not found:
        raise UsageError(f"the time {text!r} is not like 90, 1:30, 45m or 6h")
    figures = found.groups("0")
    return sum(float(figure) * unit for figure, unit in zip(figures, _UNITS[-len(figures) :], strict=True))

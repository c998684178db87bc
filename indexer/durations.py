"""Lengths of time in options."""

from indexer.errors import UsageError
from storage.durations import seconds_in

# Thirty years. More would overflow the timers that wait for it.
_LONGEST = 1e9


def parse_seconds(time: str | float) -> float:
    """From `90`, `1:30`, `0:01:30.5`, `90s`, `1m30s`, `6h` or `2d`."""
    try:
        return min(seconds_in(time), _LONGEST)
    except ValueError as error:
        raise UsageError(str(error)) from None

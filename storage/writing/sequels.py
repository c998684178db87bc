"""Telling which caption follows which in a track, so that a phrase can be found across two cues."""

from collections.abc import Iterator, Mapping
from itertools import groupby, pairwise
from typing import Any

# After a longer silence, the next cue begins something new.
_LONGEST_PAUSE = 5.0


def sequels(rows: Mapping[int, Mapping[str, Any]]) -> Iterator[tuple[int, int]]:
    """The ids of a caption and of the next one in its track."""
    ids = sorted(rows, key=lambda each: (rows[each]["track"], rows[each]["start_time"], each))
    for _, track in groupby(ids, key=lambda each: rows[each]["track"]):
        for earlier, later in pairwise(track):
            if rows[later]["start_time"] - rows[earlier]["end_time"] <= _LONGEST_PAUSE:
                yield earlier, later

"""From cues to the rows that are stored."""

import textwrap
from collections.abc import Iterable
from itertools import accumulate

from indexer.captions.cues import Cue
from storage.records import NO_BOX, Kind, Sighting
from storage.text.folding import storable

# A screen holds a few hundred characters. A longer cue is stored as several rows.
_MOST_CHARACTERS = 2000


def sightings_of(cues: Iterable[Cue], rate: float) -> list[Sighting]:
    """What lies before the video's start is left out. Frames are counted at the video's average rate."""
    sightings = []
    for cue in cues:
        start, end = round(max(cue.start, 0.0), 3), round(cue.end, 3)
        if end <= start:
            continue
        first_frame = round(start * rate)
        # The offsets of the line breaks must hold for the text as it is stored.
        for lines in _portions(storable("\n".join(cue.lines))):
            sightings.append(
                Sighting(
                    text=" ".join(lines),
                    start=start,
                    end=end,
                    first_frame=first_frame,
                    last_frame=max(round(end * rate) - 1, first_frame),
                    box=NO_BOX,
                    kind=Kind.CAPTION,
                    confidence=round(cue.confidence, 3),
                    best_time=round((start + end) / 2, 3),
                    track=cue.track.name,
                    language=cue.track.language,
                    line_breaks=tuple(
                        place - 1 for place in accumulate(len(line) + 1 for line in lines[:-1])
                    ),
                )
            )
    return sightings


def _portions(text: str) -> list[list[str]]:
    if len(text) <= _MOST_CHARACTERS:
        return [text.split("\n")]
    return [[piece] for piece in textwrap.wrap(text, _MOST_CHARACTERS)]

"""WebVTT subtitles."""

from collections.abc import Iterator
from html import escape

from indexer.exports.cues import cues_of
from indexer.exports.selection import Selection
from indexer.exports.text import clock, one_line, with_direction


def write_vtt(selection: Selection) -> Iterator[str]:
    cues = cues_of(selection.hits)
    yield "WEBVTT\n\n"
    for cue in cues:
        text = "\n".join(with_direction(escape(one_line(line), quote=False)) for line in cue.lines)
        yield f"{clock(cue.start)} --> {clock(cue.end)}\n{text}\n\n"

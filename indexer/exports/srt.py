"""SubRip subtitles."""

import re
from collections.abc import Iterator

from indexer.exports.cues import cues_of
from indexer.exports.selection import Selection
from indexer.exports.text import clock, one_line, with_direction

# SubRip has no escapes, so a word joiner, which does not show, breaks up whatever players would act on:
# HTML tags and entities, ASS and MicroDVD codes, and the arrow of a timing line.
_MARKUP = re.compile(r"<(?=\s*/?\s*\w.*>)|&(?=#?\w+;)|\{(?=\\|\w:)|\\(?=[Nnh])|--(?=>)")
_WORD_JOINER = "\u2060"


def write_srt(selection: Selection) -> Iterator[str]:
    for number, cue in enumerate(cues_of(selection.hits), 1):
        text = "\n".join(
            _MARKUP.sub(rf"\g<0>{_WORD_JOINER}", with_direction(one_line(line))) for line in cue.lines
        )
        yield f"{number}\n{clock(cue.start, ',')} --> {clock(cue.end, ',')}\n{text}\n\n"

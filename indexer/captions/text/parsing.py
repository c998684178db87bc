"""The cues of a SubRip, WebVTT or ASS file. The content tells the format, since names are often wrong.

FFmpeg's demuxers pass over a malformed time without a word, and its WebVTT demuxer stops at one.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple

from indexer.captions.text.markup import ass_lines, subrip_lines, webvtt_lines

_TIME = r"(?:(\d{1,4}):)?(\d{1,3}):(\d{1,2})(?:[,.:](\d{1,9}))?"
# Word processors turn the arrow's hyphens into a dash.
_TIMING = re.compile(rf"\s*{_TIME}\s*(?:[-–—]+ ?>|→)\s*{_TIME}(?:\s.*)?")
_BROKEN_TIMING = re.compile(r"\s*-?\d+:\S* *-->")
_ASS_TIME = re.compile(_TIME)
_ASS_FIELDS = "layer,start,end,style,name,marginl,marginr,marginv,effect,text"


class Entry(NamedTuple):
    start: float
    end: float
    lines: tuple[str, ...]


class Parsed(NamedTuple):
    entries: list[Entry]
    """In the order of their starts."""
    bad_lines: list[int]
    """The numbers of the lines whose times cannot be read."""


def parse_subtitles(text: str) -> Parsed:
    # A file that was converted to CRLF twice has two CRs. One that was joined from parts has several marks.
    lines = re.split(r"\r{0,2}\n|\r", text.replace("\ufeff", "").rstrip("\x00\x1a"))
    is_ass = any(line.strip().lower() == "[events]" for line in lines)
    found = dict(_ass_entries(lines) if is_ass else _timed_entries(lines))
    entries = sorted(filter(None, found.values()), key=lambda entry: entry.start)
    return Parsed(entries, [place + 1 for place, entry in found.items() if entry is None])


def _timed_entries(lines: list[str]) -> Iterator[tuple[int, Entry | None]]:
    places = [at for at, line in enumerate(lines) if _TIMING.fullmatch(line) or _BROKEN_TIMING.match(line)]
    head = [line.strip() for line in lines[: places[0] if places else 0] if line.strip()]
    is_webvtt = any(line.upper().startswith("WEBVTT") for line in head)
    is_numbered = bool(head) and head[-1].isdigit()
    for place, following in pairwise([*places, len(lines)]):
        if not (timing := _TIMING.fullmatch(lines[place])):
            yield place, None
            continue
        body = lines[place + 1 : following]
        if is_webvtt:
            # Notes and the next cue's name come after an empty line.
            text = webvtt_lines("\n".join(takewhile(bool, body)))
        else:
            body = [line for line in body if line.strip()]
            if is_numbered and following < len(lines) and body and body[-1].strip().isdigit():
                body.pop()
            text = subrip_lines("\n".join(body))
        yield place, Entry(_seconds(*timing.groups()[:4]), _seconds(*timing.groups()[4:]), text)


def _ass_entries(lines: list[str]) -> Iterator[tuple[int, Entry | None]]:
    names = _ASS_FIELDS.split(",")
    for place, line in enumerate(lines):
        kind, _, rest = line.partition(":")
        kind = kind.strip().lower()
        if kind == "format" and rest.strip().lower().endswith("text"):
            names = [name.strip() for name in rest.lower().split(",")]
        elif kind == "dialogue":
            fields = dict(zip(names, rest.split(",", len(names) - 1), strict=False))
            start, end = (_ASS_TIME.fullmatch(fields.get(name, "").strip()) for name in ("start", "end"))
            if start and end and "text" in fields:
                yield (
                    place,
                    Entry(_seconds(*start.groups()), _seconds(*end.groups()), ass_lines(fields["text"])),
                )
            else:
                yield place, None


def _seconds(hours: str | None, minutes: str, seconds: str, fraction: str | None) -> float:
    return 3600 * int(hours or 0) + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")

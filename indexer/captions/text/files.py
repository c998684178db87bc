"""Reading a subtitle file that lies beside a video."""

from pathlib import Path
from typing import NamedTuple

from indexer.captions.cues import Cue, Track
from indexer.captions.text.decoder import TextCues
from indexer.captions.text.encodings import decode_text
from indexer.captions.text.parsing import parse_subtitles

# A day of speech takes about 3 MB.
MOST_BYTES = 8 << 20
READABLE_SUFFIXES = ".srt", ".vtt", ".ass", ".ssa"
UNREADABLE_SUFFIXES = ".dfxp", ".mcc", ".sami", ".sbv", ".scc", ".smi", ".stl", ".sub", ".sup", ".ttml"


class FileCues(NamedTuple):
    cues: list[Cue]
    warnings: list[str]


def read_subtitle_file(path: Path, track: Track) -> FileCues:
    """What is wrong with the content becomes a warning. Raises `OSError` if the file cannot be read."""
    if path.suffix.lower() not in READABLE_SUFFIXES:
        return FileCues([], [f"{track.name} is in a format that cannot be decoded; convert it to SRT"])
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    if len(data) > MOST_BYTES:
        return FileCues([], [f"{track.name} is refused: it is above the limit of {MOST_BYTES >> 20} MiB"])
    text, guess = decode_text(data, track.language)
    entries, bad_lines = parse_subtitles(text)
    warnings = []
    if bad_lines:
        others = f", nor those of {len(bad_lines) - 1} later cues" if bad_lines[1:] else ""
        warnings.append(f"{track.name}: the times on line {bad_lines[0]} cannot be read{others}")
    elif not entries:
        warnings.append(f"{track.name} holds no SubRip, WebVTT or ASS cues")
    if guess and entries:
        warnings.append(
            f"{track.name} is not in Unicode and was read as {guess}; if that is wrong, save it as UTF-8"
        )
    elif entries and "\ufffd" in text:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        warnings.append(f"{track.name} has bytes that are no characters, the first on line {line}")
    merged = TextCues(track)
    cues = [cue for start, end, lines in entries for cue in merged.add(lines, start, end)]
    return FileCues(cues + merged.close(), warnings)

"""Making text from a video or a file name safe to write."""

import json
import re
from collections.abc import Iterable, Iterator

from detection.scripts.bidi import is_right_to_left, runs_leftwards

# Control codes, line separators, overrides of the writing direction, and bytes that are not UTF-8.
_ACTIVE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def one_line(text: str) -> str:
    """Of the same length, so that the spans of a match still fit."""
    return _ACTIVE.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


def with_direction(line: str) -> str:
    """Players lay subtitles out from the left, which misplaces the stops and Latin words of Arabic ones."""
    is_plain = all(is_right_to_left(character) or character == " " for character in line)
    return f"\u202b{line}\u202c" if runs_leftwards(line) and not is_plain else line


def as_json(value: object) -> str:
    """Nothing is lost, and nothing acts on a terminal."""
    return _ACTIVE.sub(lambda found: f"\\u{ord(found[0]):04x}", json.dumps(value, ensure_ascii=False))


def json_list(items: Iterable[object]) -> Iterator[str]:
    """A JSON array with an item a line, which is never held whole."""
    yield "["
    for number, item in enumerate(items):
        yield f"{',' if number else ''}\n{as_json(item)}"
    yield "\n]"


def clock(seconds: float, decimal_mark: str = ".") -> str:
    """`01:02:03.040`."""
    whole, thousandths = divmod(round(max(seconds, 0) * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{decimal_mark}{thousandths:03}"
